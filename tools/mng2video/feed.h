/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The decoding side: a bin that gives raw video or sound.
 *
 * Muxers cannot seek, so a feed first prerolls on a sink of its own. It is then
 * moved to its encoder and restarted by a seek whose flush the encoder never
 * sees. */
#pragma once

#include "plan.h"

typedef struct
{
  GstClockTime reached; /* where the last buffer ends */
  guint64 n_buffers;
} FeedState;

typedef struct Feed Feed;

struct Feed
{
  /* The pipeline owns these. */
  GstElement *bin, *sink;
  GstPad *pad;
  gboolean drops_chapters;
  Feed *follower; /* is cut where this one ends */

  GMutex lock; /* for all below */
  FeedState state;
  GstClockTime cut; /* a buffer that starts here or later ends the feed */
};

void feed_init (Feed *feed);
void feed_clear (Feed *feed);

gboolean feed_open_video (Feed *feed, GstBin *pipeline, const Plan *plan);
gboolean feed_open_sound (Feed *feed, GstBin *pipeline, const Plan *plan);

/* After the preroll. @next is running, and in the same pipeline. */
gboolean feed_start (Feed *feed, GstElement *next, const Plan *plan);
/* Ends the feed early, but not before its first buffer. Of several cuts the
 * earliest holds. */
void feed_cut (Feed *feed, GstClockTime time);

FeedState feed_get_state (Feed *feed);
