/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Segments, frames and composite frames. */

#include "chunk/fields.h"
#include "chunk/text.h"
#include "chunk/writer.h"
#include "dialect/pnf/private.h"

#define CHDR_SIZE 17
#define LOCA_SIZE 8

MngPnf *
mng_pnf_new (void)
{
  MngPnf *pnf = g_new0 (MngPnf, 1);

  mng_pnf_subimages_init (&pnf->subimages);
  pnf->correction = g_byte_array_new ();
  return pnf;
}

MngPnf *
mng_pnf_copy (const MngPnf *pnf)
{
  MngPnf *copy = g_memdup2 (pnf, sizeof *pnf);

  mng_pnf_subimages_copy (&copy->subimages, &pnf->subimages);
  copy->scratch = (MngPnfScratch){ 0 };
  copy->correction = g_byte_array_new ();
  return copy;
}

void
mng_pnf_free (MngPnf *pnf)
{
  mng_pnf_subimages_clear (&pnf->subimages);
  mng_pnf_scratch_clear (&pnf->scratch);
  g_byte_array_unref (pnf->correction);
  g_free (pnf);
}

gsize
mng_pnf_size (const MngPnf *pnf)
{
  return sizeof *pnf + mng_pnf_subimages_size (&pnf->subimages);
}

/* A dURa also applies to the frame before it, so the delay is found by a
 * prescan. Safe to call again if a later read has to be retried. */
static MngStatus
begin_frame (MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation)
{
  MngPnfFramePlan *plan = &pnf->segment.frame;
  MngStatus status;

  *plan = (MngPnfFramePlan){ .duration = pnf->segment.duration };
  status =
      mng_pnf_prescan_frame (mng_pnf_cursor_at (pnf, chunk, translation), plan);
  pnf->scratch.work = pnf->scratch.written = 0;
  /* With no delay, MNG would merge the frame into the next. */
  mng_write_fram (translation->out,
      &(MngFram){ .mode = 4,
          .change_delay = MNG_CHANGE_ONCE,
          .delay = CLAMP (plan->duration, 1, G_MAXINT32) });
  return status;
}

/* With no object left and id 0 current, the next frame is a sync point. */
static void
end_frame (MngPnf *pnf, GByteArray *out)
{
  mng_pnf_subimages_end_frame (&pnf->subimages, pnf->segment.in_composite,
      pnf->segment.frame.is_needed, out);
  pnf->segment.in_composite = FALSE;
  mng_write_defi (out, &(MngDefi){ .id = 0 });
  mng_write_fram (out, &(MngFram){ .mode = 1 });
}

static MngStatus
begin_composite (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation)
{
  const MngPnfHeader *header = &pnf->header;
  const guint8 *p = chunk->data;
  MngPnfComposite *composite = &pnf->segment.composite;
  MngStatus status;

  if (chunk->length != CHDR_SIZE || p[16] > 1)
    return mng_pnf_status (mng_chunk_malformed (chunk, &translation->problem));
  *composite = (MngPnfComposite){ .width = mng_read_u32 (p) ? mng_read_u32 (p)
                                                            : header->width,
    .height = mng_read_u32 (p + 4) ? mng_read_u32 (p + 4) : header->height,
    .x_dimension = mng_read_u32 (p + 8),
    .y_dimension = mng_read_u32 (p + 12) };
  composite->clip = mng_rect_at (0, 0, MIN (composite->width, header->width),
      MIN (composite->height, header->height));
  status = begin_frame (pnf, chunk, translation);
  pnf->segment.in_composite = status == MNG_OK;
  return status;
}

/* A SODE that no image follows copies its source to its destination without
 * showing it. */
static void
finish_sode (MngPnf *pnf, GByteArray *out)
{
  MngPnfSode *sode = &pnf->segment.sode;

  mng_pnf_subimages_keep (&pnf->subimages,
      mng_pnf_subimages_find (&pnf->subimages, sode), sode, out);
  *sode = (MngPnfSode){ 0 };
}

/* Ids that should be omitted are tolerated if both are there. */
static gboolean
parse_sode (const MngChunk *chunk, MngPnfSode *sode)
{
  const guint8 *p = chunk->data;

  if (chunk->length < 2 || p[0] > PNF_FROM_THIS_FRAME ||
      p[1] > PNF_TO_THIS_FRAME ||
      (chunk->length != 6 &&
          chunk->length != 2u + (p[0] ? 2 : 0) + (p[1] ? 2 : 0)))
    return FALSE;
  *sode = (MngPnfSode){ TRUE, p[0], p[1], p[0] ? mng_read_u16 (p + 2) : 0,
    p[1] ? mng_read_u16 (p + chunk->length - 2) : 0 };
  return TRUE;
}

