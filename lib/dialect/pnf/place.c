/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/pnf/place.h"

#include "chunk/fields.h"
#include "chunk/writer.h"

#define MICROMETRES_PER_METRE 1000000

void
mng_pnf_show_frame (guint16 id, GByteArray *out)
{
  mng_write_show (out, &(MngShow){ { id, id }, MNG_SHOW_DISPLAY });
  mng_write_show (out, &(MngShow){ { id, id }, MNG_SHOW_HIDE });
}

static void
show_at (guint16 id, gint32 x, gint32 y, MngRect clip, GByteArray *out)
{
  MngDefi defi = mng_defi_full (id, FALSE, TRUE, x, y, clip);

  mng_write_defi (out, &defi);
  mng_pnf_show_frame (id, out);
}

/* Rounds to the nearest. The product fits: @value has 32 bits with its sign. */
static gint64
scale (gint64 value, guint32 num, guint32 den)
{
  gint64 size = (gint64) (((guint64) ABS (value) * num + den / 2) / den);

  return value < 0 ? -size : size;
}

/* One axis of the oFFs chunk, in pixels. */
static gint64
convert_offset (const MngPnfLayout *layout, guint32 offset, guint32 density,
    guint32 frame_pixels, guint32 frame_micrometres)
{
  if (!layout->offset.metric)
    return (gint32) offset;
  if (frame_micrometres > 0)
    return scale ((gint32) offset, frame_pixels, frame_micrometres);
  return layout->density.metric
      ? scale ((gint32) offset, density, MICROMETRES_PER_METRE)
      : 0;
}

void
mng_pnf_show_subimage (guint16 id, const MngPnfSubimage *subimage,
    const MngPnfComposite *composite, gboolean playing, GByteArray *out)
{
  const MngPnfLayout *layout = &subimage->layout;
  const MngPnfPair *density = &layout->density;
  gint32 x = mng_coord_add (composite->x,
      convert_offset (layout, layout->offset.x, density->x, composite->width,
          composite->x_dimension));
  gint32 y = mng_coord_add (composite->y,
      convert_offset (layout, layout->offset.y, density->y, composite->height,
          composite->y_dimension));
  gint64 height = subimage->format.height, scaled = height;

  if (playing && height > 0 && !density->metric && density->x && density->y)
    scaled = MAX (scale (height, density->x, density->y), 1);
  if (scaled == height) {
    show_at (id, x, y, composite->clip, out);
    return;
  }
  /* It is a layer even if no row shows, as it is for a scan. */
  if (MAX (y, 0) >= MIN (composite->clip.bottom, y + scaled))
    show_at (id, x, y, (MngRect){ 0 }, out);
  /* MAGN has whole factors only, so scale by showing the image once for each
   * output row, clipped to that row. */
  for (gint32 row = MAX (y, 0); row < MIN (composite->clip.bottom, y + scaled);
       row++)
    show_at (id, x, mng_coord_add (row, -((gint64) row - y) * height / scaled),
        (MngRect){ 0, composite->clip.right, row, row + 1 }, out);
}
