/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "knobs.h"
#include "targets.h"

static gboolean
is_clean (const TestPlay *play)
{
  return play->warnings->len == 0 && play->error.kind == MNG_PROBLEM_NONE;
}

/* A limit may end one of the two sooner. */
static void
compare (const TestPlay *play, guint first, const TestPlay *other)
{
  for (guint n = 0; n < other->frames->len && first + n < play->frames->len;
       n++) {
    const TestFrame *a = test_frame (play, first + n),
                    *b = test_frame (other, n);

    g_assert_cmpuint (a->time, ==, b->time);
    g_assert_cmpuint (a->duration, ==, b->duration);
    g_assert_true (g_bytes_equal (a->pixels, b->pixels));
  }
}

static void
check_threads (const GByteArray *file, TestOptions options,
    const TestPlay *play, GRand *rand)
{
  g_autoptr (TestPlay) threaded = NULL;

  options.n_threads = 2 + fuzz_pick (rand, 3);
  threaded = test_play (file, &options);
  compare (play, 0, threaded);
  if (play->error.kind != MNG_PROBLEM_LIMIT)
    g_assert_cmpuint (threaded->frames->len, ==, play->frames->len);
}

static void
check_seek (const GByteArray *file, TestOptions options, const TestPlay *play,
    GRand *rand)
{
  guint first = fuzz_pick (rand, play->frames->len);
  MngSeekTarget target = { .by_frame = TRUE, .value = first };
  g_autoptr (TestPlay) sought = NULL;

  options.seek = &target;
  options.max_frames = MIN (play->frames->len - first, 4);
  sought = test_play (file, &options);
  /* A damaged image lets the frame before a sync point show through. */
  if (!is_clean (play) || sought->error.kind == MNG_PROBLEM_LIMIT)
    return;
  g_assert_cmpstr (sought->error.text, ==, "");
  g_assert_cmpuint (sought->frames->len, ==, options.max_frames);
  compare (play, first, sought);
}

static void
check_reverse (const GByteArray *file, TestOptions options,
    const TestPlay *play, GRand *rand)
{
  g_autoptr (TestPlay) reversed = NULL;

  options.reverse_window = 1u << fuzz_pick (rand, 4);
  options.max_frames = play->frames->len;
  reversed = test_play (file, &options);
  if (!is_clean (play) || reversed->error.kind == MNG_PROBLEM_LIMIT)
    return;
  g_assert_cmpstr (reversed->error.text, ==, "");
  g_assert_cmpuint (reversed->frames->len, ==, play->frames->len);
  compare (play, 0, reversed);
}

void
fuzz_play (const guint8 *data, gsize size)
{
  g_autoptr (GRand) rand = fuzz_begin (data, size);
  g_autoptr (GByteArray) file =
      g_byte_array_new_take (g_memdup2 (data, size), size);
  TestOptions options = fuzz_pick_options (rand);
  g_autoptr (TestPlay) play = test_play (file, &options);

  /* The decoder must take whatever the demuxer has let through. */
  g_assert_false (g_str_has_prefix (play->error.text, "a buffer does not"));
  if (fuzz_pick (rand, 3) == 0)
    check_threads (file, options, play, rand);
  else if (play->frames->len > 1 && fuzz_pick (rand, 2))
    check_reverse (file, options, play, rand);
  else if (play->frames->len > 1)
    check_seek (file, options, play, rand);
}
