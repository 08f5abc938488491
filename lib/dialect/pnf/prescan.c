/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/pnf/prescan.h"

#include "base/limit.h"
#include "image/image.h"

static gboolean
is_of_interest (guint32 type)
{
  return (mng_chunk_is_critical (type) && type != MNG_IDAT) ||
      type == PNF_dURa || type == PNF_fADE || type == MNG_oFFs ||
      type == MNG_pHYs || type == MNG_gAMA;
}

/* FALSE where the prescan ends. At damage, @status is MNG_OK. */
static gboolean
next_chunk (MngPnfCursor *cursor, MngChunk *chunk, MngStatus *status)
{
  MngSource *source = cursor->translation->source;
  MngProblem ignored;

  *status = mng_source_read_head (source, cursor->offset, chunk, &ignored);
  if (*status == MNG_OK && is_of_interest (chunk->type))
    *status = mng_source_read_body (source, chunk, TRUE, &ignored);
  if (*status != MNG_OK) {
    if (*status == MNG_END)
      *status = MNG_OK;
    return FALSE;
  }
  cursor->offset += mng_chunk_size (chunk);
  *cursor->steps += mng_chunk_steps (chunk, chunk->data != NULL);
  /* A valid file takes fewer steps than it has bytes. Limit the excess, since
   * SEEKs hidden in chunk data could make the same range be scanned again and
   * again. */
  if (mng_limit_check (MNG_LIMIT_FRAME_STEPS,
          *cursor->steps - MIN (*cursor->steps, cursor->offset),
          &cursor->translation->problem))
    return TRUE;
  *status = MNG_END;
  return FALSE;
}

MngStatus
mng_pnf_prescan_frame (MngPnfCursor cursor, MngPnfFramePlan *plan)
{
  gboolean ended = FALSE;
  guint32 end_type = 0;
  MngStatus status;
  MngChunk chunk;

  while (next_chunk (&cursor, &chunk, &status) && chunk.type != MNG_SEEK &&
      chunk.type != PNF_FEND) {
    if (ended && mng_chunk_is_critical (chunk.type)) {
      plan->is_needed = end_type == PNF_CEND
          ? chunk.type == PNF_CHDR && chunk.length == 17 && chunk.data[16] != 0
          : chunk.type == MNG_DHDR;
      break;
    }
    if (!end_type)
      end_type = mng_pnf_end_type (chunk.type);
    ended |= chunk.type == end_type;
    plan->has_delta |= chunk.type == MNG_DHDR && end_type == PNF_CEND;
    mng_pnf_take_duration (&chunk, &plan->duration);
  }
  return status;
}

static gboolean
take_header (MngPnfImagePlan *plan, const MngChunk *chunk, MngProblem *problem)
{
  MngImage image;

  mng_image_begin (&image, chunk);
  if (mng_problem_is_fatal (&image.damage)) {
    *problem = image.damage;
    return FALSE;
  }
  plan->malformed |=
      mng_image_is_damaged (&image) || plan->has_header || plan->has_data;
  plan->has_header = TRUE;
  plan->format = image.format;
  return TRUE;
}

/* @chunk is loaded and intact. */
static void
take_chunk (MngPnfImagePlan *plan, const MngChunk *chunk)
{
  switch (chunk->type) {
    case MNG_DHDR:
      plan->malformed = chunk->length != 3 || chunk->data[0] > 2 ||
          chunk->data[1] > PNF_DELTA_NO_PIXELS;
      plan->delta_type = plan->malformed ? PNF_DELTA_NO_PIXELS : chunk->data[1];
      break;
    case PNF_PHDR:
      plan->holds_pnp = TRUE;
      break;
    case PNF_COPY:
    case PNF_NOCO:
      plan->malformed |= !mng_pnf_lists_take (&plan->lists, chunk);
      break;
    case MNG_gAMA:
      plan->has_gamma |= chunk->length == 4;
      break;
    default:
      plan->has_fade |= mng_pnf_is_fade (chunk);
      mng_pnf_layout_take (&plan->layout, chunk);
      break;
  }
}

MngStatus
mng_pnf_prescan_image (MngPnfCursor cursor, MngPnfImagePlan *plan)
{
  guint64 start = cursor.offset;
  MngStatus status;
  MngChunk chunk;

  *plan = (MngPnfImagePlan){ 0 };
  while (next_chunk (&cursor, &chunk, &status)) {
    if (!plan->type)
      plan->type = chunk.type;
    else if (mng_pnf_stands_outside_images (chunk.type))
      break;

    if (!chunk.data)
      plan->has_data |= chunk.type == MNG_IDAT && chunk.length > 0;
    else if (!mng_chunk_is_intact (&chunk))
      plan->bad_crc |= mng_chunk_is_critical (chunk.type);
    else if (chunk.type != MNG_IHDR)
      take_chunk (plan, &chunk);
    else if (!take_header (plan, &chunk, &cursor.translation->problem))
      return MNG_END;

    if (chunk.type == mng_pnf_end_type (plan->type)) {
      plan->size = chunk.offset - start;
      break;
    }
  }
  return status;
}

MngStatus
mng_pnf_prescan_size (MngPnfCursor cursor, guint32 *width, guint32 *height)
{
  MngStatus status = MNG_OK;
  MngChunk chunk;

  while ((*width == 0 || *height == 0) &&
      next_chunk (&cursor, &chunk, &status) && chunk.type != PNF_FEND) {
    if (!mng_pnf_end_type (chunk.type) || chunk.length < 8 ||
        !mng_chunk_is_intact (&chunk))
      continue;
    if (*width == 0)
      *width = mng_read_u32 (chunk.data);
    if (*height == 0)
      *height = mng_read_u32 (chunk.data + 4);
  }
  return status;
}
