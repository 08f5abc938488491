/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a seek event, in time or in frames, into a GstMngSeek. */
#pragma once

#include "demux/gstmnginquiry.h"

/* A flushing seek at the normal rate, from @start to the end. */
GstMngSeek gst_mng_seek_from_time (gint64 start, guint32 seqnum);
/* FALSE if it has to be refused. */
gboolean gst_mng_seek_parse (
    GstMngSeek *seek, GstEvent *event, GstMngInquiry *inquiry);
