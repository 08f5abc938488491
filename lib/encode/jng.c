/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/jng.h"

#include "chunk/source.h"
#include "chunk/writer.h"
#include "encode/idat.h"
#include "encode/jpeg.h"
#include "encode/png.h"

#define METHOD_JPEG 8

/* 0 if memory runs out. Fewer than 8 bits would save little, and pngcheck takes
 * them for damage. */
static guint8
find_alpha_depth (const MngRows *rows)
{
  g_autofree guint8 *scratch = mng_rows_new_scratch (rows);
  const MngSize size = mng_rows_get_size (rows);

  if (!scratch)
    return 0;
  for (guint y = 0; rows->pictures->pixel_size == 8 && y < size.height; y++) {
    const guint8 *at = mng_rows_get (rows, y, scratch) + 6;

    for (guint x = 0; x < size.width; x++, at += 8) {
      if (at[0] != at[1])
        return 16;
    }
  }
  return 8;
}

static GBytes *
compress_alpha (
    const MngRows *rows, guint8 *depth, guint effort, MngDeflater *deflater)
{
  MngIdat idat = { .rows = *rows,
    .layout = { .color_type = MNG_GRAY, .depth = find_alpha_depth (rows) },
    .is_alpha = TRUE };

  *depth = idat.layout.depth;
  return *depth && mng_idat_try (&idat, effort, deflater)
      ? mng_idat_compress (&idat, effort, deflater)
      : NULL;
}

static void
write_jhdr (GByteArray *out, MngSize size, gboolean has_color,
    guint8 alpha_depth, gboolean alpha_is_jpeg)
{
  const guint8 kinds[] = { MNG_TYPE_JPEG | (has_color ? MNG_TYPE_COLOR : 0) |
        (alpha_depth ? MNG_TYPE_ALPHA : 0),
    8, METHOD_JPEG, 0, alpha_depth, alpha_is_jpeg ? METHOD_JPEG : 0, 0, 0 };
  guint start = mng_write_begin (out, MNG_JHDR);

  mng_write_u32 (out, size.width);
  mng_write_u32 (out, size.height);
  g_byte_array_append (out, kinds, sizeof kinds);
  mng_write_end (out, start);
}

GBytes *
mng_jng_encode (GByteArray *head, const MngRows *rows,
    const MngJngSettings *settings, MngDeflater *deflater, MngProblem *problem)
{
  const MngSize size = mng_rows_get_size (rows);
  const MngAspect aspect = settings->aspect;
  g_autoptr (GBytes) alpha = NULL, color = NULL;
  MngJpegSettings jpeg = {
    .quality = settings->quality, .effort = settings->effort, .aspect = aspect
  };
  MngCensus census = { 0 };
  MngImageData data[2];
  guint8 alpha_depth = 0;
  GBytes *chunks;
  guint n = 0;

  if (MAX (size.width, size.height) > MNG_MAX_JPEG_SIDE) {
    mng_problem_fill (problem, MNG_PROBLEM_LIMIT,
        "JPEG cannot hold a side of more than %d pixels", MNG_MAX_JPEG_SIDE);
    return NULL;
  }
  if (mng_census_add (&census, rows)) {
    jpeg.kind = census.has_color ? MNG_JPEG_COLOR : MNG_JPEG_GRAY;
    color = mng_jpeg_compress (rows, &jpeg);
  }
  /* Alpha comes first, so that a viewer can show the rows as they arrive. */
  if (!mng_census_is_opaque (&census)) {
    gboolean is_lossless = settings->alpha_quality == MNG_LOSSLESS;

    jpeg.kind = MNG_JPEG_ALPHA;
    jpeg.quality = settings->alpha_quality;
    alpha_depth = 8;
    alpha = is_lossless
        ? compress_alpha (rows, &alpha_depth, settings->effort, deflater)
        : mng_jpeg_compress (rows, &jpeg);
    data[n++] = (MngImageData){ is_lossless ? MNG_IDAT : MNG_JDAA, alpha };
  }
  data[n++] = (MngImageData){ MNG_JDAT, color };
  write_jhdr (
      head, size, census.has_color, alpha_depth, data[0].type == MNG_JDAA);
  if (aspect.num != aspect.den)
    mng_png_write_aspect (head, aspect.num, aspect.den);
  if (!(chunks = mng_png_join (head, data, n)))
    (void) mng_encode_lacks_memory (problem);
  return chunks;
}

GBytes *
mng_jng_make_file (const MngPixels *picture, const MngJngSettings *settings,
    MngProblem *problem)
{
  MngRows rows = mng_rows_of (picture, mng_pixels_get_rect (picture));
  g_autoptr (GByteArray) head = g_byte_array_new ();
  g_auto (MngDeflater) deflater = { 0 };

  g_byte_array_append (
      head, mng_signature_get_bytes (MNG_SIGNATURE_JNG), MNG_SIGNATURE_SIZE);
  return mng_jng_encode (head, &rows, settings, &deflater, problem);
}
