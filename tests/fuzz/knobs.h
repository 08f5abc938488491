/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a target plays its input. The choices lie in MHDR's nominal counts, which
 * the plugin ignores, so that every input is a file that any player takes. */
#pragma once

#include "support/play.h"

#define FUZZ_KNOBS_OFFSET 28
#define FUZZ_KNOBS_SIZE 12
#define FUZZ_MAX_FRAMES 36

/* A generator that is seeded by the knobs. Also lowers the limits on work. */
GRand *fuzz_begin (const guint8 *data, gsize size);
/* Lowers the limit on the pixels of a canvas in place of that on painting,
 * which leaves no room for a profile. It holds until the next fuzz_begin(). */
void fuzz_limit_pixels (guint64 most);

/* From 0 to before @n. */
static inline guint
fuzz_pick (GRand *rand, guint n)
{
  return (guint) g_rand_int_range (rand, 0, (gint32) n);
}

/* One of the strings. */
#define FUZZ_PICK_OF(rand, ...)                 \
  ((const gchar *[]){ __VA_ARGS__ }[fuzz_pick ( \
      rand, sizeof ((const gchar *[]){ __VA_ARGS__ }) / sizeof (gchar *))])

MngRenderSettings fuzz_pick_render_settings (GRand *rand);
TestOptions fuzz_pick_options (GRand *rand);
