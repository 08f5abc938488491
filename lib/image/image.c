/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/image.h"

#include "base/limit.h"
#include "image/jpeg.h"

#define IHDR_SIZE 13
#define JHDR_SIZE 16

gboolean
mng_image_reject (MngImage *image, const char *reason)
{
  if (!mng_image_is_damaged (image)) {
    mng_problem_fill (&image->damage, MNG_PROBLEM_DAMAGED, "%s", reason);
    mng_problem_locate (&image->damage, image->type, image->chunks.offset);
  }
  return FALSE;
}

gboolean
mng_image_is_unsupported (const MngImage *image)
{
  return image->only_12_bit && !mng_jpeg_supports_12_bit ();
}

static gboolean
parse_png_header (MngImage *image, const guint8 *p)
{
  image->format = (MngFormat){ .width = mng_read_u32 (p),
    .height = mng_read_u32 (p + 4),
    .depth = p[8],
    .color_type = p[9],
    .filter = p[11],
    .interlace = p[12] };
  return mng_png_type_is_valid (p[9], p[8]) && p[10] == 0 &&
      (p[11] == 0 || p[11] == MNG_FILTER_INTRAPIXEL) && p[12] <= 1;
}

/* Writers get the alpha fields wrong, so none of them is an error. */
static gboolean
parse_jhdr (MngImage *image, const MngChunk *chunk)
{
  const guint8 *p = chunk->data;

  if (chunk->length != JHDR_SIZE)
    return FALSE;
  image->format = (MngFormat){ .width = mng_read_u32 (p),
    .height = mng_read_u32 (p + 4),
    .color_type = p[8],
    .depth = mng_depth_is_valid (p[12]) ? p[12] : 8,
    .interlace = p[15] == 1 };
  image->only_12_bit = p[9] == 12;
  return mng_jng_type_is_valid (p[8]) &&
      (p[9] == 8 || p[9] == 12 || p[9] == 20) && p[10] == 8;
}

static gboolean
parse_basi (MngImage *image, const MngChunk *chunk)
{
  guint32 length = chunk->length;

  if (length != IHDR_SIZE && length != 19 && length != 21 && length != 22)
    return FALSE;
  image->fill[3] = G_MAXUINT16;
  for (gsize i = 0; IHDR_SIZE + 2 * i + 2 <= length; i++)
    image->fill[i] = mng_read_u16 (chunk->data + IHDR_SIZE + 2 * i);
  image->viewable = length == 22 && chunk->data[21] != 0;
  return parse_png_header (image, chunk->data);
}

/* The image type is not checked against the parent's, since real files get it
 * wrong. */
static gboolean
parse_dhdr (MngDelta *delta, const MngChunk *chunk)
{
  const guint8 *p = chunk->data;

  if (chunk->length != 4 && chunk->length != 12 && chunk->length != 20)
    return FALSE;
  delta->id = mng_read_u16 (p);
  delta->type = p[3];
  if (chunk->length >= 12) {
    delta->width = mng_read_u32 (p + 4);
    delta->height = mng_read_u32 (p + 8);
  }
  if (chunk->length == 20 && delta->type != MNG_DELTA_WHOLE) {
    delta->x = mng_read_u32 (p + 12);
    delta->y = mng_read_u32 (p + 16);
  }
  return p[2] <= 2 && p[3] <= MNG_DELTA_NO_PIXELS &&
      (chunk->length > 4 || p[3] == MNG_DELTA_NO_PIXELS);
}

static gboolean
parse_prom (MngDelta *delta, const MngChunk *chunk)
{
  if (chunk->length != 3 || delta->promotes)
    return FALSE;
  delta->promotes = TRUE;
  delta->new_color_type = chunk->data[0];
  delta->new_depth = chunk->data[1];
  delta->zero_fill = chunk->data[2] == 1;
  return chunk->data[2] <= 1;
}

static void
parse_phys (MngImage *image, const MngChunk *chunk)
{
  MngAspect aspect;

  if (chunk->data && chunk->length > 0 && mng_parse_phyg (chunk, &aspect) &&
      mng_chunk_is_intact (chunk))
    image->aspect = aspect;
}