static MngStatus
continue_composite (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation)
{
  gboolean ok = TRUE;

  switch (chunk->type) {
    case PNF_LOCA:
      if ((ok = chunk->length == LOCA_SIZE)) {
        pnf->segment.composite.x = mng_read_s32 (chunk->data);
        pnf->segment.composite.y = mng_read_s32 (chunk->data + 4);
      }
      break;
    case PNF_SODE:
      finish_sode (pnf, translation->out);
      ok = parse_sode (chunk, &pnf->segment.sode);
      break;
    case PNF_CEND:
      finish_sode (pnf, translation->out);
      end_frame (pnf, translation->out);
      break;
    default:
      return mng_pnf_refuse (chunk, &translation->problem);
  }
  return mng_pnf_status (
      ok || mng_chunk_malformed (chunk, &translation->problem));
}

static void
show_image (MngPnf *pnf, MngTranslation *translation)
{
  MngPnfSegment *segment = &pnf->segment;
  guint16 id = pnf->subimages.last;

  if (!segment->in_composite) {
    mng_pnf_show_frame (id, translation->out);
    end_frame (pnf, translation->out);
    return;
  }
  mng_pnf_show_subimage (id, mng_pnf_subimages_get (&pnf->subimages, id),
      &segment->composite, translation->playing, translation->out);
  mng_pnf_subimages_keep (
      &pnf->subimages, id, &segment->sode, translation->out);
  segment->sode = (MngPnfSode){ 0 };
  segment->composite.x = segment->composite.y = 0;
}

static MngStatus
load (MngChunk *chunk, MngTranslation *translation)
{
  return mng_source_read_body (
      translation->source, chunk, TRUE, &translation->problem);
}

static MngStatus
begin_image (MngPnf *pnf, MngChunk *chunk, MngTranslation *translation)
{
  MngStatus status;

  if (!pnf->segment.in_composite &&
      ((status = begin_frame (pnf, chunk, translation)) != MNG_OK ||
          (status = load (chunk, translation)) != MNG_OK))
    return status;
  return mng_pnf_begin_image (pnf, chunk, translation);
}

/* A SEEK can come in mid-frame, when the play resumes after damage. It is
 * written empty, since MNG would read PNF's byte counts as a segment name. */
static MngStatus
take_seek (MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation)
{
  if (!mng_chunk_check_crc (chunk, &translation->problem))
    return MNG_END;
  pnf->segment = (MngPnfSegment){ .duration = pnf->header.duration };
  mng_pnf_subimages_clear (&pnf->subimages);
  mng_pnf_subimages_init (&pnf->subimages);
  g_byte_array_set_size (pnf->correction, 0);
  mng_write_empty (translation->out, MNG_SEEK);
  return MNG_OK;
}

static MngStatus
translate (MngPnf *pnf, MngChunk *chunk, MngTranslation *translation)
{
  guint32 type = chunk->type;
  MngStatus status;

  if (!pnf->has_header)
    return mng_pnf_take_header (pnf, chunk, translation);
  if (type == MNG_SEEK)
    return take_seek (pnf, chunk, translation);
  mng_pnf_take_duration (chunk, &pnf->segment.duration);
  if (pnf->segment.image.end_type) {
    status = mng_pnf_continue_image (pnf, chunk, translation);
    if (status == MNG_OK && !pnf->segment.image.end_type)
      show_image (pnf, translation);
    return status;
  }
  if (mng_pnf_end_type (type) && type != PNF_CHDR)
    return begin_image (pnf, chunk, translation);
  /* Drop ancillary chunks other than text. Some, such as gPLT and dISC, are
   * mere hints, and others would mean something else in MNG. */
  if (!mng_chunk_is_critical (type)) {
    translation->replaced = !mng_chunk_is_text (type);
    return MNG_OK;
  }

  /* Of the critical chunks, only IDAT is not loaded. */
  if (!chunk->data)
    return mng_pnf_refuse (chunk, &translation->problem);
  if (!mng_chunk_check_crc (chunk, &translation->problem))
    return MNG_END;
  if (pnf->segment.in_composite)
    return continue_composite (pnf, chunk, translation);
  if (type == PNF_CHDR)
    return begin_composite (pnf, chunk, translation);
  if (type != PNF_FEND)
    return mng_pnf_refuse (chunk, &translation->problem);
  mng_write_empty (translation->out, MNG_MEND);
  return MNG_OK;
}

MngStatus
mng_pnf_translate (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation)
{
  MngChunk loaded = *chunk;
  guint64 steps = pnf->steps;
  MngStatus status = MNG_OK;

  if (!chunk->data && chunk->type != MNG_IDAT &&
      (mng_chunk_is_critical (chunk->type) || chunk->type == PNF_dURa))
    status = load (&loaded, translation);
  translation->replaced = TRUE;
  if (status == MNG_OK)
    status = translate (pnf, &loaded, translation);
  if (status == MNG_AGAIN || status == MNG_STOPPED)
    pnf->steps = steps;
  return status;
}
