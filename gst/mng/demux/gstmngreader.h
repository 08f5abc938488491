/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An MngSource on a pad in pull mode, or on a store. Each thread has its own.
 */
#pragma once

#include "demux/gstmngstore.h"
#include "timeline/frame.h"

typedef struct
{
  MngSource source;
  GstPad *pad;
  GstMngStore *store; /* NULL in pull mode */
  guint64
      base; /* where the file starts in the stream; reads count from there */
  GstMngMinOffsetFunc min_offset; /* see gst_mng_store_fetch() */
  gpointer min_offset_data;

  /* Why a read returned MNG_STOPPED. GST_FLOW_CUSTOM_ERROR sets `problem`, and
   * GST_FLOW_EOS means that the application has told the source to stop. */
  GstFlowReturn flow;
  MngProblem problem;

  /*< private >*/
  GstBuffer *window;
  GstMapInfo map;
  guint64 start;
  guint64 last_read;
  gsize read_ahead;
} GstMngReader;

void gst_mng_reader_init (GstMngReader *reader, GstPad *pad, GstMngStore *store,
    const gint *interrupted);
/* Drops the cached data. The reader can still be used. */
void gst_mng_reader_clear (GstMngReader *reader);

/* A GstMngMinOffsetFunc that needs no earlier data, so the store may seek
 * straight to each read. */
guint64 gst_mng_reader_need_nothing (gpointer data, gboolean later);
/* The size of upstream's stream in bytes, or 0 if it does not tell. */
guint64 gst_mng_pad_query_size (GstPad *pad);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstMngReader, gst_mng_reader_clear)

/* Returns the frame's bytes in one memory, without a copy if they are
 * contiguous in the input. Gives MNG_OK or MNG_STOPPED. */
MngStatus gst_mng_reader_get_frame (
    GstMngReader *reader, const MngFrame *frame, GstBuffer **buffer);
