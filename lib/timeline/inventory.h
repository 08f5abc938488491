/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What kinds of image a file holds, for a converter that has to choose its
 * output before it decodes. The parser keeps a tally as it goes. */
#pragma once

#include "chunk/source.h"

typedef struct
{
  guint depth; /* the most bits in a sample of any image; 0 if there is none */
  gboolean deep; /* that is more than 8 */
  gboolean has_alpha; /* an image has an alpha channel, or a tRNS */
  gboolean endless; /* a LOOP never ends */
  gboolean has_background; /* the file names one, other than black */
  gboolean square; /* no chunk can give the pixels another shape */
  /* MNG_RGB or MNG_RGBA if every frame is an ordinary 8-bit PNG of that type
   * that fills the canvas, and nothing changes its look. Otherwise 0. */
  guint8 plain_type;
} MngInventory;

/* Starts zeroed. */
typedef struct
{
  /*< private >*/
  guint8 depth;
  gboolean has_alpha, endless, has_background, has_back, has_aspect;
  gboolean is_composed; /* the frames are not just the images */
  gboolean has_other_size; /* an image is not as large as MHDR says */
  guint8 color_type; /* of the images so far */
  gboolean in_image; /* of an MNG, where a bKGD is not the frame's */
  /* The offset of a FRAM that no image has followed yet, or 0. Without one it
   * may show a background. */
  guint64 bare_fram;
} MngTally;

typedef struct _MngSummary MngSummary;

/* Counts @chunk in the summary's tally. The same chunk may come again at once.
 */
void mng_inventory_note (MngSummary *summary, const MngChunk *chunk);
/* Reads from @source only what the parser has left out: the chunks after a
 * fragment, or after a loop that is too long to scan. */
MngInventory mng_inventory_take (const MngSummary *summary, MngSource *source);
