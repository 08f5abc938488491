/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/intake.h"

#define MIB (G_GUINT64_CONSTANT (1) << 20)
#define PIECE 4096

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (MngIntake, mng_intake_clear)

/* A source that does as it is asked, and counts that. */
typedef struct
{
  guint64 size;
  MngFeedTraits traits;
  guint n_seeks;
  guint64 n_sent;
  MngProblem problem;
} Source;

static void
send_piece (MngIntake *intake, Source *source)
{
  gsize size = MIN (PIECE, source->size - intake->held.end);
  g_autoptr (GBytes) piece = g_bytes_new_take (g_malloc0 (size), size);

  source->n_sent += size;
  if (size > 0)
    mng_intake_append (intake, piece);
  else
    mng_intake_note_end (intake);
}

/* Reads one byte. MNG_STOPPED if the intake gives up. */
static MngStatus
fetch (MngIntake *intake, Source *source, guint64 offset, guint64 later)
{
  for (;;) {
    switch (mng_intake_request (
        intake, offset, 1, (MngKeep){ offset, later }, &source->problem)) {
      case MNG_INTAKE_READ:
        return mng_intake_check (intake, offset, 1);
      case MNG_INTAKE_ASK:
        mng_intake_set_traits (intake, source->traits);
        break;
      case MNG_INTAKE_SEEK:
        source->n_seeks++;
        mng_intake_note_seek (intake, TRUE);
        break;
      case MNG_INTAKE_WAIT:
        while (!mng_intake_is_ahead (intake) && !mng_intake_has_ended (intake))
          send_piece (intake, source);
        mng_intake_end_wait (intake);
        break;
      case MNG_INTAKE_FAIL:
        return MNG_STOPPED;
    }
  }
}

static void
open_intake (MngIntake *intake, Source *source)
{
  mng_intake_init (intake);
  g_assert_cmpint (fetch (intake, source, 0, 0), ==, MNG_OK);
}

static void
test_far_reads_seek_and_near_ones_do_not (void)
{
  Source source = { .size = 100 * MIB, .traits = { .can_seek = TRUE } };
  g_auto (MngIntake) intake;

  open_intake (&intake, &source);
  g_assert_cmpuint (source.n_sent, ==, PIECE);
  g_assert_cmpint (fetch (&intake, &source, MIB, MIB), ==, MNG_OK);
  g_assert_cmpint (fetch (&intake, &source, 10, 10), ==, MNG_OK);
  g_assert_cmpuint (source.n_seeks, ==, 0);
  g_assert_cmpint (fetch (&intake, &source, 90 * MIB, 0), ==, MNG_OK);
  g_assert_cmpint (fetch (&intake, &source, 10, 10), ==, MNG_OK);
  g_assert_cmpuint (source.n_seeks, ==, 2);
  g_assert_cmpuint (source.n_sent, ==, MIB + (guint64) 3 * PIECE);
}

static void
test_pipe_keeps_only_what_is_needed (void)
{
  Source source = { .size = 12 * MIB };
  g_auto (MngIntake) intake;

  open_intake (&intake, &source);
  g_assert_cmpint (fetch (&intake, &source, 10 * MIB, 5 * MIB), ==, MNG_OK);
  g_assert_cmpint (fetch (&intake, &source, 5 * MIB, 5 * MIB), ==, MNG_OK);
  g_assert_cmpint (fetch (&intake, &source, 12 * MIB, 5 * MIB), ==, MNG_END);
  g_assert_cmpint (fetch (&intake, &source, 0, 0), ==, MNG_STOPPED);
  g_assert_cmpint (source.problem.kind, ==, MNG_PROBLEM_LIMIT);
}

static void
test_stalled_source_needs_a_seek (void)
{
  for (gboolean can_seek = FALSE; can_seek <= TRUE; can_seek++) {
    Source source = { .size = MIB, .traits = { .can_seek = can_seek } };
    g_auto (MngIntake) intake;

    open_intake (&intake, &source);
    mng_intake_note_stall (&intake);
    g_assert_cmpint (fetch (&intake, &source, PIECE, 0), ==,
        can_seek ? MNG_OK : MNG_STOPPED);
    g_assert_cmpuint (source.n_seeks, ==, can_seek);
  }
}

static void
test_what_follows_a_file (void)
{
  Source source = { .size = PIECE, .traits = { .can_seek = TRUE } };
  g_auto (MngIntake) intake;

  open_intake (&intake, &source);
  g_assert_cmpint (mng_intake_get_sequel (&intake, 9, 0), ==, MNG_SEQUEL_BYTES);
  g_assert_cmpint (
      mng_intake_get_sequel (&intake, PIECE, MIB), ==, MNG_SEQUEL_BYTES);
  /* Another stream may still come. */
  g_assert_cmpint (
      mng_intake_get_sequel (&intake, PIECE, PIECE), ==, MNG_SEQUEL_UNKNOWN);
  g_assert_true (mng_intake_note_new_stream (&intake));
  g_assert_cmpint (
      mng_intake_get_sequel (&intake, PIECE, MIB), ==, MNG_SEQUEL_STREAM);
  /* A seek would reach that one. */
  mng_intake_set_traits (&intake, source.traits);
  g_assert_false (intake.traits.can_seek);

  mng_intake_reset (&intake);
  g_assert_false (mng_intake_note_new_stream (&intake));
  g_assert_cmpint (fetch (&intake, &source, PIECE, 0), ==, MNG_END);
  g_assert_cmpint (
      mng_intake_get_sequel (&intake, PIECE, 0), ==, MNG_SEQUEL_NONE);
}

static void
send_stamped (MngIntake *intake, const char *bytes, guint64 time, char note)
{
  g_autoptr (GBytes) piece = g_bytes_new_static (bytes, 8);

  mng_intake_stamp (intake, piece, time, MNG_TIME_NONE, &note, 1);
  mng_intake_append (intake, piece);
}

static void
test_only_files_keep_their_stamps (void)
{
  const char *signature = "\211PNG\r\n\032\n";
  g_auto (MngIntake) intake;
  gconstpointer note;

  mng_intake_init (&intake);
  send_stamped (&intake, signature, 100, 'a');
  send_stamped (&intake, "the rest", 200, 'b');
  send_stamped (&intake, signature, MNG_TIME_NONE, 'c');
  send_stamped (&intake, signature, 400, 'd');
  g_assert_cmpuint (mng_intake_get_stamp (&intake, 0, &note).time, ==, 100);
  g_assert_cmpmem (note, 1, "a", 1);
  g_assert_cmpuint (mng_intake_get_stamp (&intake, 24, &note).time, ==, 400);
  g_assert_cmpmem (note, 1, "d", 1);
  for (guint64 offset = 8; offset <= 16; offset += 8) {
    g_assert_cmpuint (
        mng_intake_get_stamp (&intake, offset, &note).time, ==, MNG_TIME_NONE);
    g_assert_null (note);
  }
  mng_intake_reset (&intake);
  g_assert_cmpuint (
      mng_intake_get_stamp (&intake, 0, &note).time, ==, MNG_TIME_NONE);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/intake/seeks", test_far_reads_seek_and_near_ones_do_not);
  g_test_add_func ("/intake/pipe", test_pipe_keeps_only_what_is_needed);
  g_test_add_func ("/intake/stall", test_stalled_source_needs_a_seek);
  g_test_add_func ("/intake/sequel", test_what_follows_a_file);
  g_test_add_func ("/intake/stamps", test_only_files_keep_their_stamps);
  return g_test_run ();
}
