/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes the FRAM chunks that give each layer its background, its clipping and
 * its delay, and counts the layers. Only the forms are used that all decoders
 * read alike: a delay for each layer, and changes that last. */
#pragma once

#include "chunk/fields.h"
#include "mux/name.h"

/* What follows a layer, in ticks of the output. */
typedef struct
{
  guint32 delay; /* 0 if the frame goes on */
  guint32 timeout;
  MngCondition condition;
  MngSignals signals;
} MngPause;

typedef struct
{
  /* The part of the canvas that it would cover with no FRAM, and that which it
   * does cover. Either may be empty. */
  MngRect extent, seen;
  gboolean opaque;
  gboolean has_background; /* which is restored before it */
  MngRect background;
} MngLayer;

typedef struct
{
  guint64 n_layers;
  gboolean has_transparent_layer;
  gboolean shows_background;
  gboolean frame_is_open; /* no delay has followed the last layer */

  /*< private >*/
  MngRect frame, clip;
  guint8 mode;
  MngPause pause;
  MngName name; /* for the next subframe */
  gboolean has_fram, is_named, must_delimit;
  gboolean is_canvas_clear; /* for every decoder, and in every pass */
  gboolean starts_segment;
} MngFraming;

/* With @repeats, the first frame is also drawn over the last. */
void mng_framing_init (MngFraming *self, MngRect frame, gboolean repeats);

/* Call where the source has a FRAM. @name may be empty. */
void mng_framing_begin_subframe (MngFraming *self, const MngName *name);
/* Whether no single FRAM can give both @layer and its background their clips.
 */
gboolean mng_framing_splits (const MngFraming *self, const MngLayer *layer);
/* Call directly before the chunks that make @layer. */
void mng_framing_write_layer (MngFraming *self, const MngLayer *layer,
    const MngPause *pause, GByteArray *out);
/* Writes a background layer that stands alone. @rect may be empty. */
void mng_framing_write_background (
    MngFraming *self, MngRect rect, const MngPause *pause, GByteArray *out);
/* Goes back to the state at the start of a file, as a segment must at its end.
 */
void mng_framing_write_reset (MngFraming *self, GByteArray *out);
