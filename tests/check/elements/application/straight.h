/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames of a file as a new pipeline gives them when it is left alone: in
 * pull mode, with one thread, and a buffer for each frame. */
#pragma once

#include "stage.h"

typedef struct _Straight Straight;

/* Of @settings, the demuxer's count. NULL if the play itself is at fault; the
 * diary then says why. */
Straight *straight_new (GByteArray *file, const Layout *layout,
    const Settings *settings, Diary *diary);
void straight_free (Straight *straight);

gboolean straight_is_endless (const Straight *straight);
/* In one pass, if the play is endless. */
guint straight_count (const Straight *straight);
/* None for a still and for an endless play. */
GstClockTime straight_duration (const Straight *straight);

/* The start of frame @n, which past the last frame is the duration. */
GstClockTime straight_time (const Straight *straight, guint64 n);
/* The frame that shows at @time, or the count if that is past the end. */
guint64 straight_find (const Straight *straight, GstClockTime time);

/* Frame @n with the picture knobs of @settings, or NULL if there is none. */
const Picture *straight_picture (
    Straight *straight, const Settings *settings, guint64 n);
