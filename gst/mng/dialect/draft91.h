/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* MNG 0.91: DEFI inherits nothing, and object 0 forgets its attributes after
 * each image. Also the delta types of the drafts before it. */
#pragma once

#include "base/rect.h"
#include "dialect/dialect.h"

typedef enum
{
  MNG_ZERO_DEFAULT,
  MNG_ZERO_SET, /* for the next image */
  MNG_ZERO_STALE, /* for one that has come */
} MngZeroState;

/* Kept for every file, since a sign of the draft can come late. */
typedef struct
{
  MngRect frame;
  guint16 current_id;
  MngZeroState zero;
  guint32 fields_set; /* the length of a DEFI that would inherit nothing */
  gboolean in_delta;
} MngDraft91;

void mng_draft91_init (MngDraft91 *draft, const MngChunk *mhdr);
/* Whether @chunk may mean something else than in 1.0. */
gboolean mng_draft91_differs (const MngDraft91 *draft, const MngChunk *chunk);
/* For a chunk that differs, in a file of the draft. */
void mng_draft91_translate (
    MngDraft91 *draft, const MngChunk *chunk, MngTranslation *translation);
/* For every chunk, last. */
void mng_draft91_follow (MngDraft91 *draft, const MngChunk *chunk);
