/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What kinds of image a file holds, from one walk over its chunk headers. */
#pragma once

#include "timeline/summary.h"

typedef struct
{
  gboolean deep; /* an image has more than 8 bits a sample */
  gboolean endless; /* a LOOP never ends */
  gboolean has_background; /* the file names one, other than black */
  gboolean square; /* no chunk can give the pixels another shape */
  /* MNG_RGB or MNG_RGBA if every frame is an ordinary 8-bit PNG of that type
   * that fills the canvas, and nothing changes its look. Otherwise 0. */
  guint8 plain_type;
} Inventory;

void inventory_take (
    Inventory *inventory, MngSource *source, const MngSummary *summary);
