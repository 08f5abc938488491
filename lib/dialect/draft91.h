/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* MNG 0.91: DEFI inherits nothing, and object 0 forgets its attributes after
 * each image. Also the delta types of the drafts before it. */
#pragma once

#include "base/rect.h"
#include "dialect/dialect.h"

typedef enum
{
  MNG_OBJECT0_DEFAULT,
  MNG_OBJECT0_SET, /* attributes are set for the next image */
  MNG_OBJECT0_STALE, /* they were set for an image that is past */
} MngObject0State;

/* Tracked for every file, since the first hint of a draft can come late. */
typedef struct
{
  MngRect frame;
  guint16 current_id;
  MngObject0State object0;
  guint32 fields_set; /* the length of a DEFI that would inherit nothing */
  gboolean in_image, in_delta;
} MngDraft91;

void mng_draft91_init (MngDraft91 *draft, const MngChunk *mhdr);
/* Whether @chunk needs the draft's framing rules, which a drFT chunk selects.
 */
gboolean mng_draft91_frames_differently (
    const MngDraft91 *draft, const MngChunk *chunk);
/* Whether @chunk may mean something else than in 1.0. */
gboolean mng_draft91_differs (const MngDraft91 *draft, const MngChunk *chunk);
/* Whether @chunk is a top-level pHYs, which did what pHYg does in 1.0. */
gboolean mng_draft91_sets_aspect (
    const MngDraft91 *draft, const MngChunk *chunk);
/* For a chunk that differs, in a file of the draft. */
void mng_draft91_translate (
    MngDraft91 *draft, const MngChunk *chunk, MngTranslation *translation);
/* Updates the state. Call it for every chunk, after any translation. */
void mng_draft91_update (MngDraft91 *draft, const MngChunk *chunk);
