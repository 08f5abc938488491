/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pixel operations that a scene emits for the decoder. Object buffers are
 * identified by slot; slot 0 holds an image of object 0 until it has been
 * shown. */
#pragma once

#include "chunk/fields.h"
#include "image/colorinfo.h"
#include "image/image.h"

typedef enum
{
  MNG_OP_RESET, /* forget everything; the canvas is `rect` */
  MNG_OP_RESIZE, /* the canvas becomes `rect` and transparent; object buffers
                    stay */
  MNG_OP_BACKGROUND, /* restore `rect` to the colour of `back`, which may be
                        NULL */
  MNG_OP_BACKGROUND_IMAGE, /* as MNG_OP_LAYER, but only if `back` is honoured */
  MNG_OP_LAYER, /* lay `slot` on the canvas by `placement`; with no FRAM's clip
                   it would cover `rect` */
  MNG_OP_IMAGE, /* decode `image` into `slot` */
  MNG_OP_DELTA, /* apply `image` to `slot` */
  MNG_OP_DAMAGED, /* `image` is left out */
  MNG_OP_COPY, /* `source` to `slot` */
  MNG_OP_DROP, /* empty `slot` */
  MNG_OP_MAGNIFY, /* `slot` by `magn` */
  MNG_OP_BLANK, /* `slot` becomes transparent, of the size of `rect` */
  MNG_OP_PASTE, /* lay `source` on `slot` by `placement` */
} MngOpType;

/* The pointers are valid during the call. Those of an image that is `shown`
 * stay so until its layer has been emitted. */
typedef struct
{
  MngOpType type;
  guint slot, source;
  MngRect rect;
  MngPlacement placement; /* its clip lies inside the destination */
  const MngImage *image;
  const MngColorInfo *color_info; /* of the top level, for `image` or `back` */
  const MngBack *back;
  const MngMagn *magn;
  gboolean concrete; /* MAGN must keep the samples fit for deltas */
  gboolean shown; /* the image is about to be a layer as it is */
  gboolean opaque; /* the layer's chunks allow no transparent pixel */
} MngOp;

/* FALSE stops the scene, with @problem. */
typedef gboolean (*MngOpFunc) (
    gpointer data, const MngOp *op, MngProblem *problem);
