/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks that hold for the play of any valid file. Each that returns FALSE has
 * failed the test. */
#pragma once

#include "support/play.h"

gboolean check_failed (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* Times and pixels, bit for bit. */
gboolean check_same_frames (
    const TestPlay *play, const TestPlay *other, const char *what);
/* The buffers of one pass make a plain, valid file with the same frames. */
gboolean check_joined (
    const TestPlay *play, const TestOptions *options, const char *what);
/* A seek to every @step-th frame gives the frames of @play. */
gboolean check_seeks (const GByteArray *file, const TestPlay *play,
    const TestOptions *options, guint step, const char *what);
/* The muxer makes a file with the same frames that needs none of the settings
 * for the demuxer, and no private chunk. Frames of several sizes it refuses. */
gboolean check_remuxed (const GByteArray *file, const TestPlay *play,
    const TestOptions *options, const char *what);
/* Whether two pictures in RGBA differ only in the colours of clear pixels. This
 * one fails no test. */
gboolean check_look_alike (GBytes *a, GBytes *b);
