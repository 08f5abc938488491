/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Files and frames in the notation of ../scene/cases/README.md. Statements end
 * at semicolons, an underscore is a space within a word, and there are these:
 *
 *   mng WIDTH HEIGHT PROFILE   signature and MHDR, at 10 ticks per second
 *   pnf WIDTH HEIGHT DURATION  signature and FHDR, likewise
 *   rgb PICTURE                an IDAT of 8-bit RGB
 *   jng                        a whole JNG of one white pixel
 */
#pragma once

#include "support/play.h"

GByteArray *test_script_build (const char *script);
/* Appends to @file. */
void test_script_run (GByteArray *file, const char *script);

/* Fails the test unless the TestFrames are those of "PICTURE[:TICKS]...". */
void test_check_frames (const GArray *frames, const char *expected);
