/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each whole image is decoded here, since a play leaves out those that are
 * hidden, skipped or behind broken structure. A delta needs its object, and is
 * left to the play. */

#define ZLIB_CONST
#include <zlib.h>

#include "check/image.h"
#include "image/decode.h"
#include "image/png.h"

#define SECTION "PNG 10.1"
#define FULL_WINDOW_CODE 7

typedef struct
{
  int status; /* zlib's last */
  gboolean has_small_window;
  guint64 size, n_unused;
} Stream;

/* Inflates the IDAT chunks until they have given more than @most bytes. With
 * @window_bits 0, the window is the one that the stream states. */
static Stream
measure_stream (MngChunkIter chunks, guint64 most, int window_bits)
{
  z_stream z = { 0 };
  Stream stream = { .status = inflateInit2 (&z, window_bits) };
  guint8 out[16384];
  MngChunk chunk;

  while (mng_chunk_iter_next (&chunks, &chunk)) {
    if (chunk.type != MNG_IDAT || chunk.length == 0)
      continue;
    if (z.total_in == 0)
      stream.has_small_window = chunk.data[0] >> 4 < FULL_WINDOW_CODE;
    z.next_in = chunk.data;
    z.avail_in = chunk.length;
    while (stream.status == Z_OK && stream.size <= most &&
        (z.avail_in > 0 || z.avail_out == 0)) {
      /* zlib lets a distance reach back through all of one call's output. */
      uInt room = stream.has_small_window && window_bits == 0 ? 64 : sizeof out;

      z.next_out = out;
      z.avail_out = room;
      stream.status = inflate (&z, Z_NO_FLUSH);
      stream.size += room - z.avail_out;
      if (stream.status == Z_BUF_ERROR)
        stream.status = Z_OK;
    }
    stream.n_unused += z.avail_in;
  }
  inflateEnd (&z);
  return stream;
}

/* Reports what a decoder lets pass. */
static void
check_stream (
    const MngImageCheck *check, const MngChunk *idat, const MngFormat *format)
{
  guint64 size = mng_png_get_data_size (format);
  Stream stream = measure_stream (check->chunks, size, 0);

  if (stream.status == Z_DATA_ERROR && stream.has_small_window) {
    stream = measure_stream (check->chunks, size, MAX_WBITS);
    if (stream.status != Z_DATA_ERROR)
      mng_findings_add (check->findings, MNG_CODE_BAD_IMAGE_DATA, idat, SECTION,
          "the zlib header states a smaller window than the data needs");
  }
  if (stream.size > size ||
      (stream.status == Z_STREAM_END && stream.size < size))
    mng_findings_add (check->findings, MNG_CODE_BAD_IMAGE_DATA, idat,
        "PNG 11.2.4", "there is %s data than the header calls for",
        stream.size > size ? "more" : "less");
  else if (stream.status == Z_STREAM_END && stream.n_unused > 0)
    mng_findings_add (check->findings, MNG_CODE_BAD_IMAGE_DATA, idat, SECTION,
        "%" G_GUINT64_FORMAT " bytes follow the end of the zlib stream",
        stream.n_unused);
}

/* What the samples of an image hold. */
typedef struct
{
  guint greatest_index;
  gboolean has_clear, has_partial;
} Content;

static gboolean
is_key_color (const MngPaletteFacts *trns, const MngRaster *raster,
    const guint8 *row, gsize x)
{
  for (gsize c = 0; c < raster->channels; c++) {
    if (mng_sample_get (row, x * raster->channels + c, raster->bytes) !=
        mng_read_u16 (trns->alphas + 2 * c))
      return FALSE;
  }
  return TRUE;
}

static Content
look_at (
    const MngSamples *samples, const MngPaletteFacts *palette, gboolean has_key)
{
  const MngRaster *raster = &samples->raster;
  gboolean indexed = samples->color_type == MNG_INDEXED;
  guint opaque = indexed ? G_MAXUINT8 : (1u << samples->depth) - 1;
  Content content = { 0 };

  for (guint32 y = 0; y < raster->height; y++) {
    const guint8 *row = mng_raster_at (raster, 0, y);

    for (gsize x = 0; x < raster->width; x++) {
      guint last =
          mng_sample_get (row, (x + 1) * raster->channels - 1, raster->bytes);
      guint alpha = last;

      if (indexed) {
        content.greatest_index = MAX (content.greatest_index, last);
        alpha = last < palette->n_alphas ? palette->alphas[last] : opaque;
      } else if (has_key) {
        alpha = is_key_color (palette, raster, row, x) ? 0 : opaque;
      }
      content.has_clear |= alpha == 0;
      content.has_partial |= alpha != 0 && alpha != opaque;
    }
  }
  return content;
}

