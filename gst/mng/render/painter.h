/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Carries out the operations of a scene on objects and the canvas. */
#pragma once

#include "render/canvas/canvas.h"
#include "render/thread/lookahead.h"

typedef struct
{
  MngTargetSpace space;
  gboolean follows_advice; /* an advisory BACK is drawn */
  guint32 background; /* RGB; the hidden colour where nothing is drawn */
  MngLookahead *lookahead;
  MngBudget budget;

  GPtrArray *slots; /* MngObjectBuffer, or NULL */
  MngCanvas canvas;
  guint64 serial;
  /* The advisory colour that the last whole background left out, in 16 bits. */
  gboolean has_advice;
  guint16 advice[4];

  MngProblem warning; /* the first since it was cleared */
} MngPainter;

GPtrArray *mng_painter_new_slots (void);
/* An MngOpFunc. Damage to an image is a warning; any other problem stops it. */
gboolean mng_painter_run (gpointer data, const MngOp *op, MngProblem *problem);
/* After a change of the space. */
void mng_painter_forget_pictures (MngPainter *painter);
/* The colour of the `background` field or, with @advised, of the advice if
 * there is any. */
void mng_painter_get_matte (
    const MngPainter *painter, gboolean advised, guint16 *color);
