/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The video of a movie: encoded by libavcodec, or PNG files as packets. */
#pragma once

#include "write/libav.h"
#include "write/writer.h"

/* Starts zeroed. */
typedef struct
{
  Track track;
  const Plan *plan;
  AVRational time_base;
  gint64 reached; /* where the last frame ends */
  GHashTable *durations; /* of the frames in the encoder, by their time */
  gboolean poses_as_subtitles;
} VideoTrack;

gboolean video_track_open (
    VideoTrack *video, AVFormatContext *muxer, const Writer *writer);
gboolean video_track_write (VideoTrack *video, const Frame *frame);
gboolean video_track_finish (VideoTrack *video);
void video_track_clear (VideoTrack *video);
