/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What mngdemux tells mngdec beside the chunks. The decoder works without it,
 * but seeks more slowly, and counts offsets from the start of the buffer. */
#pragma once

#include <gst/gst.h>

#include "timeline/origin.h"

#define GST_MNG_NO_FRAME G_MAXUINT64

typedef struct
{
  guint64 position; /* in the buffer */
  guint64 offset; /* in the file */
} GstMngSpan;

typedef struct
{
  GstMeta meta;

  guint32 stream; /* differs from file to file */
  guint64 frame; /* its number in the file, or GST_MNG_NO_FRAME */
  guint64 sync; /* the number of the latest sync point */
  guint64 offset; /* of the first byte in the file */
  /* GstMngSpan for each further piece of the buffer; NULL if it has one
   * piece. */
  GArray *spans;
  MngOrigin origin; /* for mngmux */
} GstMngFrameMeta;

GstMngFrameMeta *gst_buffer_add_mng_frame_meta (GstBuffer *buffer);
GstMngFrameMeta *gst_buffer_get_mng_frame_meta (GstBuffer *buffer);
/* The file offset of a position in @buffer. */
guint64 gst_mng_find_file_offset (GstBuffer *buffer, guint64 position);
