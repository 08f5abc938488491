/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "knobs.h"
#include "support/checks.h"
#include "support/remux.h"
#include "targets.h"

static gboolean
is_clean (const TestPlay *play)
{
  return play->warnings->len == 0 && play->error.kind == MNG_PROBLEM_NONE;
}

/* The muxer may refuse, but what it writes must show the frames of the source.
 */
static void
cut (const GByteArray *file, GRand *rand)
{
  TestOptions options = fuzz_pick_options (rand),
              plain = test_default_options ();
  g_autoptr (TestMux) mux = test_mux_new (
      &(MngMuxSettings){ .loop_count = 1, .can_seek = g_rand_boolean (rand) });
  g_autoptr (TestPlay) play = NULL;
  g_autoptr (TestPlay) copy = NULL;
  guint first;

  options.render = plain.render;
  play = test_play (file, &options);
  if (play->frames->len == 0)
    return;
  first = fuzz_pick (rand, 2) ? fuzz_pick (rand, play->frames->len) : 0;
  mux->max_frames = plain.max_frames = FUZZ_MAX_FRAMES;
  mux->source_is_pipe = g_rand_boolean (rand);
  mux->recording_size = (MngSize){ play->width, play->height };
  if (!test_mux_add_file (mux, file, &options.play,
          test_frame (play, first)->time, MNG_TIME_NONE) ||
      !test_mux_finish (mux))
    return;
  copy = test_play (mux->file, &plain);
  if (!is_clean (play) || copy->error.kind == MNG_PROBLEM_LIMIT)
    return;
  /* Past the frames that were played, the source may be damaged. */
  for (guint n = 0; n < copy->frames->len && first + n < play->frames->len;
       n++) {
    /* A tick rate past a gigahertz gives several frames one time. */
    if (test_frame (play, first + n)->duration == 0 ||
        (first > 0 && test_frame (play, first - 1)->duration == 0))
      return;
    g_assert_true (check_look_alike (
        test_frame (play, first + n)->pixels, test_frame (copy, n)->pixels));
  }
  g_assert_cmpuint (copy->frames->len, >, 0);
}

/* Buffers that no demuxer has checked: runs of chunks, and image files. */
static void
feed (const guint8 *data, gsize size, GRand *rand)
{
  g_autoptr (TestMux) mux = test_mux_new (
      &(MngMuxSettings){ .loop_count = (gint) fuzz_pick (rand, 4) - 1,
          .can_seek = g_rand_boolean (rand) });
  gsize start = MIN (size, MNG_SIGNATURE_SIZE);
  MngChunkIter iter = { data + start, size - start, start };
  gboolean ok = TRUE;

  for (MngChunk chunk; ok && mng_chunk_iter_next (&iter, &chunk);) {
    gboolean is_jpeg = chunk.type == MNG_JDAT && fuzz_pick (rand, 4) == 0;
    g_autoptr (GBytes) bytes = NULL;

    if (!is_jpeg && chunk.type != MNG_IEND && iter.left > 0)
      continue;
    bytes = is_jpeg ? g_bytes_new (chunk.data, chunk.length)
                    : g_bytes_new (data + start, iter.offset - start);
    start = iter.offset;
    ok = test_mux_add (mux,
        &(MngMuxFrame){ .data = bytes,
            .is_image = is_jpeg || data[1] != 'M' || fuzz_pick (rand, 32) == 0,
            .is_lead_in = fuzz_pick (rand, 4) == 0,
            .time = MNG_TIME_NONE,
            .duration = (guint64) g_rand_int (rand) << fuzz_pick (rand, 33),
            .time_left = MNG_TIME_NONE,
            .chapter = fuzz_pick (rand, 4) ? NULL : "name",
            .origin = { .has_frozen_objects = g_rand_boolean (rand),
                .restarts_here = g_rand_boolean (rand),
                .is_whole = TRUE } });
  }
  test_mux_finish (mux);
}

void
fuzz_mux (const guint8 *data, gsize size)
{
  g_autoptr (GRand) rand = fuzz_begin (data, size);
  g_autoptr (GByteArray) file =
      g_byte_array_new_take (g_memdup2 (data, size), size);

  cut (file, rand);
  feed (data, size, rand);
}
