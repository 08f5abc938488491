/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The size of the output's pictures, the shape of their pixels, and where each
 * frame goes in them. */
#pragma once

#include "options.h"
#include "read/playlist.h"

/* The sizes are in the order of the steps that lead to them. */
typedef struct
{
  MngSize source; /* the main size, which frames of other sizes are fitted to */
  MngRect crop; /* of that; all of it without --crop */
  gint rotation; /* clockwise, in degrees */
  MngSize scaled;
  MngSize framed; /* with --pad */
  MngSize padded; /* with what the format needs on the right and below */
  MngRect inner; /* where the scaled picture lies in that */
  gint par_n, par_d; /* a pixel's width to its height */
  /* If not 0, each picture is enlarged by this instead, and so has its own
   * size. */
  guint own_scale;
  gboolean is_reduced; /* the user asked for fewer pixels on a side */
  gboolean shrinks; /* that, or a joined clip has to */
  gboolean has_bars; /* some frames do not fill the framed size */

  /*< private >*/
  /* The width of the main clip on screen over its height, or 0 if all clips
   * have one shape. */
  gdouble screen_aspect;
} Shape;

typedef struct
{
  MngRect from; /* of the frame */
  MngSize turned; /* the size of that, once it is rotated */
  MngRect to; /* of the output; empty if none of the frame shows */
} Placement;

/* @first describes the first decoded frame. */
gboolean shape_make (Shape *shape, const Options *options,
    const Playlist *playlist, const GstVideoInfo *first);

/* Where a frame of @clip goes, if it has this @size. */
Placement shape_place (const Shape *shape, const Clip *clip, MngSize size);

/* On screen. */
gboolean clip_has_shape_of (const Clip *clip, const Clip *other);

/* Whether a frame of the clip's own size gets fewer pixels on a side. */
gboolean shape_shrinks_clip (const Shape *shape, const Clip *clip);

static inline MngSize
rect_get_size (MngRect rect)
{
  return (MngSize){ (guint32) (rect.right - rect.left),
    (guint32) (rect.bottom - rect.top) };
}
