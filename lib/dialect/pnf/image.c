/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Translates one image: a PNG, a delta (PND) or a PNP stream, which is
 * skipped. */

#include "image/image.h"
#include "chunk/writer.h"
#include "dialect/pnf/private.h"

/* This is no valid delta type, so the decoder leaves the delta out with a
 * warning. */
#define INVALID_DELTA_TYPE 255

/* Works out what the image does to @basis; FALSE if the two do not fit. */
static gboolean
plan_change (
    const MngPnfImagePlan *plan, const MngFormat *basis, MngPnfChange *change)
{
  MngFormat *data = &change->data;
  gboolean of_alpha = plan->delta_type == PNF_DELTA_ADD_ALPHA;

  /* The draft's examples repeat an image with type 1 and no data. */
  change->type = plan->has_data ? plan->delta_type : PNF_DELTA_NO_PIXELS;
  change->format = *data = plan->has_header ? plan->format : *basis;
  if (plan->bad_crc || plan->malformed || plan->holds_pnp)
    return FALSE;
  if (plan->type == MNG_IHDR) {
    change->type = PNF_DELTA_REPLACE;
    return TRUE;
  }
  change->fades = plan->has_fade;
  if (change->type == PNF_DELTA_REPLACE)
    return basis->width > 0;

  if (of_alpha && !plan->has_header)
    data->color_type = MNG_GRAY;
  change->format.color_type = basis->color_type;
  return basis->width > 0 && data->width == basis->width &&
      data->height == basis->height && data->depth == basis->depth &&
      data->color_type == (of_alpha ? MNG_GRAY : basis->color_type) &&
      (!of_alpha || basis->color_type & MNG_TYPE_ALPHA) &&
      !(plan->has_data && plan->delta_type == PNF_DELTA_NO_PIXELS);
}

/* The header is always written, since corrections change what is inherited. */
static void
write_delta (const MngPnfChange *change, MngPnfLists lists, GByteArray *out)
{
  static const guint8 types[] = { MNG_DELTA_WHOLE, MNG_DELTA_ADD_PIXELS,
    MNG_DELTA_ADD_ALPHA, MNG_DELTA_NO_PIXELS };

  mng_pnf_write_dhdr (&(MngDelta){ .id = change->id,
                          .type = types[change->type],
                          .width = change->data.width,
                          .height = change->data.height },
      out);
  mng_pnf_lists_write (lists, out);
  if (change->type != PNF_DELTA_NO_PIXELS)
    mng_pnf_write_ihdr (&change->data, out);
}

/* Writes a DHDR that makes the decoder drop the delta with a warning. A bad CRC
 * or a missing basis does that by itself; otherwise the type is made
 * invalid. */
static void
write_rejection (const MngPnfImagePlan *plan, guint16 id, gboolean has_basis,
    GByteArray *out)
{
  mng_pnf_write_dhdr (
      &(MngDelta){ .id = has_basis ? id : 0,
          .type = plan->bad_crc || !has_basis ? MNG_DELTA_NO_PIXELS
                                              : INVALID_DELTA_TYPE },
      out);
}

static void
accept (MngPnf *pnf, const MngPnfImagePlan *plan, MngPnfChange *change,
    GByteArray *out)
{
  MngPnfSubimage *subimage =
      mng_pnf_subimages_get (&pnf->subimages, change->id);
  MngPnfLists lists = { 0 };
  gboolean drops_gamma;

  if (plan->type == MNG_DHDR) {
    lists = mng_pnf_lists_inherit (&subimage->lists, plan->lists);
    write_delta (change, lists, out);
  }
  subimage->format = change->format;
  mng_pnf_layout_inherit (&subimage->layout, &plan->layout, lists);
  change->drops_transparency = mng_pnf_lists_drop (lists, MNG_tRNS);
  drops_gamma = mng_pnf_lists_drop (lists, MNG_gAMA);
  pnf->segment.image.needs_gamma = pnf->header.gamma && !plan->has_gamma &&
      (plan->type == MNG_IHDR || drops_gamma);
}

static MngStatus
load_chunks (MngPnfChange *change, guint64 offset, guint64 size,
    MngTranslation *translation)
{
  MngSource *source = translation->source;
  MngStatus status;

  if (!mng_pnf_change_reads_chunks (change) ||
      size > mng_limit (MNG_LIMIT_PNF_PIXELS))
    return MNG_OK;
  change->chunks = (MngChunkIter){ .left = size, .offset = offset };
  if ((status = source->read (source, offset, size, &change->chunks.at)) ==
      MNG_END)
    mng_problem_fill (&translation->problem, MNG_PROBLEM_TRUNCATED,
        "it ends within an image");
  return status;
}

