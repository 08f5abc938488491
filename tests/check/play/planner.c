/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each test compares the planner's steps with a line of words:
 *
 *   7, (7)     a frame that is shown, and one that only leads up to another
 *   file, eof  the start and the end of a file
 *   at7        a seek has landed on that frame
 *   snapshot?, damage?, run, done7, failed, stopped   the other steps */

#include "play/planner.h"

#include "stream.h"

typedef struct
{
  Stream *stream;
  MngPlanner *planner;
  /* What the decoder answers. */
  guint64 resume;
  guint n_damaged; /* sync points, of those that it is asked about */
} Plan;

static Plan
plan_new (GByteArray *bytes)
{
  Stream *stream = stream_new (bytes, NULL);

  return (
      Plan){ .stream = stream, .planner = mng_planner_new (stream->cursor) };
}

static void
plan_clear (Plan *plan)
{
  mng_planner_free (plan->planner);
  stream_free (plan->stream);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Plan, plan_clear)

/* Each so many frames are whole, and the others are deltas. The whole ones
 * start a segment, so the decoder is not asked about their damage. */
static GByteArray *
make_segments (guint n_frames, guint segment)
{
  return film_new (&(Film){ n_frames, .segment = segment });
}

static void
answer (Plan *plan, const MngStep *step)
{
  if (step->kind == MNG_STEP_FRAME) {
    mng_planner_advance (plan->planner);
  } else if (step->kind == MNG_STEP_END_OF_FILE) {
    mng_planner_leave_file (plan->planner);
  } else if (step->kind == MNG_STEP_ASK_SNAPSHOT) {
    mng_planner_resume_at (plan->planner, plan->resume);
  } else if (step->kind == MNG_STEP_ASK_DAMAGE && plan->n_damaged > 0) {
    g_assert_cmpuint (step->trial->len, ==, 1);
    plan->n_damaged--;
    mng_planner_reject_sync_point (plan->planner);
  }
}

static void
describe (GString *text, const MngStep *step)
{
  static const char *const words[] = { [MNG_STEP_FILE] = "file",
    [MNG_STEP_LANDED] = "at",
    [MNG_STEP_ASK_SNAPSHOT] = "snapshot?",
    [MNG_STEP_ASK_DAMAGE] = "damage?",
    [MNG_STEP_BEGIN_RUN] = "run",
    [MNG_STEP_WINDOW_DONE] = "done",
    [MNG_STEP_END_OF_FILE] = "eof",
    [MNG_STEP_FAILED] = "failed",
    [MNG_STEP_STOPPED] = "stopped" };

  if (text->len > 0)
    g_string_append_c (text, ' ');
  if (step->kind == MNG_STEP_FRAME)
    g_string_append_printf (
        text, step->is_shown ? "%u" : "(%u)", (guint) step->frame.number);
  else
    g_string_append (text, words[step->kind]);
  if (step->kind == MNG_STEP_LANDED || step->kind == MNG_STEP_WINDOW_DONE)
    g_string_append_printf (text, "%u", (guint) step->point.number);
}

static void
expect_steps (Plan *plan, const char *wanted)
{
  g_autoptr (GString) text = g_string_new (NULL);
  const MngStep *step;

  while ((step = mng_planner_step (plan->planner))->kind != MNG_STEP_END) {
    describe (text, step);
    if (step->kind == MNG_STEP_FAILED || step->kind == MNG_STEP_STOPPED)
      break;
    answer (plan, step);
  }
  g_assert_cmpstr (text->str, ==, wanted);
}

/* The times are in milliseconds; @stop may be -1. */
static void
seek (Plan *plan, MngSeek how, guint start, gint stop)
{
  how.target.value = how.start = MS (start);
  how.stop = stop < 0 ? MNG_TIME_NONE : MS (stop);
  how.stop_number = how.stop_number ? how.stop_number : MNG_NO_FRAME;
  mng_planner_seek (plan->planner, &how);
}

static const MngSeek forward = { 0 }, reverse = { .reverse = TRUE };

