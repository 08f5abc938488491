/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Marks a function of the program that the module calls. Without the mark the
 * module does not load, for an undefined symbol. */
#pragma once

#include <glib.h>

/* The prefix keeps it from replacing a function of the same name in one of the
 * many libraries that FFmpeg and GStreamer bring. */
#define SHARED(name)                                              \
  __asm__(G_STRINGIFY (__USER_LABEL_PREFIX__) "mng2video_" #name) \
      __attribute__ ((visibility ("default")))
