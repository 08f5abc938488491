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
  GstMngOldestFunc oldest; /* see gst_mng_store_fetch() */
  gpointer oldest_data;

  /* Why it gave MNG_STOPPED. GST_FLOW_CUSTOM_ERROR comes with a problem, and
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
/* Lets go of the data that it holds. It can still be used. */
void gst_mng_reader_clear (GstMngReader *reader);

/* A GstMngOldestFunc with which the store may seek over all before a read. */
guint64 gst_mng_reader_need_nothing (gpointer data, gboolean later);
/* The size of upstream's stream in bytes, or 0 if it does not tell. */
guint64 gst_mng_pad_query_size (GstPad *pad);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstMngReader, gst_mng_reader_clear)

/* The frame's bytes in one memory, which is the input's own if they lie so
 * there. It gives MNG_OK or MNG_STOPPED. */
MngStatus gst_mng_reader_get_frame (
    GstMngReader *reader, const MngFrame *frame, GstBuffer **buffer);
