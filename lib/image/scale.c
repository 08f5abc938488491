/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/scale.h"

#include <string.h>

#define WHOLE_SHARE 4096

/* Where a column or a row of the output comes from. */
typedef struct
{
  guint32 index;
  guint32 share; /* of the one after it */
} Tap;

typedef Tap (*TapFunc) (guint32 at, guint32 n_in, guint32 n_out);

static Tap
find_nearest (guint32 at, guint32 n_in, guint32 n_out)
{
  return (Tap){ (guint32) (((guint64) at * n_in + n_in / 2) / n_out), 0 };
}

/* An output pixel is @n_in units wide, and an input pixel @n_out. */
static Tap
find_covered (guint32 at, guint32 n_in, guint32 n_out)
{
  guint64 start = (guint64) at * n_in, end = start % n_out + n_in;
  guint64 beyond = end - MIN (end, n_out);

  return (Tap){ (guint32) (start / n_out),
    (guint32) ((beyond * WHOLE_SHARE + n_in / 2) / n_in) };
}

static inline void
pick_pixels (
    guint8 *out, const guint8 *in, const Tap *taps, gsize width, gsize size)
{
  for (gsize x = 0; x < width; x++)
    memcpy (out + x * size, in + taps[x].index * size, size);
}

/* With a constant size, each copy is a move or two. */
static void
pick_row (
    guint8 *out, const guint8 *in, const Tap *taps, gsize width, gsize size)
{
  if (size == 1)
    pick_pixels (out, in, taps, width, 1);
  else if (size == 3)
    pick_pixels (out, in, taps, width, 3);
  else if (size == 4)
    pick_pixels (out, in, taps, width, 4);
  else if (size == 8)
    pick_pixels (out, in, taps, width, 8);
  else
    pick_pixels (out, in, taps, width, size);
}

static inline void
mix_pixel (guint8 *pixel, const guint8 *next, guint32 share)
{
  guint32 own = (WHOLE_SHARE - share) * pixel[3], other = share * next[3];
  guint32 alpha = own + other;

  if (alpha == 0 || memcmp (pixel, next, 4) == 0)
    return;
  for (guint c = 0; c < 3; c++) {
    guint32 sum = own * pixel[c] + other * next[c] + alpha / 2;

    /* Dividing by a constant is much quicker. */
    pixel[c] = (guint8) (alpha == 255 * WHOLE_SHARE ? sum / (255 * WHOLE_SHARE)
                                                    : sum / alpha);
  }
  pixel[3] = (guint8) ((alpha + WHOLE_SHARE / 2) / WHOLE_SHARE);
}

/* Where a tap has a share, the next column or row of the output starts in the
 * next one of the input. So each is picked first, and then mixed in place. */
static gboolean
scale (const MngRaster *in, const MngRaster *out, TapFunc find)
{
  g_autofree Tap *columns = g_try_new (Tap, out->width);
  gsize size = mng_raster_pixel_size (in), width = out->width;
  gboolean mixes_columns = FALSE;
  Tap above = { G_MAXUINT32, 0 };

  if (!columns)
    return FALSE;
  for (guint32 x = 0; x < width; x++) {
    columns[x] = find (x, in->width, out->width);
    mixes_columns |= columns[x].share > 0;
  }
  for (guint32 y = 0; y < out->height; y++) {
    Tap tap = find (y, in->height, out->height);
    const guint8 *source = mng_raster_at (in, 0, tap.index);
    guint8 *row = mng_raster_at (out, 0, y);

    if (tap.index == above.index) {
      memcpy (row, row - out->stride, width * size);
    } else if (in->width == width) {
      memcpy (row, source, width * size);
    } else {
      pick_row (row, source, columns, width, size);
      for (gsize x = 0; mixes_columns && x < width; x++) {
        if (columns[x].share > 0)
          mix_pixel (row + 4 * x, row + 4 * x + 4, columns[x].share);
      }
    }
    for (gsize x = 0; above.share > 0 && x < width; x++)
      mix_pixel (row - out->stride + 4 * x, row + 4 * x, above.share);
    above = tap;
  }
  return TRUE;
}

gboolean
mng_scale_nearest (const MngRaster *in, const MngRaster *out)
{
  return scale (in, out, find_nearest);
}

gboolean
mng_scale_evenly (const MngRaster *in, const MngRaster *out)
{
  return scale (in, out, find_covered);
}