static void
check_samples (const MngImageCheck *check, const MngImage *image,
    const MngSamples *samples)
{
  MngChunk header = { .type = image->type, .offset = image->chunks.offset };
  gboolean indexed = samples->color_type == MNG_INDEXED;
  gboolean has_alpha = samples->color_type & MNG_TYPE_ALPHA && !samples->opaque;
  gboolean has_key = image->has_transparency && !indexed &&
      !(samples->color_type & MNG_TYPE_ALPHA);
  gboolean alpha_matters = check->is_shown &&
      (mng_profile_check_is_open (
           check->profile, MNG_PROFILE_BIT_TRANSPARENCY) ||
          mng_profile_check_is_open (
              check->profile, MNG_PROFILE_BIT_SEMITRANSPARENCY));
  guint n_colors = check->palette.n_colors;
  Content content;

  if (!indexed && !(alpha_matters && (has_alpha || has_key)))
    return;
  content = look_at (samples, &check->palette, has_key);
  if (indexed && image->type == MNG_IHDR && content.greatest_index >= n_colors)
    mng_findings_add (check->findings, MNG_CODE_BAD_IMAGE_DATA, &header,
        "PNG 11.2.3", "a pixel has the index %u, and the palette %u colours",
        content.greatest_index, n_colors);
  if (check->is_shown && (content.has_clear || content.has_partial))
    mng_profile_check_need (
        check->profile, MNG_PROFILE_BIT_TRANSPARENCY, &header);
  if (check->is_shown && content.has_partial)
    mng_profile_check_need (
        check->profile, MNG_PROFILE_BIT_SEMITRANSPARENCY, &header);
}

static gboolean
decode (MngImageCheck *check, MngImage *image)
{
  MngSamples samples;
  MngProblem warning;

  if (!mng_image_is_damaged (image))
    mng_image_finish (image, check->palette.n_colors > 0);
  if (mng_image_is_damaged (image)) {
    mng_findings_add_problem (check->findings, &image->damage);
    return FALSE;
  }
  /* A plain rectangle holds no data, however large it is. */
  if (image->type == MNG_BASI && !image->has_idat)
    return FALSE;
  if (!mng_image_decode_full (
          image, MNG_DECODE_DEEP, check->inflater, &samples, &check->budget)) {
    mng_findings_add_problem (check->findings, &check->budget.problem);
    return FALSE;
  }
  if (samples.warning) {
    warning = *samples.warning;
    mng_problem_locate (&warning, image->type, image->chunks.offset);
    mng_findings_add_problem (check->findings, &warning);
  } else {
    check_samples (check, image, &samples);
  }
  mng_raster_clear (&samples.raster);
  return TRUE;
}

void
mng_image_check_pixels (MngImageCheck *check)
{
  MngChunkIter chunks = check->chunks;
  MngChunk chunk, idat = { 0 };
  MngFormat format;
  MngImage image;

  mng_chunk_iter_next (&chunks, &chunk);
  mng_image_begin (&image, &chunk);
  while (mng_chunk_iter_next (&chunks, &chunk)) {
    mng_image_add (&image, &chunk);
    if (chunk.type == MNG_IDAT && chunk.length > 0 && idat.type == 0)
      idat = chunk;
  }
  if (image.type == MNG_DHDR ? check->delta_format.width == 0
                             : !decode (check, &image))
    return;
  if (image.type == MNG_JHDR)
    mng_image_check_jpeg (check);
  format = image.type == MNG_DHDR ? check->delta_format : image.format;
  if (format.color_type & MNG_TYPE_JPEG)
    format.color_type = MNG_GRAY;
  if (idat.type != 0 && check->is_intact)
    check_stream (check, &idat, &format);
}
