/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frame that layers are composited on.
 *
 * The last layer that covered the whole canvas is its "base layer". Many files
 * draw the same background for each frame; doing so repaints only what has
 * since been drawn over it or has changed in it. */
#pragma once

#include "render/canvas/drawlist.h"
#include "render/canvas/ring.h"

typedef struct
{
  gboolean is_color;
  guint16 color[4];
  guint64 serial; /* of the picture; 0 for a colour or no base layer */
  MngPlacement placement;
} MngBaseLayer;

/* The layer that was drawn last, if nothing has been painted since. */
typedef struct
{
  guint64 serial; /* of the picture; 0 if there is no such layer */
  MngPlacement placement;
  gboolean replaces; /* nothing shows through it */
  gboolean covers; /* it reaches all of the canvas */
  gboolean on_fill; /* it was drawn straight on a fill of the whole canvas */
  guint16 fill[4];
  gboolean left_opaque; /* the canvas was opaque afterwards */
} MngTopLayer;

/* Starts zeroed. */
typedef struct
{
  MngRing ring;
  MngDrawList draw_list; /* pending commands for the current surface */
  gboolean opaque;
  MngBaseLayer base;
  MngTopLayer top;
  /* A fill of the whole canvas with `fill` is pending. It is deferred because
   * the next layer often hides it. */
  gboolean fill_pending;
  guint16 fill[4];
  /* The contents may be this RGB image instead, with the ring empty. It becomes
   * RGBA only when that is needed, since the output can convert it as it is. */
  MngRaster rgb;
  MngRegion painted; /* not yet merged into `damage` and the surfaces */
  MngRegion damage; /* changed since mng_canvas_take_damage() */
} MngCanvas;

void mng_canvas_clear (MngCanvas *canvas);
/* Sets the size and the bytes per sample, and makes the canvas transparent. */
void mng_canvas_reset (
    MngCanvas *canvas, guint32 width, guint32 height, guint bytes);
/* Takes over @raster, RGBA or 8-bit RGB, as its contents. */
void mng_canvas_restore (MngCanvas *canvas, MngRaster *raster, gboolean opaque);
gboolean mng_canvas_set_bytes (
    MngCanvas *canvas, guint bytes, MngBudget *budget);

/* @color is RGBA at the canvas's depth. */
gboolean mng_canvas_fill (
    MngCanvas *canvas, MngRect rect, const guint16 *color, MngBudget *budget);
/* With @may_take, it may take the picture's raster instead of copying it. */
gboolean mng_canvas_draw (MngCanvas *canvas, MngPicture *picture,
    const MngPlacement *placement, gboolean may_take, MngBudget *budget);
/* If drawing the picture with @serial would only give the last contents again,
 * keeps those and returns TRUE. */
gboolean mng_canvas_keep (
    MngCanvas *canvas, guint64 serial, const MngPlacement *placement);

/* Finishes pending drawing and returns the contents, or NULL on a failure. They
 * do not change while the caller holds a reference to their block. */
const MngRaster *mng_canvas_get (MngCanvas *canvas, MngBudget *budget);
/* The same, but the result may be 8-bit RGB. */
const MngRaster *mng_canvas_get_any (MngCanvas *canvas, MngBudget *budget);
void mng_canvas_take_damage (MngCanvas *canvas, MngRegion *damage);
