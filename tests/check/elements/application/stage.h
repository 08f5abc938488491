/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A pipeline that writes the decoder's output in a diary. A gate before the
 * sink lets through only as many buffers as it is told to, so that a run gets
 * equally far on any machine. */
#pragma once

#include "diary.h"
#include "elements/feed.h"

typedef struct
{
  FeedKind feed;
  gboolean queue_before_demuxer, queue_before_decoder, queue_after_decoder;
  gboolean has_converter, has_pool;
} Layout;

typedef struct
{
  GstElement *pipeline;
  Diary *diary;
  Feed feed;
  /* Atomic. An EOS has stopped a source of unknown size, which the demuxer
   * cannot tell from a truncated file. */
  gboolean may_be_cut;

  GMutex lock; /* for the rest, which tells of the gate */
  GCond changed;
  guint n_admitted; /* buffers that may still pass; G_MAXUINT for all */
  gboolean holds_buffer, is_flushing, has_eos, has_failed;
  GstQueryType wanted_query;
  gboolean holds_query;
  guint32 done; /* the seqnum of the latest segment-done */
} Stage;

Stage *stage_new (GByteArray *file, const Layout *layout, Diary *diary);
void stage_free (Stage *stage);

/* Goes from READY or NULL to @state, with the gate closed. */
void stage_start (Stage *stage, const Settings *settings, GstState state);
void stage_set_state (Stage *stage, GstState state);
/* Goes to READY or NULL. */
void stage_stop (Stage *stage, GstState state);

void stage_admit (Stage *stage, guint n_buffers);
/* Lets the decoder go on to its next query of @type, which may be unknown. */
void stage_hold_query (Stage *stage, GstQueryType type);
/* Waits until all that were admitted have passed and the next has come, or the
 * decoder is held; or for EOS, an error, or the end of the segment with
 * @seqnum. */
void stage_wait (Stage *stage, guint32 seqnum);
