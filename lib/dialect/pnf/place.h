/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where a subimage appears in its composite frame: LOCA, oFFs and pHYs. */
#pragma once

#include "base/rect.h"
#include "dialect/pnf/subimages.h"

typedef struct
{
  MngRect clip; /* the part of the frame that is on the canvas */
  guint32 width, height;
  guint32 x_dimension, y_dimension; /* in micrometres; 0 if not known */
  gint32 x, y; /* of the next subimage */
} MngPnfComposite;

/* These two write the chunks that display the hidden object @id, and leave it
 * hidden. Without @playing the pixels may be wrong. */
void mng_pnf_show_frame (guint16 id, GByteArray *out);
void mng_pnf_show_subimage (guint16 id, const MngPnfSubimage *subimage,
    const MngPnfComposite *composite, gboolean playing, GByteArray *out);
