/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* H.264: which encoder to use where libx264 is missing, and what players can
 * decode. */
#pragma once

#include <glib.h>
#include <libavcodec/avcodec.h>

/* The first encoder that starts with this size and rate, software before
 * hardware. Reports it under @name and gives NULL if there is none. */
const AVCodec *h264_find_encoder (
    gint width, gint height, AVRational rate, const gchar *name);
/* Sets up such an encoder, which has its size and rate, for about the quality
 * that libx264 gives at @crf. */
void h264_set_quality (AVCodecContext *codec, gint crf);

/* Gives a hint if the video needs more than the level that most devices have.
 */
void h264_check_level (const AVCodecContext *codec, const gchar *name);
