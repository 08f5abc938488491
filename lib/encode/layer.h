/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One way to code one frame. It is tried first, which settles its details and
 * tells its size, and coded only if it is chosen. Both are pure jobs for any
 * thread. */
#pragma once

#include "base/threads.h"
#include "encode/idat.h"
#include "encode/settings.h"

typedef enum
{
  MNG_LAYER_PATCH, /* a PNG or JNG of what has changed, which is not stored */
  MNG_LAYER_OBJECT, /* the whole picture, stored for deltas */
  MNG_LAYER_DELTA, /* a Delta-PNG on that object */
  MNG_LAYER_STRIP, /* a stored image of several frames, which shows the first */
  MNG_LAYER_SLIDE, /* moves the strip on to its next frame */
} MngLayerKind;

typedef struct
{
  MngIdat image;
  MngRect cleared; /* before the image is laid on the canvas; may be empty */
  gsize size; /* that it is likely to take, with the chunks around it */
} MngVariant;

typedef struct
{
  MngTask task;

  MngLayerKind kind;
  const MngEncodeSettings *settings;
  MngRows changes; /* the frames, and the rectangle that has to be painted */
  gboolean is_key; /* nothing is known of the canvas */
  gboolean is_second; /* of the stream */
  const MngPngLayout *object_layout;
  gboolean object_is_opaque;

  /* Set by the trial. */
  MngVariant best;
  MngPalette palette; /* of a patch or a strip */

  /* The chunks before the image, once the layer is chosen. */
  GByteArray *head;
  GBytes *chunks; /* all of the frame, once it is coded */
  MngProblem problem;
} MngLayer;

void mng_layer_clear (MngLayer *layer);

/* Both set the layer's problem if they fail. */
void mng_layer_try (MngLayer *layer, MngDeflater *deflater);
void mng_layer_code (MngLayer *layer, MngDeflater *deflater);
