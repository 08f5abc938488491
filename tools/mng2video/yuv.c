/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "yuv.h"

#include <math.h>

#define SHIFT 16
#define LUMA_RANGE (219.0 / 255)
#define CHROMA_RANGE (224.0 / 255)
#define BLACK 16
#define GREY 128

typedef struct
{
  gint32 r, g, b;
} Weights;

static Weights
fix_weights (gdouble r, gdouble g, gdouble b, gdouble factor)
{
  factor *= 1 << SHIFT;
  return (Weights){ (gint32) lround (r * factor), (gint32) lround (g * factor),
    (gint32) lround (b * factor) };
}

static inline guint8
weigh (Weights weights, gint32 r, gint32 g, gint32 b, gint32 offset)
{
  return (guint8) ((weights.r * r + weights.g * g + weights.b * b +
                       (offset << SHIFT) + (1 << (SHIFT - 1))) >>
      SHIFT);
}

static guint8 *
get_row (const Picture *picture, guint plane, gint y)
{
  return (guint8 *) picture->data[plane] +
      (gsize) y * picture->info.stride[plane];
}

static void
convert_luma (guint8 *restrict out, const guint8 *restrict in, gsize width,
    Weights weights)
{
  for (gsize x = 0; x < width; x++)
    out[x] = weigh (weights, in[4 * x], in[4 * x + 1], in[4 * x + 2], BLACK);
}

/* The weights are for the sum of four pixels. */
static void
convert_chroma (guint8 *restrict u, guint8 *restrict v,
    const guint8 *restrict top, const guint8 *restrict bottom, gsize width,
    Weights for_u, Weights for_v)
{
  for (gsize x = 0; x < width; x++, top += 8, bottom += 8) {
    gint32 r = top[0] + top[4] + bottom[0] + bottom[4];
    gint32 g = top[1] + top[5] + bottom[1] + bottom[5];
    gint32 b = top[2] + top[6] + bottom[2] + bottom[6];

    u[x] = weigh (for_u, r, g, b, GREY);
    v[x] = weigh (for_v, r, g, b, GREY);
  }
}

/* At the edge of what is visible, a pixel's colour counts as much as its alpha,
 * or the hidden ones would draw a fringe. */
static void
mend_chroma (guint8 *u, guint8 *v, const guint8 *top, const guint8 *bottom,
    gsize width, Weights for_u, Weights for_v)
{
  for (gsize x = 0; x < width; x++, top += 8, bottom += 8) {
    gint32 alpha = top[3] + top[7] + bottom[3] + bottom[7], sums[3];

    if (alpha == 0 || alpha == 4 * 255)
      continue;
    for (guint c = 0; c < 3; c++)
      sums[c] = 4 *
          (top[c] * top[3] + top[c + 4] * top[7] + bottom[c] * bottom[3] +
              bottom[c + 4] * bottom[7]) /
          alpha;
    u[x] = weigh (for_u, sums[0], sums[1], sums[2], GREY);
    v[x] = weigh (for_v, sums[0], sums[1], sums[2], GREY);
  }
}

void
yuv_convert (const Picture *in, Picture *out, GstVideoColorMatrix matrix)
{
  gboolean has_alpha = GST_VIDEO_INFO_HAS_ALPHA (&out->info);
  gsize width = (gsize) in->info.width;
  Weights for_y, for_u, for_v;
  gdouble kr, kg, kb;

  gst_video_color_matrix_get_Kr_Kb (matrix, &kr, &kb);
  kg = 1 - kr - kb;
  for_y = fix_weights (kr, kg, kb, LUMA_RANGE);
  for_u = fix_weights (-kr, -kg, 1 - kb, CHROMA_RANGE / (2 * (1 - kb)) / 4);
  for_v = fix_weights (1 - kr, -kg, -kb, CHROMA_RANGE / (2 * (1 - kr)) / 4);
  for (gint y = 0; y < in->info.height; y++) {
    const guint8 *row = get_row (in, 0, y);
    guint8 *u = get_row (out, 1, y / 2), *v = get_row (out, 2, y / 2);

    convert_luma (get_row (out, 0, y), row, width, for_y);
    if (y % 2 != 0)
      convert_chroma (
          u, v, get_row (in, 0, y - 1), row, width / 2, for_u, for_v);
    if (!has_alpha)
      continue;
    if (y % 2 != 0)
      mend_chroma (u, v, get_row (in, 0, y - 1), row, width / 2, for_u, for_v);
    for (gsize x = 0; x < width; x++)
      get_row (out, 3, y)[x] = row[4 * x + 3];
  }
}
