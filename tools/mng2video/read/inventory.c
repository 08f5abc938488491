/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/inventory.h"

#include "image/image.h"

#define PNG_DEPTH_AT 8
#define JHDR_DEPTH_AT 9
#define JHDR_ALPHA_DEPTH_AT 12
#define PROM_DEPTH_AT 1
#define COLOR_LENGTH 6
#define MAX_READ_LENGTH 1024

typedef struct
{
  const MngSummary *summary;
  guint8 color_type; /* of the images so far */
  gboolean lacks_image; /* since the last FRAM, which may show a background */
  gboolean has_back;
  gboolean in_image; /* of an MNG, where a bKGD is not the frame's */
} Walk;

static gboolean
exceeds_8 (const MngChunk *chunk, guint at)
{
  return chunk->data && chunk->length > at && chunk->data[at] > 8;
}

static gboolean
is_deep (const MngChunk *chunk)
{
  switch (chunk->type) {
    case MNG_IHDR:
    case MNG_BASI:
      return exceeds_8 (chunk, PNG_DEPTH_AT);
    case MNG_JHDR:
      return exceeds_8 (chunk, JHDR_DEPTH_AT) ||
          exceeds_8 (chunk, JHDR_ALPHA_DEPTH_AT);
    case MNG_PROM:
      return exceeds_8 (chunk, PROM_DEPTH_AT);
    default:
      return FALSE;
  }
}

static gboolean
is_plain_image (Walk *walk, const MngChunk *header)
{
  const MngSummary *summary = walk->summary;
  const MngFormat *format;
  MngImage image;

  mng_image_begin (&image, header);
  format = &image.format;
  if (walk->color_type == 0)
    walk->color_type = format->color_type;
  walk->lacks_image = FALSE;
  return !mng_image_is_damaged (&image) && format->depth == 8 &&
      format->filter == 0 && format->interlace == 0 &&
      format->color_type == walk->color_type &&
      (format->color_type == MNG_RGB || format->color_type == MNG_RGBA) &&
      (summary->is_recording ||
          (format->width == summary->width &&
              format->height == summary->height));
}

static gboolean
is_plain (Walk *walk, const MngChunk *chunk)
{
  gboolean lacked_image = walk->lacks_image;
  MngFram fram;

  switch (chunk->type) {
    case MNG_IHDR:
      return chunk->data && is_plain_image (walk, chunk);
    case MNG_FRAM:
      walk->lacks_image = TRUE;
      return !lacked_image && chunk->data && mng_parse_fram (chunk, &fram) &&
          fram.change_clip == MNG_CHANGE_NO;
    case MNG_ENDL:
    case MNG_MEND:
      return !lacked_image;
    case MNG_BACK:
    case MNG_MHDR:
    case MNG_TERM:
    case MNG_LOOP:
    case MNG_IDAT:
    case MNG_IEND:
      return TRUE;
    case MNG_tRNS:
    case MNG_gAMA:
    case MNG_cHRM:
    case MNG_iCCP:
    case MNG_oFFs:
      return FALSE;
    default:
      return !mng_chunk_is_critical (chunk->type);
  }
}

static gboolean
is_black (const MngChunk *chunk)
{
  for (guint i = 0; chunk->data && i < MIN (chunk->length, COLOR_LENGTH); i++) {
    if (chunk->data[i] != 0)
      return FALSE;
  }
  return TRUE;
}

/* ImageMagick writes a black BACK for a background of "none", so black is not
 * taken for a choice. Where it is mandatory, the frames are opaque anyway. */
static void
note_background (Inventory *inventory, Walk *walk, const MngChunk *chunk)
{
  MngBack back;

  if (walk->summary->signature == MNG_SIGNATURE_MNG)
    walk->in_image = chunk->type != MNG_IEND &&
        (walk->in_image || mng_chunk_begins_image (chunk->type));
  if (chunk->type == MNG_bKGD && !walk->in_image && !walk->has_back)
    inventory->has_background |= !is_black (chunk);
  if (chunk->type == MNG_BACK && chunk->data && mng_parse_back (chunk, &back)) {
    inventory->has_background = (walk->has_back && inventory->has_background) ||
        !is_black (chunk) || back.image_id != 0;
    walk->has_back = TRUE;
  }
}

void
inventory_take (
    Inventory *inventory, MngSource *source, const MngSummary *summary)
{
  gboolean plain = summary->signature == MNG_SIGNATURE_MNG;
  guint64 offset = MNG_SIGNATURE_SIZE;
  Walk walk = { .summary = summary };
  MngChunk chunk = { 0 };
  MngProblem ignored;
  MngLoop loop;

  /* PNF has these in chunks of its own. */
  *inventory = (Inventory){ .square = summary->signature != MNG_SIGNATURE_PNF,
    .has_background = summary->signature == MNG_SIGNATURE_PNF };
  while (chunk.type != MNG_MEND &&
      mng_source_read_head (source, offset, &chunk, &ignored) == MNG_OK &&
      mng_source_read_body (source, &chunk, chunk.length <= MAX_READ_LENGTH,
          &ignored) == MNG_OK) {
    inventory->deep |= is_deep (&chunk);
    note_background (inventory, &walk, &chunk);
    inventory->square &= chunk.type != MNG_pHYg && chunk.type != MNG_pHYs;
    inventory->endless |= chunk.type == MNG_LOOP && chunk.data &&
        mng_parse_loop (&chunk, &loop) && loop.count >= MNG_INFINITY;
    plain = plain && is_plain (&walk, &chunk);
    offset += mng_chunk_size (&chunk);
  }
  /* The decoder gets past some damage that ends this walk. */
  if (chunk.type != MNG_MEND && summary->problem.kind != MNG_PROBLEM_TRUNCATED)
    plain = inventory->square = FALSE;
  if (plain && !(walk.color_type == MNG_RGBA && walk.has_back))
    inventory->plain_type = walk.color_type;
}