MngStatus
mng_pnf_begin_image (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation)
{
  MngPnfSegment *segment = &pnf->segment;
  gboolean is_delta = chunk->type == MNG_DHDR;
  gboolean intact = mng_chunk_is_intact (chunk), fits, paints;
  guint16 basis_id =
      is_delta ? mng_pnf_subimages_find (&pnf->subimages, &segment->sode) : 0;
  MngPnfSubimage basis = *mng_pnf_subimages_get (&pnf->subimages, basis_id);
  MngPnfChange change = { .is_needed = segment->frame.has_delta ||
        segment->frame.is_needed };
  MngPnfSubimage *subimage;
  MngPnfImagePlan plan;
  MngStatus status;

  if (!intact && (chunk->type == PNF_PHDR || basis.is_pnp))
    return mng_pnf_status (mng_chunk_check_crc (chunk, &translation->problem));
  /* Read before changing any state, since a read may have to be retried. */
  if ((status = mng_pnf_prescan_image (
           mng_pnf_cursor_at (pnf, chunk, translation), &plan)) != MNG_OK)
    return status;
  fits = plan_change (&plan, &basis.format, &change);
  paints = fits && translation->playing && plan.size > 0;
  if (paints &&
      (status = load_chunks (&change, chunk->offset, plan.size, translation)) !=
          MNG_OK)
    return status;

  if (!mng_pnf_subimages_begin (
          &pnf->subimages, basis_id, translation->out, &translation->problem))
    return MNG_END;
  change.id = pnf->subimages.last;
  subimage = mng_pnf_subimages_get (&pnf->subimages, change.id);
  subimage->is_pnp |= chunk->type == PNF_PHDR;
  segment->image = (MngPnfImage){ .end_type = mng_pnf_end_type (chunk->type) };
  translation->replaced = chunk->type != MNG_IHDR && intact;
  if (subimage->is_pnp) {
    segment->image.action = PNF_IMAGE_SKIPPED;
  } else if (fits) {
    accept (pnf, &plan, &change, translation->out);
  } else if (is_delta) {
    segment->image.action = PNF_IMAGE_REJECTED;
    if (intact)
      write_rejection (
          &plan, change.id, basis.format.width > 0, translation->out);
  }
  pnf->scratch.interrupted = translation->source->interrupted;
  return mng_pnf_status (!paints ||
      mng_pnf_pixels_change (&subimage->pixels, &change, &pnf->scratch,
          pnf->correction, &translation->problem));
}

static MngStatus
end_image (MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation)
{
  MngPnfImage *image = &pnf->segment.image;
  GByteArray *out = translation->out;
  gboolean intact = mng_chunk_check_crc (chunk, &translation->problem);

  if (!intact && (image->action == PNF_IMAGE_SKIPPED || chunk->length > 0))
    return MNG_END;
  if (!intact)
    g_byte_array_append (out, chunk->data - MNG_CHUNK_HEAD, MNG_CHUNK_OVERHEAD);
  if (image->action != PNF_IMAGE_SKIPPED && (intact || chunk->type != MNG_IEND))
    mng_write_empty (out, MNG_IEND);
  g_byte_array_append (out, pnf->correction->data, pnf->correction->len);
  g_byte_array_set_size (pnf->correction, 0);
  image->end_type = 0;
  return MNG_OK;
}

/* Chunks of a delta that the prescan has already handled. */
static gboolean
is_delta_control (guint32 type)
{
  return type == MNG_IHDR || type == MNG_IEND || type == PNF_COPY ||
      type == PNF_NOCO || type == PNF_PHDR || type == PNF_PEND;
}

MngStatus
mng_pnf_continue_image (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation)
{
  MngPnfImage *image = &pnf->segment.image;
  guint32 type = chunk->type;

  if (image->needs_gamma)
    mng_write_gama (translation->out, pnf->header.gamma);
  image->needs_gamma = FALSE;
  if (type == image->end_type)
    return end_image (pnf, chunk, translation);
  if (mng_pnf_stands_outside_images (type) ||
      (image->end_type == MNG_IEND && mng_pnf_end_type (type)))
    return mng_pnf_status (mng_problem_damaged (&translation->problem,
        "an image has no %s chunk", mng_chunk_name (image->end_type).text));
  if (image->action == PNF_IMAGE_SKIPPED)
    return MNG_OK;

  if (type == MNG_IDAT || type == MNG_PLTE || !mng_chunk_is_critical (type)) {
    translation->replaced = type == PNF_fADE || type == PNF_dURa ||
        (type == MNG_IDAT && image->action == PNF_IMAGE_REJECTED);
  } else if (!mng_chunk_is_intact (chunk) &&
      !(mng_chunk_flags (type) & MNG_CHUNK_TOP_LEVEL) && type != MNG_JHDR) {
    /* Pass the corrupt chunk on, so that only the image is lost and not the
     * segment. */
    translation->replaced = FALSE;
    if (type == MNG_IEND)
      image->action = PNF_IMAGE_SKIPPED;
  } else if (image->end_type != PNF_DEND || !is_delta_control (type)) {
    return mng_pnf_refuse (chunk, &translation->problem);
  }
  return MNG_OK;
}
