/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/draft91.h"

#include <string.h>

#include "chunk/fields.h"
#include "chunk/writer.h"
#include "image/image.h"

#define FULL_DEFI 28
#define FULL_DHDR 20
#define FIRST_RENUMBERED 3

static const guint8 renumbered[] = { MNG_DELTA_SET_PIXELS, MNG_DELTA_SET_ALPHA,
  MNG_DELTA_NO_PIXELS };

void
mng_draft91_init (MngDraft91 *draft, const MngChunk *mhdr)
{
  *draft = (MngDraft91){ .frame = mng_rect_at (0, 0, mng_read_u32 (mhdr->data),
                             mng_read_u32 (mhdr->data + 4)) };
}

static gboolean
fills_object0 (const MngDraft91 *draft, guint32 type)
{
  return draft->current_id == 0 &&
      (type == MNG_BASI ||
          ((type == MNG_IHDR || type == MNG_JHDR) && !draft->in_delta));
}

static gboolean
places_object0 (const MngChunk *chunk)
{
  return (chunk->type == MNG_MOVE || chunk->type == MNG_CLIP) &&
      chunk->length >= 2 && mng_read_u16 (chunk->data) == 0;
}

gboolean
mng_draft91_frames_differently (const MngDraft91 *draft, const MngChunk *chunk)
{
  MngFram fram;
  MngBack back;

  if (chunk->type == MNG_SEEK || (chunk->type == MNG_pHYs && draft->in_image))
    return TRUE;
  if (chunk->type == MNG_BACK)
    return mng_parse_back (chunk, &back) && back.image_id != 0;
  return chunk->type == MNG_FRAM && mng_parse_fram (chunk, &fram) &&
      (fram.change_delay == MNG_CHANGE_ONCE ||
          fram.change_timeout != MNG_CHANGE_NO ||
          fram.change_clip == MNG_CHANGE_ONCE);
}

gboolean
mng_draft91_differs (const MngDraft91 *draft, const MngChunk *chunk)
{
  if (chunk->type == MNG_DEFI)
    return chunk->length < draft->fields_set;
  if (chunk->type == MNG_DHDR)
    return chunk->length >= 4 && chunk->length <= FULL_DHDR &&
        (guint) (chunk->data[3] - FIRST_RENUMBERED) < G_N_ELEMENTS (renumbered);
  /* While another id is current, only a DEFI leads back to object 0. */
  return draft->object0 == MNG_OBJECT0_STALE &&
      (fills_object0 (draft, chunk->type) ||
          (draft->current_id == 0 && places_object0 (chunk)));
}

gboolean
mng_draft91_sets_aspect (const MngDraft91 *draft, const MngChunk *chunk)
{
  MngAspect aspect;

  return chunk->type == MNG_pHYs && !draft->in_image &&
      mng_parse_phyg (chunk, &aspect) && mng_chunk_is_intact (chunk);
}

static void
write_defi (const MngDraft91 *draft, const MngDefi *defi, GByteArray *out)
{
  MngDefi full = mng_defi_full (defi->id, !defi->has_visible || defi->visible,
      defi->concrete, defi->x, defi->y, draft->frame);

  mng_write_defi (out, &full);
}

static void
write_dhdr (const MngChunk *chunk, GByteArray *out)
{
  guint8 fields[FULL_DHDR];

  memcpy (fields, chunk->data, chunk->length);
  fields[3] = renumbered[chunk->data[3] - FIRST_RENUMBERED];
  mng_write_chunk (out, MNG_DHDR, fields, chunk->length);
}

void
mng_draft91_translate (
    MngDraft91 *draft, const MngChunk *chunk, MngTranslation *translation)
{
  MngDefi defi = { 0 };

  if (chunk->type == MNG_DEFI) {
    translation->replaced =
        mng_chunk_is_intact (chunk) && mng_parse_defi (chunk, &defi);
    if (translation->replaced)
      write_defi (draft, &defi, translation->out);
  } else if (chunk->type == MNG_DHDR) {
    translation->replaced = mng_chunk_is_intact (chunk);
    if (translation->replaced)
      write_dhdr (chunk, translation->out);
  } else {
    write_defi (draft, &defi, translation->out);
    draft->object0 = MNG_OBJECT0_DEFAULT;
  }
}

void
mng_draft91_update (MngDraft91 *draft, const MngChunk *chunk)
{
  if (mng_chunk_begins_image (chunk->type))
    draft->in_image = TRUE;
  else if (chunk->type == MNG_IEND ||
      mng_chunk_flags (chunk->type) & MNG_CHUNK_TOP_LEVEL)
    draft->in_image = FALSE;

  switch (chunk->type) {
    case MNG_IHDR:
    case MNG_JHDR:
    case MNG_BASI:
      if (draft->object0 == MNG_OBJECT0_SET &&
          fills_object0 (draft, chunk->type))
        draft->object0 = MNG_OBJECT0_STALE;
      break;
    case MNG_DHDR:
    case MNG_IEND:
      draft->in_delta = chunk->type == MNG_DHDR;
      break;
    case MNG_DEFI:
      draft->current_id = chunk->length >= 2 ? mng_read_u16 (chunk->data) : 0;
      draft->fields_set = CLAMP (chunk->length, draft->fields_set, FULL_DEFI);
      draft->object0 = MNG_OBJECT0_SET;
      draft->in_delta = FALSE;
      break;
    case MNG_MOVE:
    case MNG_CLIP:
    case MNG_SHOW:
    case MNG_CLON:
      draft->fields_set = FULL_DEFI;
      if (places_object0 (chunk))
        draft->object0 = MNG_OBJECT0_SET;
      break;
    case MNG_SEEK:
      *draft = (MngDraft91){ .frame = draft->frame,
        .fields_set = draft->fields_set };
      break;
    default:
      break;
  }
}
