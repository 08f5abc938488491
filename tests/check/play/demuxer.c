/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The commands for a file, written down as words. A frame is its number, with
 * "~" if it is a delta, "!" if it is a discontinuity, and brackets if it is
 * decode-only. Headers are left out unless they have a format. */

#include "play/demuxer.h"

#include <string.h>

#include "shelf.h"
#include "stream.h"

static const char *const words[] = {
  [MNG_COMMAND_FILE] = "file",
  [MNG_COMMAND_LANDED] = "landed",
  [MNG_COMMAND_DECODE_RUN] = "|",
  [MNG_COMMAND_WAIT] = "wait",
  [MNG_COMMAND_ANNOUNCE] = "announce",
  [MNG_COMMAND_WARN_OF_DAMAGE] = "damage",
  [MNG_COMMAND_END] = "end",
  [MNG_COMMAND_FAIL] = "fail",
  [MNG_COMMAND_BAD_FRAGMENT] = "bad-fragment",
  [MNG_COMMAND_MISSING_PART] = "missing-part",
  [MNG_COMMAND_INTERRUPTED] = "interrupted",
  [MNG_COMMAND_STOPPED] = "stopped",
};

typedef struct
{
  Shelf *shelf;
  MngSeries *series;
  MngActions actions;
  MngDemuxer *demuxer;
  gint ending;
  gboolean has_viewer;
  GString *text;
} Run;

static MngDemuxSettings
get_defaults (void)
{
  return (MngDemuxSettings){ .play = mng_play_settings_default (),
    .display_aspect = { 0, 1 } };
}

/* Takes @file. */
static Run *
run_new (GByteArray *file, MngDemuxSettings settings)
{
  Run *self = g_new (Run, 1);

  *self = (Run){ shelf_new (file), mng_series_new (&settings.play),
    .text = g_string_new (NULL) };
  mng_actions_init (&self->actions);
  self->demuxer = mng_demuxer_new (
      &settings, self->series, &self->shelf->base, &self->actions);
  return self;
}

