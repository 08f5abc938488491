/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks that a play shows a clip. All of these abort if it does not. */
#pragma once

#include "clip.h"

/* How closely a reader can be held to a clip. */
typedef struct
{
  gboolean is_shallow; /* it gives 8 bits, and no colours below clear pixels */
  guint64 time_error; /* in nanoseconds, for each frame so far */
} TestSlack;

/* What libmngplay shows, in 16 bits. Asserts that it finds no problem. */
TestClip *test_decode (const GByteArray *file);
/* @play starts at the shot @first. Either may repeat a picture. */
void test_assert_shows (
    const TestClip *play, const TestClip *clip, guint first, TestSlack slack);
/* Encodes @clip with its threads and with one, and decodes it from the start
 * and from a sync point. Gives the packets, or NULL if VLC cannot hold it. */
GArray *test_round_trip (const TestClip *clip);
