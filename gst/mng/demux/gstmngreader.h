/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The core's input from a pad. Each thread has a reader of its own. */
#pragma once

#include "demux/gstmngpad.h"
#include "play/fetchinput.h"

typedef struct
{
  MngFetchInput base;
  GstPad *pad;
  struct _GstMngStore *store; /* NULL in pull mode; see gstmngstore.h */
  /* Why a pull has stopped. GST_FLOW_EOS means that the application has told
   * the source to stop. */
  GstFlowReturn flow;
} GstMngReader;

/* For pull mode. While the atomic @interrupted is set, reads stop. */
void gst_mng_reader_init (
    GstMngReader *reader, GstPad *pad, const gint *interrupted);
