/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads ahead, since PNF states late what MNG needs at the start of a frame or
 * an image. A prescan stops silently at damage, which is reported when the
 * translation gets there. */
#pragma once

#include "dialect/dialect.h"
#include "dialect/pnf/inherit.h"
#include "image/format.h"

typedef struct
{
  MngTranslation *translation;
  guint64 offset; /* of the next chunk */
  guint64 *steps; /* of all prescans of the file */
} MngPnfCursor;

typedef struct
{
  guint32 duration; /* on entry, the duration in force */
  gboolean has_delta;
  gboolean is_needed; /* by the frame after it */
} MngPnfFramePlan;

typedef struct
{
  guint32 type; /* IHDR, DHDR or PHDR */
  guint64 size; /* without the closing chunk; 0 if there is none */
  gboolean bad_crc, malformed;
  MngPnfDeltaType delta_type;
  gboolean has_header, has_data, has_gamma, has_fade;
  gboolean holds_pnp;
  MngFormat format; /* of the header */
  MngPnfLayout layout;
  MngPnfLists lists;
} MngPnfImagePlan;

/* @cursor is at the chunk that begins the frame or the image. */
MngStatus mng_pnf_prescan_frame (MngPnfCursor cursor, MngPnfFramePlan *plan);
MngStatus mng_pnf_prescan_image (MngPnfCursor cursor, MngPnfImagePlan *plan);
/* Sets those of the two that are 0 from the first frame. */
MngStatus mng_pnf_prescan_size (
    MngPnfCursor cursor, guint32 *width, guint32 *height);