static void
test_straight_play (void)
{
  g_auto (Plan) plan =
      plan_new (stream_join (stream_make_film (3), stream_make_film (2)));

  expect_steps (&plan, "file 0 1 2 eof file 3 4 eof");
  expect_steps (&plan, "");
  seek (&plan, forward, 0, -1);
  expect_steps (&plan, "file at0 0 1 2 eof file 3 4 eof");
}

static void
test_frame_comes_until_it_is_taken (void)
{
  g_auto (Plan) plan = plan_new (stream_make_film (2));

  mng_planner_step (plan.planner);
  for (guint i = 0; i < 3; i++)
    g_assert_cmpint (mng_planner_step (plan.planner)->kind, ==, MNG_STEP_FRAME);
  expect_steps (&plan, "0 1 eof");
}

static void
test_seek_leads_up_from_a_sync_point (void)
{
  g_auto (Plan) plan = plan_new (make_segments (12, 4));

  seek (&plan, forward, 650, 850);
  expect_steps (&plan, "file at6 (4) (5) 6 7 8");
  seek (&plan, (MngSeek){ .target.snap = MNG_SNAP_BEFORE }, 650, 600);
  expect_steps (&plan, "at4 4 5");
  seek (&plan, (MngSeek){ .stop_number = 3 }, 100, -1);
  expect_steps (&plan, "at1 (0) 1 2");
  mng_planner_jump (plan.planner, 2);
  expect_steps (&plan, "at2 (0) (1) 2");
  seek (&plan, forward, 5000, -1);
  expect_steps (&plan, "at12 eof");
}

static void
test_empty_range_has_one_frame (void)
{
  g_auto (Plan) plan = plan_new (make_segments (12, 4));

  seek (&plan, forward, 400, 400);
  expect_steps (&plan, "file at4 4");
}

static void
test_snapshot_shortens_the_way (void)
{
  g_auto (Plan) plan = plan_new (make_segments (50, 50));

  plan.resume = 38;
  seek (&plan, forward, 4000, 4100);
  expect_steps (&plan, "file at40 snapshot? (38) (39) 40");
  /* It is not worth asking so near a sync point. */
  seek (&plan, forward, 200, 300);
  expect_steps (&plan, "at2 (0) (1) 2");
}

/* The steps back double, so that a long run of damage is soon passed. */
static void
test_damaged_sync_points_are_passed (void)
{
  g_auto (Plan) plan = plan_new (stream_make_film (12));

  seek (&plan, forward, 900, 1000);
  expect_steps (&plan, "file at9 damage? 9");
  plan.n_damaged = 2;
  seek (&plan, forward, 900, 1000);
  expect_steps (&plan, "at9 damage? damage? damage? (6) (7) (8) 9");
  plan.n_damaged = 99;
  seek (&plan, forward, 200, 300);
  expect_steps (&plan, "at2 damage? damage? (0) (1) 2");
}

static void
test_key_units (void)
{
  g_auto (Plan) plan = plan_new (make_segments (10, 4));

  seek (&plan, (MngSeek){ .key_units = TRUE }, 0, -1);
  expect_steps (&plan, "file at0 0 4 8 eof");
  seek (&plan, (MngSeek){ .key_units = TRUE, .reverse = TRUE }, 0, -1);
  expect_steps (&plan, "at10 run 8 done8 run 4 done4 run 0 done0");
}

/* A frame has 60 bytes, and a window takes an eighth of the memory. */
static void
limit_window (Plan *plan, guint64 n_frames)
{
  mng_planner_set_memory (plan->planner, n_frames * 60 * 8);
}

static void
test_reverse_windows (void)
{
  g_auto (Plan) plan = plan_new (make_segments (10, 8));

  limit_window (&plan, 4);
  seek (&plan, reverse, 0, -1);
  expect_steps (&plan,
      "file at10 run 8 9 done8 run snapshot? (0) (1) (2) (3) 4 5 6 7 done4 "
      "run 0 1 2 3 done0");
  plan.resume = 4;
  seek (&plan, reverse, 500, 650);
  expect_steps (&plan, "at7 run snapshot? 4 5 6 done4");
}

