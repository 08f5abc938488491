/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the users of libavcodec and libavformat share: errors, settings, and a
 * track with its encoder. Calls that return FALSE have reported why. */
#pragma once

#include <gst/gst.h>
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>

#include "picture.h"

/* Keeps the libraries' messages off the terminal. */
void libav_init (void);
/* Reports @result under @name if it is an error. */
gboolean libav_check (gint result, const gchar *name);

/* Adds "key=value:key=value", which may be NULL. */
gboolean libav_add_settings (AVDictionary **settings, const gchar *text);
/* Frees what was left of the settings, and reports if anything was: libav
 * ignores a key that it does not know. */
gboolean libav_check_taken (AVDictionary **settings, const gchar *taker);

/* Starts zeroed. */
typedef struct
{
  const gchar *name; /* of the output */
  AVFormatContext *muxer;
  AVStream *stream;
  AVCodecContext *codec; /* NULL if the packets are made elsewhere */
  AVPacket *packet;
  AVFrame *frame;
} Track;

/* @encoder may be NULL. The caller sets the codec up, and then starts it. */
gboolean track_init (Track *track, AVFormatContext *muxer, const gchar *encoder,
    const gchar *name);
/* Frees @settings. */
gboolean track_start_encoder (Track *track, AVDictionary **settings);
void track_clear (Track *track);

/* Makes the track's frame show @picture at @time. */
gboolean track_fill_frame (Track *track, Picture *picture, gint64 time);

typedef gboolean (*TrackPacketFunc) (Track *track);

/* Encodes @frame, or with NULL what is left, and calls @func for each packet.
 */
gboolean track_encode (
    Track *track, const AVFrame *frame, TrackPacketFunc func);
/* Writes the track's packet, whose times are in @time_base, and empties it. */
gboolean track_write (Track *track, AVRational time_base);

/* A negative @time gives 0. */
static inline GstClockTime
libav_to_clock_time (gint64 time, AVRational time_base)
{
  return (GstClockTime) av_rescale_q (
      MAX (time, 0), time_base, (AVRational){ 1, GST_SECOND });
}

static inline gboolean
libav_is_matroska (const AVFormatContext *muxer)
{
  return g_str_equal (muxer->oformat->name, "matroska");
}
