/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks that a play shows a clip. All of these abort if it does not. */
#pragma once

#include "clip.h"

/* What libmngplay shows, in 16 bits. Asserts that it finds no problem. */
TestClip *test_decode_start (const GByteArray *file, gsize max_pixels);
#define test_decode(file) test_decode_start (file, G_MAXSIZE)

/* @shown is the shot @index. If it @is_shallow, it comes from a reader that
 * gives 8 bits, and no colours below clear pixels. */
void test_assert_picture (const guint16 *shown, const TestClip *clip,
    guint index, gboolean is_shallow);
/* @play starts at the shot @first. Either may repeat a picture. */
void test_assert_shows (
    const TestClip *play, const TestClip *clip, guint first);
void test_assert_standard (const GByteArray *file);
/* Encodes @clip with its threads and with one, and decodes it from the start
 * and from a sync point. Gives the packets, or NULL if VLC cannot hold it. */
GArray *test_round_trip (const TestClip *clip);