static void
test_reverse_across_files (void)
{
  g_auto (Plan) plan =
      plan_new (stream_join (make_segments (3, 3), make_segments (2, 2)));

  seek (&plan, reverse, 0, -1);
  expect_steps (&plan, "file file at5 run 3 4 done3 file run 0 1 2 done0");
}

/* The decoder gathers a run before it paints it. */
static void
test_long_way_is_cut_into_runs (void)
{
  g_auto (Plan) plan = plan_new (make_segments (200, 200));
  guint run = 0, n_frames = 0;
  const MngStep *step;

  limit_window (&plan, 1);
  seek (&plan, reverse, 19900, -1);
  while ((step = mng_planner_step (plan.planner))->kind != MNG_STEP_END) {
    run = step->kind == MNG_STEP_FRAME ? run + 1 : 0;
    n_frames += step->kind == MNG_STEP_FRAME;
    g_assert_cmpuint (run, <=, 64);
    answer (&plan, step);
  }
  g_assert_cmpuint (n_frames, ==, 200);
}

static void
test_damage_beyond_the_stop_does_no_harm (void)
{
  GByteArray *bytes = stream_make_film (3);
  const guint mend_size = 12;
  g_auto (Plan) plan = plan_new (bytes);

  test_chunk (
      g_byte_array_set_size (bytes, bytes->len - mend_size), "XXXX", "");
  expect_steps (&plan, "file 0 1 2 failed");
  seek (&plan, forward, 0, 300);
  expect_steps (&plan, "at0 0 1 2");
}

static void
test_file_that_has_shrunk (void)
{
  g_auto (Plan) plan = plan_new (make_segments (12, 4));

  seek (&plan, forward, 0, 100);
  expect_steps (&plan, "file at0 0");
  g_byte_array_set_size (plan.stream->bytes, plan.stream->bytes->len / 3);
  seek (&plan, forward, 900, -1);
  expect_steps (&plan, "failed");
}

/* Whichever step the input stops in, the plan goes on as if it had not. */
static void
test_stops_change_nothing (void)
{
  const char *wanted = "file file at4 damage? 4 5 eof";
  g_auto (Plan) plan =
      plan_new (stream_join (stream_make_film (3), stream_make_film (3)));
  g_autoptr (GString) text = g_string_new (NULL);
  guint n_stops = 0;
  const MngStep *step;

  seek (&plan, forward, 400, -1);
  plan.stream->is_stopped = TRUE;
  while ((step = mng_planner_step (plan.planner))->kind != MNG_STEP_END) {
    plan.stream->is_stopped = step->kind != MNG_STEP_STOPPED;
    n_stops += step->kind == MNG_STEP_STOPPED;
    if (step->kind != MNG_STEP_STOPPED)
      describe (text, step);
    answer (&plan, step);
  }
  g_assert_cmpstr (text->str, ==, wanted);
  g_assert_cmpuint (n_stops, >=, 6);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/planner/straight", test_straight_play);
  g_test_add_func ("/planner/repeats", test_frame_comes_until_it_is_taken);
  g_test_add_func ("/planner/seek", test_seek_leads_up_from_a_sync_point);
  g_test_add_func ("/planner/empty-range", test_empty_range_has_one_frame);
  g_test_add_func ("/planner/snapshot", test_snapshot_shortens_the_way);
  g_test_add_func ("/planner/damage", test_damaged_sync_points_are_passed);
  g_test_add_func ("/planner/key-units", test_key_units);
  g_test_add_func ("/planner/reverse/windows", test_reverse_windows);
  g_test_add_func ("/planner/reverse/files", test_reverse_across_files);
  g_test_add_func ("/planner/reverse/runs", test_long_way_is_cut_into_runs);
  g_test_add_func ("/planner/stop", test_damage_beyond_the_stop_does_no_harm);
  g_test_add_func ("/planner/shrunk", test_file_that_has_shrunk);
  g_test_add_func ("/planner/stopped", test_stops_change_nothing);
  return g_test_run ();
}
