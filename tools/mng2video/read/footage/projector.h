/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plays footage as the demuxer and the decoder play an MNG: through its passes,
 * upright, in sRGB, and in the depth and on the background that are asked for.
 */
#pragma once

#include "picture.h"
#include "read/footage/footage.h"
#include "timing.h"

typedef struct Projector Projector;

typedef struct
{
  GstClockTime start; /* the first frame is the one that is on screen then */
  guint64 passes;
  gboolean deep;
  gboolean is_opaque; /* on @background */
  guint32 background; /* 0xRRGGBB */
  gboolean hides_warnings;
} ProjectorSettings;

typedef struct
{
  Picture *picture; /* for the caller to release; NULL at the end */
  Interval interval;
  guint64 n_decoded, n_damaged; /* images, since the frame before */
} Projection;

Projector *projector_new (
    const Footage *footage, const ProjectorSettings *settings);
void projector_free (Projector *projector);

/* FALSE after an error, which is reported. */
gboolean projector_next (Projector *projector, Projection *projection);
