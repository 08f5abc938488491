/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A context by which a program that has the elements linked in, and has scanned
 * a file, hands its index to mngdemux. In pull mode the demuxer then starts
 * with that file, plays it by the index's settings, and does not scan it again.
 */
#pragma once

#include <gst/gst.h>

#include "timeline/index.h"

#define GST_MNG_INDEX_CONTEXT_TYPE "gst.mng.index"

/* @offset is that of the file in the stream. */
GstContext *gst_mng_index_context_new (MngIndex *index, guint64 offset);
/* A reference, or NULL if @element has not been given such a context. */
MngIndex *gst_mng_index_context_find (GstElement *element, guint64 *offset);
