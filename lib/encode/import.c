/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/import.h"

#include "base/limit.h"
#include "dsp/dsp.h"

static gboolean
needs_16_bits (const MngRawPicture *raw)
{
  for (gsize y = 0; raw->depth == 16 && y < raw->size.height; y++) {
    const guint8 *in = raw->data + y * raw->stride;

    for (gsize x = 0; x < raw->size.width; x++, in += raw->pixel_size) {
      for (guint c = 0; c < (raw->has_alpha ? 4 : 3); c++) {
        if (in[raw->offsets[c]] != in[raw->offsets[c] + 1])
          return TRUE;
      }
    }
  }
  return FALSE;
}

static void
import_deep_row (guint8 *out, const guint8 *in, const MngRawPicture *raw)
{
  const guint high = raw->is_little_endian ? 1 : 0;

  for (gsize x = 0; x < raw->size.width; x++, in += raw->pixel_size) {
    for (guint c = 0; c < 4; c++) {
      gboolean exists = c < 3 || raw->has_alpha;

      *out++ = exists ? in[raw->offsets[c] + high] : 0xff;
      *out++ = exists ? in[raw->offsets[c] + 1 - high] : 0xff;
    }
  }
}

static void
import_row (guint8 *restrict out, const guint8 *in, const MngRawPicture *raw)
{
  const gsize r = raw->offsets[0], g = raw->offsets[1], b = raw->offsets[2];
  const gsize a = raw->has_alpha ? raw->offsets[3] : 0;
  const gsize width = raw->size.width, step = raw->pixel_size;
  const guint8 opaque = raw->has_alpha ? 0 : 0xff;
  const gboolean is_rgb = r == 0 && g == 1 && b == 2;

  if (is_rgb && step == 4 && raw->has_alpha) {
    memcpy (out, in, 4 * width);
  } else if (is_rgb && step == 3) {
    mng_dsp_get ()->rgb_to_rgba (out, in, width);
  } else {
    for (gsize x = 0; x < width; x++, in += step, out += 4) {
      out[0] = in[r];
      out[1] = in[g];
      out[2] = in[b];
      out[3] = in[a] | opaque;
    }
  }
}

gboolean
mng_pixels_import (
    MngPixels *pixels, const MngRawPicture *raw, MngProblem *problem)
{
  if (!mng_limit_check_canvas (raw->size.width, raw->size.height, problem))
    return FALSE;
  *pixels = (MngPixels){ .size = raw->size,
    .pixel_size = needs_16_bits (raw) ? 8 : 4 };
  pixels->stride = (gsize) raw->size.width * pixels->pixel_size;
  pixels->data = pixels->owned =
      g_try_malloc_n (raw->size.height, pixels->stride);
  if (!pixels->owned)
    return mng_encode_lacks_memory (problem);
  for (gsize y = 0; y < raw->size.height; y++)
    (pixels->pixel_size == 8 ? import_deep_row : import_row) (
        pixels->owned + y * pixels->stride, raw->data + y * raw->stride, raw);
  return TRUE;
}
