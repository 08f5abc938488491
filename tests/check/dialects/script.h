/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A notation for small files and for what they show.
 *
 * A script is a list of statements, each ended by a semicolon:
 *
 *   TYPE [LAYOUT NUMBER...]    a chunk; the letters are those of test_chunk()
 *   TYPE s TEXT                a chunk of text, with | for a null
 *   mng WIDTH HEIGHT PROFILE   signature and MHDR, at 10 ticks per second
 *   pnf WIDTH HEIGHT TICKS     signature and FHDR, likewise
 *   file KIND                  a signature alone
 *   format W H DEPTH TYPE [1]  the format of the data to come; 1 interlaces
 *   head W H DEPTH TYPE [1]    the same, and its IHDR
 *   data SAMPLE...             an IDAT; the samples repeat to fill it
 *   rgb PICTURE                an IDAT of 8-bit RGB
 *   png PICTURE                a whole PNG of that kind
 *   jng                        a whole JNG of one white pixel
 *   spoil                      breaks the CRC of the last chunk
 *
 * A picture has a letter for each pixel and a slash between rows: r, g, b, w
 * and k for red, green, blue, white and black. In frames a dot is a transparent
 * pixel, and any other is <rrggbbaa>. */
#pragma once

#include "support/play.h"

GByteArray *test_script_build (const char *script);
/* Appends to @file. */
void test_script_run (GByteArray *file, const char *script);

/* Appends "TICKS:PICTURE", after a space if it is not the first. A tick is a
 * tenth of a second, and a still has none. */
void test_describe_frame (GString *text, guint64 duration, const guint8 *rgba,
    guint width, guint height);
/* All of the frames. */
char *test_describe (const TestPlay *play);
