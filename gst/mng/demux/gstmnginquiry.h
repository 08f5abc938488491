/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Answers queries, and finds the times that an event asks for. Those come from
 * any thread, and read through a reader of their own, so the play goes on. */
#pragma once

#include "demux/gstmngsegment.h"
#include "demux/gstmngstore.h"

typedef struct
{
  MngSeries *series; /* a reference; NULL if there is no stream */
  GstMngReader reader;
  GstMngSegmentState position;
} GstMngInquiry;

void gst_mng_inquiry_clear (GstMngInquiry *inquiry);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstMngInquiry, gst_mng_inquiry_clear)

gboolean gst_mng_inquiry_can_seek (GstMngInquiry *inquiry);
/* These may read the whole stream. They give FALSE for what is refused. */
gboolean gst_mng_inquiry_parse_seek (
    GstMngInquiry *inquiry, GstEvent *event, GstMngSeek *seek);
gboolean gst_mng_inquiry_parse_toc_select (
    GstMngInquiry *inquiry, GstEvent *event, GstMngSeek *seek);
/* For any query on the source pad @pad. */
gboolean gst_mng_inquiry_answer (
    GstMngInquiry *inquiry, GstPad *pad, GstObject *parent, GstQuery *query);
