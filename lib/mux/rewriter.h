/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns the chunks of each frame into plain MNG 1.0. A scene tells what they
 * mean. Images and the chunks that act on objects are copied, and all else is
 * said anew, so a frame can get another delay, and our private chunks and the
 * rules of older drafts leave no trace. */
#pragma once

#include "mux/scout.h"
#include "mux/segments.h"

typedef struct _MngRewriter MngRewriter;

typedef struct
{
  const MngFrameFacts *facts;
  MngPause pause; /* no delay for a frame that only leads up to another */
  gboolean is_hidden; /* such a frame, and a later one covers it */
  MngAspect aspect;
  MngName chapter;
  const MngTerm *term; /* for its last SEEK; or NULL */
} MngFramePlan;

/* @segments must outlive the rewriter. */
MngRewriter *mng_rewriter_new (MngSegments *segments);
void mng_rewriter_free (MngRewriter *self);

/* Takes every frame that the scout has passed, in order. */
gboolean mng_rewriter_write (MngRewriter *self, GBytes *chunks,
    const MngFramePlan *plan, MngProblem *problem);
