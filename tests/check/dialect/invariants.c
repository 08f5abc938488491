/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What must hold for every case, whatever its dialect. */

#include <string.h>

#include "dialect/cases.h"
#include "dialect/script.h"
#include "support/checks.h"

/* A source at its least helpful: bytes come one at a time, and each read frees
 * what the one before gave. */
typedef struct
{
  MngSource source;
  const GByteArray *file;
  gsize arrived;
  guint8 *given;
} Trickle;

static MngStatus
read_trickle (
    MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  Trickle *trickle = (Trickle *) source;

  g_clear_pointer (&trickle->given, g_free);
  if (offset + size > trickle->arrived)
    return trickle->arrived < trickle->file->len ? MNG_AGAIN : MNG_END;
  *data = trickle->given = g_memdup2 (trickle->file->data + offset, size);
  return MNG_OK;
}

static void
check_scan (const GByteArray *file, const TestPlay *play)
{
  TestOptions options = test_default_options ();
  g_autoptr (MngIndex) index = mng_index_new (&options.play);
  const TestFrame *last = test_frame (play, play->frames->len - 1);
  MngMemorySource memory;
  MngSummary summary;

  mng_memory_source_init (&memory, file->data, file->len);
  g_assert_true (mng_index_scan (index, &memory.source));
  mng_index_get_summary (index, &summary);
  g_assert_cmpuint (summary.end.frame, ==, play->frames->len);
  g_assert_cmpuint (mng_rate_time (summary.rate, summary.end.ticks), ==,
      last->time + last->duration);
}

static void
check_trickle (const GByteArray *file, const TestPlay *play)
{
  TestOptions options = test_default_options ();
  g_autoptr (MngIndex) index = mng_index_new (&options.play);
  MngSequencer *player = mng_sequencer_new (index);
  Trickle trickle = { .source.read = read_trickle, .file = file };
  MngTimedFrame timed;
  MngStatus status;
  guint n = 0;

  while ((status = mng_sequencer_peek (player, &trickle.source, &timed)) !=
      MNG_END) {
    g_autoptr (GBytes) chunks = NULL;
    guint8 *data;

    if (status == MNG_AGAIN) {
      trickle.arrived++;
      continue;
    }
    data = g_malloc (timed.frame->size);
    chunks = g_bytes_new_take (data, timed.frame->size);
    g_assert_cmpint (
        mng_frame_read (timed.frame, &trickle.source, data), ==, MNG_OK);
    g_assert_true (g_bytes_equal (chunks, test_frame (play, n++)->chunks));
    mng_sequencer_advance (player);
  }
  g_assert_cmpuint (n, ==, play->frames->len);
  mng_sequencer_free (player);
  g_free (trickle.given);
}

/* A cut can hide a sign or a dURa, so only the count of frames is certain. */
static void
check_cuts (const GByteArray *file, const TestPlay *whole)
{
  guint most = 0;

  for (guint size = MNG_SIGNATURE_SIZE; size < file->len; size++) {
    g_autoptr (TestPlay) play =
        test_play (&(GByteArray){ file->data, size }, NULL);

    g_assert_cmpstr (play->error.text, ==, "");
    g_assert_cmpuint (play->warnings->len, >, 0);
    g_assert_cmpuint (play->frames->len, >=, most);
    most = play->frames->len;
  }
  /* In modes 2 and 4 it is MEND that completes the last frame. */
  g_assert_cmpuint (most + (file->data[1] == 'M'), >=, whole->frames->len);
  g_assert_cmpuint (most, <=, whole->frames->len);
}

/* No rewriting may hide a bad CRC in a chunk that bears on the picture. */
static void
check_crcs (GByteArray *file)
{
  MngChunkIter iter = { file->data + MNG_SIGNATURE_SIZE,
    file->len - MNG_SIGNATURE_SIZE, MNG_SIGNATURE_SIZE };
  MngChunk chunk;

  while (mng_chunk_iter_next (&iter, &chunk) && chunk.type != MNG_MEND) {
    g_autoptr (TestPlay) play = NULL;

    file->data[iter.offset - 1] ^= 2;
    play = test_play (file, NULL);
    file->data[iter.offset - 1] ^= 2;
    /* Pixel data is checked only if it is decoded. */
    if (mng_chunk_is_critical (chunk.type) && chunk.type != MNG_IDAT &&
        chunk.type != MNG_JDAT && play->warnings->len == 0)
      g_assert_cmpint (play->error.kind, ==, MNG_PROBLEM_DAMAGED);
  }
}

static void
test_sound (gconstpointer data)
{
  const TestCase *test = data;
  TestOptions options = test_default_options ();
  g_autoptr (GByteArray) file = test_script_build (test->script);
  g_autoptr (TestPlay) play = test_play_clean (file, NULL);

  test_check_frames (play->frames, test->frames);
  check_seeks (file, play, &options, 1, test->name);
  check_remuxed (file, play, &options, test->name);
  /* Without a rate in its header, the joined file is a still. */
  if (!strstr (test->name, "no-rate"))
    check_joined (play, &options, test->name);
  check_scan (file, play);
  check_trickle (file, play);
  check_cuts (file, play);
  /* These two hold chunks that are skipped unread. */
  if (!strstr (test->script, "WHAT") && !strstr (test->name, "empty-loop"))
    check_crcs (file);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (guint n = 0; test_case (n); n++) {
    g_autofree char *path = g_strconcat ("/", test_case (n)->name, NULL);

    g_test_add_data_func (path, test_case (n), test_sound);
  }
  return g_test_run ();
}
