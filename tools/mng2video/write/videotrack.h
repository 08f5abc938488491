/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The video of a movie: encoded by libavcodec, or PNG files as packets. */
#pragma once

#include "write/gops.h"
#include "write/soundtrack.h"

/* Starts zeroed. */
typedef struct
{
  Track track;
  Writer *writer;
  const Plan *plan;
  SoundTrack *sound; /* or NULL */
  Gops *gops; /* NULL if the track's own encoder does the work */
  AVRational time_base;
  gint64 reached; /* where the last frame ends */
  gint64 written; /* the same, of those that the muxer has */
  GHashTable *durations; /* of the frames in the encoder, by their time */
  AVPacket
      *last_packet; /* for repeats, if all frames are key frames; or NULL */
  gboolean uses_other_h264; /* than libx264, whose settings the format has */
  gboolean poses_as_subtitles;
} VideoTrack;

/* Each packet comes after the part of @sound that is before it. */
gboolean video_track_open (VideoTrack *video, AVFormatContext *muxer,
    Writer *writer, SoundTrack *sound);
gboolean video_track_write (VideoTrack *video, const Frame *frame);
gboolean video_track_finish (VideoTrack *video);
void video_track_clear (VideoTrack *video);