static void
run_free (Run *self)
{
  mng_demuxer_free (self->demuxer);
  mng_actions_clear (&self->actions);
  mng_series_unref (self->series);
  shelf_free (self->shelf);
  g_string_free (self->text, TRUE);
  g_free (self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Run, run_free)

static void
take_frame (Run *self, const MngDemuxFrame *frame)
{
  g_string_append_printf (self->text, "%s%u%s%s%s ",
      frame->is_decode_only ? "[" : "", (guint) frame->start.number,
      frame->is_delta ? "~" : "", frame->is_discont ? "!" : "",
      frame->is_decode_only ? "]" : "");
  mng_demuxer_advance (self->demuxer,
      frame->is_shown
          ? &(MngShowing){ frame->start.time, frame->end.time, .speed = 1 }
          : NULL);
}

/* FALSE if the play has ended, or waits. */
static gboolean
obey (Run *self, const MngCommand *command)
{
  if (words[command->kind])
    g_string_append_printf (self->text, "%s ", words[command->kind]);
  if (command->kind == MNG_COMMAND_HEADERS &&
      mng_demuxer_get_headers (self->demuxer, 0, FALSE).format)
    g_string_append (self->text, "format ");
  if (command->kind == MNG_COMMAND_FRAME)
    take_frame (self, command->frame);
  if (command->kind == MNG_COMMAND_ASK_TIME)
    mng_demuxer_tell_time (self->demuxer, MS (5000));
  if (command->kind == MNG_COMMAND_ASK_VIEWER)
    mng_demuxer_tell_viewer (self->demuxer, self->has_viewer);
  return command->kind < MNG_COMMAND_END && command->kind != MNG_COMMAND_WAIT;
}

/* Plays until there are as many words as @expected has, or the play ends. */
static void
expect (Run *self, const char *expected)
{
  gboolean goes_on = TRUE;
  MngCommand command;

  g_string_truncate (self->text, 0);
  while (goes_on && self->text->len < strlen (expected)) {
    if (mng_demuxer_get_command (self->demuxer, &command))
      goes_on = obey (self, &command);
    else
      mng_demuxer_plan (self->demuxer, &self->ending);
  }
  g_assert_cmpstr (g_strchomp (self->text->str), ==, expected);
}

static void
seek (Run *self, guint64 time, gboolean flush)
{
  mng_demuxer_seek (self->demuxer,
      &(MngSeek){ .target.value = time,
          .start = time,
          .stop = MNG_TIME_NONE,
          .stop_number = MNG_NO_FRAME },
      flush);
}

static void
test_flags (void)
{
  g_autoptr (Run) run = run_new (
      film_new (&(Film){ .n_frames = 4, .segment = 2 }), get_defaults ());

  expect (run, "file format 0! 1~ 2 3~ end");
  seek (run, MS (300), FALSE);
  expect (run, "landed 2! 3~ end");
  seek (run, 0, TRUE);
  expect (run, "landed format 0! 1~");
}

static void
test_reverse (void)
{
  g_autoptr (Run) run = run_new (stream_make_film (3), get_defaults ());

  mng_demuxer_seek (run->demuxer,
      &(MngSeek){
          .reverse = TRUE, .stop = MS (200), .stop_number = MNG_NO_FRAME },
      TRUE);
  expect (run, "file landed format | 0~ 1~ | end");
}

/* As from the handler of a message about the headers. */
static void
test_seek_drops_the_rest_of_a_step (void)
{
  g_autoptr (Run) run = run_new (stream_make_film (3), get_defaults ());

  expect (run, "file format");
  seek (run, MS (200), FALSE);
  expect (run, "landed 2! end");
}

static void
expect_ending (gint loop_count, MngEnding ending, const char *expected)
{
  MngDemuxSettings settings = get_defaults ();
  g_autoptr (Run) run = NULL;

  settings.play.loop_count = loop_count;
  run = run_new (stream_make_film (2), settings);
  expect (run, "file format 0!");
  run->ending = ending;
  expect (run, expected);
}

static void
test_endings (void)
{
  expect_ending (2, MNG_ENDING_NOW, "end");
  expect_ending (2, MNG_ENDING_REPEATS, "1 end");
  expect_ending (2, MNG_ENDING_ENDLESS, "1 2 3 end");
  expect_ending (MNG_LOOP_FOREVER, MNG_ENDING_ENDLESS, "1 end");
  expect_ending (MNG_LOOP_FOREVER, MNG_ENDING_NONE, "1 2 3 4 5");
}

/* A file that the application has cut short is not damaged. */
static void
test_truncation (void)
{
  for (MngEnding ending = 0; ending <= MNG_ENDING_REPEATS; ending++) {
    GByteArray *file = stream_make_film (2);
    g_autoptr (Run) run =
        run_new (g_byte_array_set_size (file, file->len - 30), get_defaults ());

    expect (run, "file format 0!");
    run->ending = ending;
    expect (run, ending == MNG_ENDING_NONE ? "damage end" : "end");
  }
}

static void
expect_wait (MngInteractive interactive, gboolean has_viewer, MngEnding ending,
    const char *expected)
{
  static const Film film = { 0 };
  GByteArray *file = film_begin (&film);
  MngDemuxSettings settings = get_defaults ();
  g_autoptr (Run) run = NULL;

  /* The user ends this frame, which has no timeout. */
  test_chunk (file, "FRAM", "bbbbbbww", 1, 0, 1, 5, 0, 0, 1, G_MAXINT32);
  film_add (file, &film, 0);
  test_chunk (file, "FRAM", "");
  film_add (file, &film, 1);
  settings.interactive = interactive;
  run = run_new (film_end (file), settings);
  run->has_viewer = has_viewer;
  run->ending = ending;
  expect (run, "file format 0!");
  expect (run, expected);
}

static void
test_waits (void)
{
  expect_wait (MNG_INTERACTIVE_AUTO, TRUE, MNG_ENDING_NONE, "announce wait");
  expect_wait (MNG_INTERACTIVE_AUTO, FALSE, MNG_ENDING_NONE, "1 end");
  expect_wait (MNG_INTERACTIVE_NEVER, TRUE, MNG_ENDING_NONE, "1 end");
  expect_wait (MNG_INTERACTIVE_ALWAYS, FALSE, MNG_ENDING_NONE, "announce wait");
  expect_wait (MNG_INTERACTIVE_ALWAYS, TRUE, MNG_ENDING_ENDLESS, "end");
}

static void
expect_fragment (const char *fragment, const char *expected)
{
  MngDemuxSettings settings = get_defaults ();
  g_autoptr (Run) run = NULL;

  settings.play.fragment = mng_fragment_parse (fragment);
  run = run_new (film_new (&(Film){ .n_frames = 2, .segment = 2 }), settings);
  expect (run, expected);
}

static void
test_fragments (void)
{
  /* The second frame is a delta on the first, which takes no time. */
  expect_fragment ("frames(1-1)", "file landed format [0!] 0~ end");
  expect_fragment ("frames(2-", "bad-fragment");
  expect_fragment ("nothing", "file landed missing-part");
}

static void
test_input_stops (void)
{
  g_autoptr (Run) run = run_new (stream_make_film (3), get_defaults ());

  expect (run, "file format 0!");
  run->shelf->is_interrupted = TRUE;
  expect (run, "interrupted");
  run->shelf->is_interrupted = FALSE;
  mng_fetch_input_clear (&run->shelf->base);
  run->shelf->is_stopped = TRUE;
  expect (run, "stopped");
  run->shelf->is_stopped = FALSE;
  run->shelf->lacks_memory = TRUE;
  expect (run, "fail");
  run->shelf->lacks_memory = FALSE;
  expect (run, "1 2 end");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/demuxer/flags", test_flags);
  g_test_add_func ("/demuxer/reverse", test_reverse);
  g_test_add_func ("/demuxer/seek-in-step", test_seek_drops_the_rest_of_a_step);
  g_test_add_func ("/demuxer/endings", test_endings);
  g_test_add_func ("/demuxer/truncation", test_truncation);
  g_test_add_func ("/demuxer/waits", test_waits);
  g_test_add_func ("/demuxer/fragments", test_fragments);
  g_test_add_func ("/demuxer/input", test_input_stops);
  return g_test_run ();
}
