/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What mngdemux tells mngdec beside the chunks. The decoder works without it,
 * but seeks more slowly, and counts offsets from the start of the buffer. */
#pragma once

#include <gst/gst.h>

#include "play/provenance.h"
#include "timeline/origin.h"

typedef struct
{
  GstMeta meta;

  guint32 file_id; /* differs from file to file */
  MngProvenance provenance;
  MngOrigin origin; /* for mngmux */
} GstMngFrameMeta;

GstMngFrameMeta *gst_buffer_add_mng_frame_meta (GstBuffer *buffer);
GstMngFrameMeta *gst_buffer_get_mng_frame_meta (GstBuffer *buffer);
