/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/inventory.h"

#include "image/image.h"
#include "timeline/summary.h"

#define PNG_DEPTH_AT 8
#define PNG_TYPE_AT 9
#define JHDR_TYPE_AT 8
#define JHDR_DEPTH_AT 9
#define JHDR_ALPHA_DEPTH_AT 12
#define PROM_TYPE_AT 0
#define PROM_DEPTH_AT 1
#define FIRST_PPLT_WITH_ALPHA 2
#define COLOR_LENGTH 6
#define MAX_READ_LENGTH 1024

static guint
get_byte (const MngChunk *chunk, guint at)
{
  return chunk->data && chunk->length > at ? chunk->data[at] : 0;
}

/* The samples of a palette have 8 bits, whatever its indices have. */
static guint
get_png_depth (const MngChunk *chunk, guint depth_at, guint type_at)
{
  return get_byte (chunk, type_at) == MNG_INDEXED ? 8
                                                  : get_byte (chunk, depth_at);
}

static guint
get_depth (const MngChunk *chunk)
{
  switch (chunk->type) {
    case MNG_IHDR:
    case MNG_BASI:
      return get_png_depth (chunk, PNG_DEPTH_AT, PNG_TYPE_AT);
    case MNG_JHDR:
      /* 20 stands for an image of 8 bits and one of 12. */
      return MAX (MIN (get_byte (chunk, JHDR_DEPTH_AT), 12),
          get_byte (chunk, JHDR_ALPHA_DEPTH_AT));
    case MNG_PROM:
      return get_png_depth (chunk, PROM_DEPTH_AT, PROM_TYPE_AT);
    default:
      return 0;
  }
}

static gboolean
brings_alpha (const MngChunk *chunk)
{
  switch (chunk->type) {
    case MNG_IHDR:
    case MNG_BASI:
      return (get_byte (chunk, PNG_TYPE_AT) & MNG_TYPE_ALPHA) != 0;
    case MNG_JHDR:
      return (get_byte (chunk, JHDR_TYPE_AT) & MNG_TYPE_ALPHA) != 0;
    case MNG_PROM:
      return (get_byte (chunk, PROM_TYPE_AT) & MNG_TYPE_ALPHA) != 0;
    case MNG_PPLT:
      return get_byte (chunk, 0) >= FIRST_PPLT_WITH_ALPHA;
    default:
      return chunk->type == MNG_tRNS && chunk->length > 0;
  }
}

static gboolean
is_plain_image (MngSummary *summary, const MngChunk *header)
{
  MngTally *tally = &summary->tally;
  const MngFormat *format;
  MngImage image;

  mng_image_begin (&image, header);
  format = &image.format;
  if (tally->color_type == 0)
    tally->color_type = format->color_type;
  tally->bare_fram = 0;
  tally->has_other_size |=
      format->width != summary->width || format->height != summary->height;
  return !mng_image_is_damaged (&image) && format->depth == 8 &&
      format->filter == 0 && format->interlace == 0 &&
      format->color_type == tally->color_type &&
      (format->color_type == MNG_RGB || format->color_type == MNG_RGBA);
}

static gboolean
is_plain (MngSummary *summary, const MngChunk *chunk)
{
  guint64 bare_fram = summary->tally.bare_fram;
  MngFram fram;

  switch (chunk->type) {
    case MNG_IHDR:
      return chunk->data && is_plain_image (summary, chunk);
    case MNG_FRAM:
      summary->tally.bare_fram = chunk->offset;
      return (bare_fram == 0 || bare_fram == chunk->offset) && chunk->data &&
          mng_parse_fram (chunk, &fram) && fram.change_clip == MNG_CHANGE_NO;
    case MNG_ENDL:
    case MNG_MEND:
      return bare_fram == 0;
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
note_background (MngTally *tally, const MngChunk *chunk)
{
  MngBack back;

  if (chunk->type == MNG_bKGD && !tally->in_image && !tally->has_back)
    tally->has_background |= !is_black (chunk);
  if (chunk->type == MNG_BACK && chunk->data && mng_parse_back (chunk, &back)) {
    tally->has_background = (tally->has_back && tally->has_background) ||
        !is_black (chunk) || back.image_id != 0;
    tally->has_back = TRUE;
  }
}

void
mng_inventory_note (MngSummary *summary, const MngChunk *chunk)
{
  MngTally *tally = &summary->tally;
  MngLoop loop;

  if (summary->signature == MNG_SIGNATURE_MNG)
    tally->in_image = chunk->type != MNG_IEND &&
        (tally->in_image || mng_chunk_begins_image (chunk->type));
  note_background (tally, chunk);
  tally->depth = (guint8) CLAMP (get_depth (chunk), tally->depth, 16);
  tally->has_alpha |= brings_alpha (chunk);
  tally->has_aspect |= chunk->type == MNG_pHYg || chunk->type == MNG_pHYs;
  tally->endless |= chunk->type == MNG_LOOP && chunk->data &&
      mng_parse_loop (chunk, &loop) && loop.count >= MNG_INFINITY;
  tally->is_composed = tally->is_composed || !is_plain (summary, chunk);
}

/* Whether it has got to the end. No dialect is translated here. */
static gboolean
note_rest (MngSummary *summary, MngSource *source)
{
  MngChunk chunk = { 0 };
  MngProblem ignored;

  while (chunk.type != MNG_MEND &&
      mng_source_read_head (source, summary->offset, &chunk, &ignored) ==
          MNG_OK &&
      mng_source_read_body (source, &chunk, chunk.length <= MAX_READ_LENGTH,
          &ignored) == MNG_OK) {
    mng_inventory_note (summary, &chunk);
    summary->offset += mng_chunk_size (&chunk);
  }
  return chunk.type == MNG_MEND && summary->signature == MNG_SIGNATURE_MNG;
}

MngInventory
mng_inventory_take (const MngSummary *summary, MngSource *source)
{
  MngSummary whole = *summary;
  const MngTally *tally = &whole.tally;
  /* Where all frames that can be played were seen, so were their chunks. */
  gboolean is_known = summary->file_size > 0 ||
      summary->problem.kind != MNG_PROBLEM_NONE || note_rest (&whole, source) ||
      summary->complete;
  gboolean plain = is_known && summary->signature == MNG_SIGNATURE_MNG &&
      !tally->is_composed &&
      (summary->is_recording || !tally->has_other_size) &&
      !(tally->color_type == MNG_RGBA && tally->has_back);

  return (MngInventory){ .depth = tally->depth,
    .deep = tally->depth > 8,
    .has_alpha = tally->has_alpha,
    .endless = tally->endless,
    .has_background = tally->has_background && !summary->drops_background,
    .square = is_known && !tally->has_aspect,
    .plain_type = plain ? tally->color_type : 0 };
}
