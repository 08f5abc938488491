/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "framing.h"

#include <string.h>

/* With a constant @size, the copy is one load and one store. */
static inline void
gather_row (guint8 *to, const guint8 *from, gssize step, gint count, gsize size)
{
  for (gint x = 0; x < count; x++)
    memcpy (to + x * size, from + x * step, size);
}

void
framing_cut_out (const Picture *in, MngRect rect, gint rotation, Picture *out)
{
  const gssize size = (gssize) picture_get_pixel_size (in);
  const gssize stride = in->info.stride[0];
  /* For each quarter turn: the pixel that comes to the top left, and the steps
   * from there that lead across and down in @out. */
  const struct
  {
    gint x, y;
    gssize across, down;
  } walks[] = {
    { rect.left, rect.top, size, stride },
    { rect.left, rect.bottom - 1, -stride, size },
    { rect.right - 1, rect.bottom - 1, -size, -stride },
    { rect.right - 1, rect.top, stride, -size },
  }, *walk = &walks[rotation / 90];

  for (gint y = 0; y < out->info.height; y++) {
    const guint8 *from = picture_at (in, walk->x, walk->y) + y * walk->down;
    guint8 *to = picture_at (out, 0, y);

    if (rotation == 0)
      memcpy (to, from, (gsize) (out->info.width * size));
    else if (size == 4)
      gather_row (to, from, walk->across, out->info.width, 4);
    else
      gather_row (to, from, walk->across, out->info.width, 8);
  }
}

static void
fill_span (Picture *picture, gint y, gint left, gint right, const guint8 *pixel)
{
  if (picture_get_pixel_size (picture) == 4)
    gather_row (picture_at (picture, left, y), pixel, 0, right - left, 4);
  else
    gather_row (picture_at (picture, left, y), pixel, 0, right - left, 8);
}

void
framing_fill_around (Picture *picture, MngRect hole, guint32 rgb)
{
  const guint8 samples[] = { rgb >> 16 & 0xff, rgb >> 8 & 0xff, rgb & 0xff,
    0xff };
  guint8 pixel[8];

  for (guint c = 0; c < G_N_ELEMENTS (samples); c++)
    memset (pixel + picture->info.finfo->poffset[c], samples[c],
        picture_get_pixel_size (picture) / 4);
  for (gint y = 0; y < picture->info.height; y++) {
    gboolean has_hole = hole.top <= y && y < hole.bottom;

    fill_span (picture, y, 0, has_hole ? hole.left : 0, pixel);
    fill_span (
        picture, y, has_hole ? hole.right : 0, picture->info.width, pixel);
  }
}
