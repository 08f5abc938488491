/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frame that layers are painted on.
 *
 * A layer that hides everything is the base. Painting the same base again, as a
 * backdrop or a background is for each frame, costs only what has been painted
 * over it or has changed in it. */
#pragma once

#include "render/canvas/drawlist.h"
#include "render/canvas/ring.h"

typedef struct
{
  gboolean is_color;
  guint16 color[4];
  guint64 serial; /* of the picture; 0 if there is no base */
  MngPlacement placement;
} MngBase;

/* Starts zeroed. */
typedef struct
{
  MngRing ring;
  MngDrawList draw_list; /* that the current surface has yet to get */
  gboolean opaque;
  MngBase base;
  /* A fill of the whole waits, since the next layer often hides it. */
  gboolean fill_waits;
  guint16 fill[4];
  MngRegion painted; /* and not yet told to the regions that follow it */
  MngRegion damage; /* since it was last taken */
} MngCanvas;

void mng_canvas_clear (MngCanvas *canvas);
/* Makes it transparent. */
void mng_canvas_reset (
    MngCanvas *canvas, guint32 width, guint32 height, guint bytes);
/* Takes @raster as its contents. */
void mng_canvas_restore (MngCanvas *canvas, MngRaster *raster, gboolean opaque);
gboolean mng_canvas_set_bytes (
    MngCanvas *canvas, guint bytes, MngBudget *budget);

/* @color is RGBA at the canvas's depth. */
gboolean mng_canvas_fill (
    MngCanvas *canvas, MngRect rect, const guint16 *color, MngBudget *budget);
/* With @may_take, it may take the picture's raster instead of copying it. */
gboolean mng_canvas_draw (MngCanvas *canvas, MngPicture *picture,
    const MngPlacement *placement, gboolean may_take, MngBudget *budget);

/* Its contents, which a reference keeps from changing; NULL on a failure. */
const MngRaster *mng_canvas_get (MngCanvas *canvas, MngBudget *budget);
void mng_canvas_take_damage (MngCanvas *canvas, MngRegion *damage);
