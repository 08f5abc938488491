/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What mngdec tells of each buffer that it outputs. Elements that make new
 * pixels drop it. A reader needs only this header. */
#pragma once

#include <gst/gst.h>

#include "base/rect.h"

#define GST_MNG_DECODED_META_API "GstMngDecodedMetaAPI"

typedef struct
{
  GstMeta meta;

  /* The frame's chunks: mngdemux's buffer, with its flags and with times that
   * are not clipped to the segment. */
  GstBuffer *source;
  /* Holds every pixel that differs from the buffer before, and maybe more. It
   * is the whole frame at the start of a segment, after a negotiation and in
   * reverse play, and otherwise empty for a repeat. */
  MngRect changed;
  /* The images since the buffer before, with those of frames that were not
   * output. A damaged one is left out, or decoded with a warning. */
  guint64 n_decoded, n_damaged;
} GstMngDecodedMeta;

/* Adds a meta that holds a reference to @source, and is otherwise zeroed. */
GstMngDecodedMeta *gst_buffer_add_mng_decoded_meta (
    GstBuffer *buffer, GstBuffer *source);

/* NULL if @buffer has none. */
static inline GstMngDecodedMeta *
gst_buffer_get_mng_decoded_meta (GstBuffer *buffer)
{
  GType api = g_type_from_name (GST_MNG_DECODED_META_API);

  return api ? (GstMngDecodedMeta *) gst_buffer_get_meta (buffer, api) : NULL;
}