/* FALSE if a critical chunk is malformed. */
static gboolean
parse_chunk (MngImage *image, const MngChunk *chunk)
{
  gboolean in_delta = image->type == MNG_DHDR;

  switch (chunk->type) {
    case MNG_IHDR:
      image->delta.has_header = in_delta;
      return chunk->length == IHDR_SIZE &&
          parse_png_header (image, chunk->data);
    case MNG_JHDR:
      image->delta.has_header = in_delta;
      return parse_jhdr (image, chunk);
    case MNG_BASI:
      return parse_basi (image, chunk);
    case MNG_DHDR:
      return parse_dhdr (&image->delta, chunk);
    case MNG_PROM:
      return in_delta && parse_prom (&image->delta, chunk);
    case MNG_PLTE:
      image->has_palette |= chunk->length > 0;
      image->has_empty_palette |= chunk->length == 0;
      return chunk->length % 3 == 0 && chunk->length <= 3 * 256;
    case MNG_PPLT:
      image->has_transparency |= chunk->length > 0 && chunk->data[0] >= 2;
      return in_delta && chunk->length > 0;
    case MNG_DROP:
      return chunk->length % 4 == 0;
    case MNG_DBYK:
      return chunk->length >= 5 && chunk->data[4] <= 1;
    case MNG_ORDR:
      return chunk->length % 5 == 0;
    default:
      return TRUE;
  }
}

void
mng_image_add (MngImage *image, const MngChunk *chunk)
{
  image->chunks.left += mng_chunk_size (chunk);
  switch (chunk->type) {
    case MNG_IDAT:
      image->has_idat |= chunk->length > 0;
      return;
    case MNG_JDAT:
      image->has_jdat |= chunk->length > 0;
      image->has_jdat_after_jsep |= image->has_jsep && chunk->length > 0;
      return;
    case MNG_JSEP:
      image->has_jsep = TRUE;
      break;
    case MNG_JDAA:
    case MNG_JdAA:
      image->has_jdaa |= chunk->length > 0;
      return;
    case MNG_tRNS:
      image->has_transparency = TRUE;
      return;
    case MNG_pHYs:
      parse_phys (image, chunk);
      return;
    default:
      break;
  }
  if (!mng_chunk_is_critical (chunk->type) || mng_image_is_damaged (image) ||
      !mng_chunk_check_crc (chunk, &image->damage))
    return;
  /* An unknown chunk costs only this image (MNG 0.91, 10.4). */
  if (!mng_chunk_flags (chunk->type))
    mng_chunk_unknown (chunk, &image->damage);
  else if (!parse_chunk (image, chunk))
    mng_chunk_malformed (chunk, &image->damage);
}

void
mng_image_begin (MngImage *image, const MngChunk *header)
{
  *image = (MngImage){ .type = header->type,
    .viewable = TRUE,
    .chunks = {
        .at = header->data - MNG_CHUNK_HEAD, .offset = header->offset } };
  mng_image_add (image, header);
  if (mng_image_is_damaged (image) || header->type == MNG_DHDR)
    return;
  if (image->format.width == 0 || image->format.height == 0)
    mng_image_reject (image, "the image has a width or height of zero");
  else if (!mng_limit_check_image (
               image->format.width, image->format.height, &image->damage))
    mng_problem_locate (&image->damage, header->type, header->offset);
}

gboolean
mng_image_takes (const MngImage *image, guint32 type)
{
  if (type == MNG_IHDR || type == MNG_JHDR)
    return image->type == MNG_DHDR && !image->delta.has_header &&
        !image->has_idat && !image->has_jdat;
  return !(mng_chunk_flags (type) & MNG_CHUNK_TOP_LEVEL);
}

void
mng_image_finish (MngImage *image, gboolean has_global_palette)
{
  MngFormat *format = &image->format;

  if (image->type == MNG_JHDR) {
    if (image->has_idat || image->has_jdaa || mng_image_is_unsupported (image))
      format->color_type |= MNG_TYPE_ALPHA;
    return;
  }
  if (format->color_type != MNG_INDEXED || image->has_palette ||
      has_global_palette || image->type == MNG_BASI)
    return;
  /* advmng --lc labels RGB frames as indexed. */
  if (format->depth == 8 && !image->has_empty_palette) {
    image->lacks_palette = TRUE;
    format->color_type = MNG_RGB;
  } else {
    mng_image_reject (image, "the indexed image has no palette");
  }
}
