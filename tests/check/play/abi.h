/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The values and layouts of mngplay.h that released programs have compiled in.
 * A change to one of them fails the build of the tests. */
#pragma once

#include <glib.h>
#include <mngplay.h>

#define VALUE(name, value) G_STATIC_ASSERT (MNGPLAY_##name == (value))
#define FIELD(type, name, offset) \
  G_STATIC_ASSERT (sizeof (void *) != 8 || offsetof (type, name) == (offset))

VALUE (OK, 0);
VALUE (END, 1);
VALUE (NEED_DATA, 2);
VALUE (FAILED, -1);
VALUE (MISUSE, -2);
VALUE (OPTION_PIXEL_FORMAT, 1);
VALUE (OPTION_LOOP_COUNT, 2);
VALUE (OPTION_THREADS, 3);
VALUE (OPTION_MAX_MEMORY, 4);
VALUE (OPTION_DISPOSE, 5);
VALUE (OPTION_BACKGROUND, 6);
VALUE (OPTION_BACKGROUND_COLOR, 7);
VALUE (OPTION_COLOR_MANAGEMENT, 8);
VALUE (PIXEL_FORMAT_RGBA, 0);
VALUE (PIXEL_FORMAT_BGRA, 1);
VALUE (PIXEL_FORMAT_RGB, 2);
VALUE (PIXEL_FORMAT_RGBA64, 3);
VALUE (DISPOSE_AUTO, 0);
VALUE (DISPOSE_FILE, 1);
VALUE (DISPOSE_BACKGROUND, 2);
VALUE (BACKGROUND_TRANSPARENT, 0);
VALUE (BACKGROUND_FILE, 1);
VALUE (BACKGROUND_COLOR, 2);
VALUE (FILE_TYPE_MNG, 0);
VALUE (FILE_TYPE_JNG, 1);
VALUE (FILE_TYPE_PNG, 2);
VALUE (FILE_TYPE_PNF, 3);
VALUE (PROBLEM_NOT_MNG, 1);
VALUE (PROBLEM_TRUNCATED, 2);
VALUE (PROBLEM_DAMAGED, 3);
VALUE (PROBLEM_UNSUPPORTED, 4);
VALUE (PROBLEM_LIMIT, 5);
VALUE (PROBLEM_MEMORY, 6);
VALUE (PROBLEM_READ, 7);
VALUE (PROBLEM_SIZE, 8);
VALUE (EFFECT_NONE, 0);
VALUE (EFFECT_SKIPPED, 1);
VALUE (EFFECT_FAILED, 2);

FIELD (MngplayFacts, file_type, 0);
FIELD (MngplayFacts, width, 4);
FIELD (MngplayFacts, height, 8);
FIELD (MngplayFacts, play_count, 12);
FIELD (MngplayFacts, n_frames, 16);
FIELD (MngplayFacts, duration, 24);
FIELD (MngplayFrame, pixels, 0);
FIELD (MngplayFrame, stride, 8);
FIELD (MngplayFrame, width, 16);
FIELD (MngplayFrame, height, 20);
FIELD (MngplayFrame, number, 24);
FIELD (MngplayFrame, time, 32);
FIELD (MngplayFrame, duration, 40);
FIELD (MngplayFrame, changed_x, 48);
FIELD (MngplayFrame, changed_y, 52);
FIELD (MngplayFrame, changed_width, 56);
FIELD (MngplayFrame, changed_height, 60);
FIELD (MngplayFrame, aspect_num, 64);
FIELD (MngplayFrame, aspect_den, 68);
FIELD (MngplayProblem, code, 0);
FIELD (MngplayProblem, effect, 4);
FIELD (MngplayProblem, offset, 8);
FIELD (MngplayProblem, chunk, 16);
FIELD (MngplayProblem, text, 24);
