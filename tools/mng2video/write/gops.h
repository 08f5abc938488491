/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Encodes several groups of pictures (GOPs) at once, each with an encoder of
 * its own. libvpx cannot keep even two cores busy with one small picture.
 * Calls that return FALSE have reported why. */
#pragma once

#include "write/libav.h"
#include "write/writer.h"

typedef struct Gops Gops;

/* Whether that pays for a video with so many frames of @codec's size. */
gboolean gops_are_useful (const AVCodecContext *codec, guint64 n_frames);

/* @track's encoder is set up, with a constant rate, and not yet started. It
 * only serves as the pattern, with @settings, which are copied. @func gets each
 * packet, in order. This reports @writer's progress. NULL on a failure. */
Gops *gops_new (Track *track, const AVDictionary *settings,
    TrackPacketFunc func, const Writer *writer);
void gops_free (Gops *gops);

/* Takes the contents of @frame. */
gboolean gops_add (Gops *gops, AVFrame *frame);
/* After a signal the last frames are left out, since they would take seconds.
 * Sets @n_dropped to their number. */
gboolean gops_finish (Gops *gops, guint64 *n_dropped);
