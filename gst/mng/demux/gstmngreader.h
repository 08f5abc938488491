/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The core's input, from a pad in pull mode or from a store. Each thread has a
 * reader of its own. */
#pragma once

#include "demux/gstmngstore.h"
#include "play/file.h"

typedef struct
{
  MngInput input;
  GstPad *pad;
  GstMngStore *store; /* NULL in pull mode */

  /* Why a read gave MNG_STOPPED. GST_FLOW_CUSTOM_ERROR sets `problem`, and
   * GST_FLOW_EOS means that the application has told the source to stop. */
  GstFlowReturn flow;
  MngProblem problem;

  /*< private >*/
  GBytes *window;
  const guint8 *data;
  guint64 start, end; /* of the window */
  guint64 last_read;
  gsize read_ahead;
  gint64 next_refresh; /* monotonic time */
} GstMngReader;

/* While the atomic @interrupted is set, reads stop. */
void gst_mng_reader_init (GstMngReader *reader, GstPad *pad, GstMngStore *store,
    const gint *interrupted);
/* Drops the cached data. The reader can still be used. */
void gst_mng_reader_clear (GstMngReader *reader);
/* Drops it now and then. A source that was sent an EOS event tells so only at
 * the next read, which a loop that fits in the cache would never make. */
void gst_mng_reader_refresh (GstMngReader *reader);

/* The frame's bytes in one memory, without a copy if they are contiguous in the
 * input. @source reads through this reader. NULL if it has stopped. */
GstBuffer *gst_mng_reader_get_frame (
    GstMngReader *reader, MngFileSource *source, const MngFrame *frame);
