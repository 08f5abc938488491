/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Answers to queries. They come from any thread, and read the stream through a
 * reader of their own, so the play is not disturbed. */
#pragma once

#include "demux/gstmngreader.h"
#include "demux/gstmngsegment.h"

typedef struct
{
  MngSeries *series; /* a reference; NULL if there is no stream */
  GstMngReader reader;
  GstMngSegmentState position;
} GstMngInquiry;

void gst_mng_inquiry_clear (GstMngInquiry *inquiry);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstMngInquiry, gst_mng_inquiry_clear)

gboolean gst_mng_inquiry_can_seek (GstMngInquiry *inquiry);
/* These may read the whole stream. */
gboolean gst_mng_inquiry_get_duration (
    GstMngInquiry *inquiry, GstFormat format, gint64 *duration);
gboolean gst_mng_inquiry_convert (GstMngInquiry *inquiry, GstFormat from,
    gint64 value, GstFormat to, gint64 *result);
/* For any query on the source pad @pad. */
gboolean gst_mng_inquiry_answer (
    GstMngInquiry *inquiry, GstPad *pad, GstObject *parent, GstQuery *query);
