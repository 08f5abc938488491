/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Carries out the operations of a scene on objects and the canvas. */
#pragma once

#include "render/canvas/canvas.h"
#include "render/lastimage.h"
#include "render/thread/lookahead.h"

/* Hears of @op once it has been carried out. @object is what its slot then
 * holds, or NULL. @is_left_out tells that the op's image was damaged. */
typedef void (*MngObjectFunc) (const MngOp *op, const MngObjectBuffer *object,
    gboolean is_left_out, gpointer data);

typedef struct
{
  MngTargetSpace space;
  guint32 background; /* 0xRRGGBB, stored under transparent pixels */
  MngLookahead *lookahead;
  MngBudget budget;

  GPtrArray *slots; /* MngObjectBuffer or NULL, by slot number */
  MngCanvas canvas;
  guint64 serial; /* the last one given to a picture */
  MngLastImage last_image;
  /* If it has an image, slot 0 stands for this repeat of the last one. */
  MngOp repeat;
  /* The colour of an advisory BACK, in 16 bits, that lies behind the canvas's
   * transparent pixels. */
  gboolean has_advisory_color;
  guint16 advisory_color[4];

  MngProblem warning; /* the first one since the caller reset it */
  MngProblemFunc on_warning; /* hears of each; may be NULL */
  gpointer on_warning_data;
  MngObjectFunc on_object; /* may be NULL */
  gpointer on_object_data;
  gboolean has_left_out; /* the image of the op that is running */
  guint64 n_decoded, n_damaged; /* images, since the caller reset them */
} MngPainter;

GPtrArray *mng_painter_new_slots (void);
/* Frees the objects and the canvas. */
void mng_painter_clear (MngPainter *painter);
/* An MngOpFunc. Damage to an image is a warning; any other problem stops it. */
gboolean mng_painter_run (gpointer data, const MngOp *op, MngProblem *problem);
/* Drops the converted pictures. Call it after a change to `space`. */
void mng_painter_forget_pictures (MngPainter *painter);
/* The opaque colour to flatten on, at the canvas's depth: the advisory colour
 * if there is one and @use_advisory is set, else `background`. */
void mng_painter_get_matte (
    const MngPainter *painter, gboolean use_advisory, guint16 *color);
