/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "yuv.h"

#include "dsp/dsp.h"

static guint8 *
get_row (const Picture *picture, guint plane, gint y)
{
  return (guint8 *) picture->data[plane] +
      (gsize) y * picture->info.stride[plane];
}

/* At the edge of what is visible, a pixel's colour counts as much as its alpha,
 * or the hidden ones would draw a fringe. */
static void
mend_chroma (const MngRows420 *rows, gsize width, const MngYuvMatrix *matrix)
{
  const MngDsp *dsp = mng_dsp_get ();
  const guint8 *top = rows->rgba[0], *bottom = rows->rgba[1];

  for (gsize x = 0; x < width / 2; x++, top += 8, bottom += 8) {
    gint32 alpha = top[3] + top[7] + bottom[3] + bottom[7];
    guint8 mean[4] = { 0 };

    if (alpha == 0 || alpha == 4 * 255)
      continue;
    for (guint c = 0; c < 3; c++)
      mean[c] = (guint8) ((top[c] * top[3] + top[c + 4] * top[7] +
                              bottom[c] * bottom[3] +
                              bottom[c + 4] * bottom[7] + alpha / 2) /
          alpha);
    dsp->rgba_to_plane (&rows->u[x], mean, 1, &matrix->u);
    dsp->rgba_to_plane (&rows->v[x], mean, 1, &matrix->v);
  }
}

void
yuv_convert (const Picture *in, Picture *out, GstVideoColorMatrix matrix)
{
  static const MngWeights alpha = { .a = 1 << MNG_WEIGHT_BITS };
  const MngDsp *dsp = mng_dsp_get ();
  gsize width = (gsize) in->info.width;
  MngYuvMatrix weights;
  gdouble kr, kb;

  gst_video_color_matrix_get_Kr_Kb (matrix, &kr, &kb);
  weights = mng_yuv_matrix (kr, kb, FALSE);
  for (gint y = 0; y < in->info.height; y += 2) {
    MngRows420 rows = { .rgba = { get_row (in, 0, y), get_row (in, 0, y + 1) },
      .y = { get_row (out, 0, y), get_row (out, 0, y + 1) },
      .u = get_row (out, 1, y / 2),
      .v = get_row (out, 2, y / 2) };

    dsp->rgba_to_420 (&rows, width, &weights);
    if (!GST_VIDEO_INFO_HAS_ALPHA (&out->info))
      continue;
    mend_chroma (&rows, width, &weights);
    for (gint i = 0; i < 2; i++)
      dsp->rgba_to_plane (get_row (out, 3, y + i), rows.rgba[i], width, &alpha);
  }
}
