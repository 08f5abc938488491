/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes the first images of a file and compares their alpha, to learn whether
 * they are whole pictures that the file lays over each other by mistake.
 * docs/writers.md gives the rule. The answer depends only on the file's bytes,
 * and not on how they arrive. */
#pragma once

#include "chunk/source.h"

typedef enum
{
  /* Are the frames soft-edged shapes that each cover most of the one before? */
  MNG_OVERLAP_REPLACES,
  /* Is the first image not opaque, and does an image show through the next? */
  MNG_OVERLAP_SHOWS_THROUGH,
} MngOverlapQuestion;

typedef struct _MngOverlap MngOverlap;

MngOverlap *mng_overlap_new (MngOverlapQuestion question);
void mng_overlap_free (MngOverlap *overlap);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngOverlap, mng_overlap_free)

/* Reads from the start of the file, and sets @answer with MNG_OK. After
 * MNG_AGAIN or MNG_STOPPED, the next call goes on. It never gives MNG_END. */
MngStatus mng_overlap_run (
    MngOverlap *overlap, MngSource *source, gboolean *answer);
/* After a run: whether the images have no other colour than the file's advisory
 * background, on which nothing of them would be seen. */
gboolean mng_overlap_vanishes_on_background (const MngOverlap *overlap);
