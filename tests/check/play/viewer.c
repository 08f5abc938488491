/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The rules of docs/interaction.md, on a clock that is only a number. It jumps
 * to the end of each wait, or to the next thing that the user does. A frame
 * gets 80 ms to reach the display. */

#include "play/viewer.h"

#include <string.h>

#include "play/planner.h"
#include "stream.h"

#define FOREVER 0x7fffffff
#define USER 2
#define SIGNAL 3

static const Film film = { .width = 12, .height = 12, .ticks = 10 };

/* A list of them ends with a time of 0. */
typedef struct
{
  guint time; /* in milliseconds */
  guint32 signal;
  const char *key;
  MngEventType pointer;
  gdouble x, y;
} Deed;

typedef struct
{
  Stream *stream;
  MngPlanner *planner;
  MngViewer *viewer;
  MngActions actions;
  gboolean is_watched;
  const Deed *deeds;
  guint64 now;
  guint64 due; /* when the next frame is shown */
  GString *text;
} Screening;

/* FALSE if the wait has no end. */
static gboolean
wait_until (Screening *self, guint64 time)
{
  const Deed *deed = self->deeds;

  if (deed->time == 0 || MS (deed->time) > time) {
    self->now = time;
    return time != MNG_TIME_NONE;
  }
  self->now = MAX (self->now, MS (deed->time));
  self->deeds++;
  if (deed->pointer)
    mng_actions_add_pointer (&self->actions, deed->pointer, deed->x, deed->y);
  else if (deed->key)
    mng_actions_add_input (&self->actions, deed->key, self->now);
  else
    mng_actions_add (
        &self->actions, &(MngAction){ deed->signal, FALSE, self->now });
  return TRUE;
}

static gboolean
obey (Screening *self, const MngVerdict *verdict)
{
  switch (verdict->kind) {
    case MNG_VERDICT_ASK:
      mng_viewer_answer (self->viewer, self->is_watched);
      break;
    case MNG_VERDICT_WAIT:
      g_assert_cmpuint (verdict->running_time, >, self->now);
      return wait_until (self, verdict->running_time);
    case MNG_VERDICT_ANNOUNCE:
      g_string_append_printf (self->text, "%s ", verdict->wait.reason);
      break;
    case MNG_VERDICT_RESUME:
      self->due = verdict->running_time;
      break;
    case MNG_VERDICT_SKIP:
      mng_planner_advance (self->planner);
      break;
    case MNG_VERDICT_JUMP:
      mng_planner_jump (self->planner, verdict->number);
      self->due = verdict->running_time == MNG_TIME_NONE
          ? self->now
          : verdict->running_time;
      break;
    case MNG_VERDICT_WARN:
      g_string_append (self->text, "warning ");
      break;
    default:
      break;
  }
  return TRUE;
}

/* The film's frames are told apart by a text that precedes each. */
static void
add_frame (GByteArray *file, guint n)
{
  test_chunk (file, "tEXt", "zb", "Frame", 'A' + n);
  film_add (file, &film, n);
}

static char
get_letter (Screening *self, const MngFrame *frame)
{
  g_autofree char *chunks = g_malloc (frame->size);
  char letter = '?';

  mng_frame_read (frame, &mng_cursor_get_source (self->stream->cursor)->source,
      (guint8 *) chunks);
  for (gsize i = 0; i + sizeof "Frame" < frame->size; i++) {
    if (memcmp (chunks + i, "Frame", sizeof "Frame") == 0)
      letter = chunks[i + sizeof "Frame"];
  }
  return letter;
}

static void
show (Screening *self, const MngTimedFrame *timed)
{
  g_string_append_printf (self->text, "%c@%u ", get_letter (self, timed->frame),
      (guint) (self->due / MS (1)));
  mng_viewer_note_shown (self->viewer, timed,
      &(MngShowing){
          self->due, self->due + timed->duration, 1, timed->frame->canvas });
  self->due += timed->duration;
}

/* FALSE at the end, or in a wait that has none. */
static gboolean
take_step (Screening *self)
{
  const MngStep *step = mng_planner_step (self->planner);
  const MngTimedFrame *next =
      step->kind == MNG_STEP_FRAME ? &step->frame : NULL;
  MngVerdict verdict;

  if (!next && step->kind != MNG_STEP_END_OF_FILE)
    return step->kind != MNG_STEP_END;
  verdict = mng_viewer_consult (self->viewer, next, self->now);
  if (verdict.kind != MNG_VERDICT_PLAY)
    return obey (self, &verdict);
  if (step->is_shown && next)
    show (self, next);
  if (next)
    mng_planner_advance (self->planner);
  else
    mng_planner_leave_file (self->planner);
  return TRUE;
}

/* Takes @file. Gives each frame as "letter@milliseconds", and the reason of
 * each wait that is announced. @deeds is NULL if nobody watches. */
static char *
screen (GByteArray *file, const Deed *deeds)
{
  g_autoptr (Stream) stream = stream_new (film_end (file), NULL);
  Screening self = { .stream = stream,
    .planner = mng_planner_new (stream->cursor),
    .is_watched = deeds != NULL,
    .deeds = deeds,
    .text = g_string_new (NULL) };

  mng_actions_init (&self.actions);
  self.viewer = mng_viewer_new (stream->cursor, &self.actions);
  while (take_step (&self))
    continue;
  mng_viewer_free (self.viewer);
  mng_actions_clear (&self.actions);
  mng_planner_free (self.planner);
  return g_strchomp (g_string_free (self.text, FALSE));
}

#define expect(file, wanted, ...)                                         \
  G_STMT_START                                                            \
  {                                                                       \
    g_autofree char *text = screen (file, (const Deed[]){ __VA_ARGS__ }); \
    g_assert_cmpstr (text, ==, wanted);                                   \
  }                                                                       \
  G_STMT_END

#define NO_MORE \
  {             \
    0           \
  }

/* Frame B waits for the key x or for signal 2000. Times are in tenths. */
static GByteArray *
write_wait (guint32 delay, guint condition, guint32 timeout)
{
  GByteArray *file = film_begin (&film);

  add_frame (file, 0);
  test_chunk (file, "FRAM", "bbbbbbwwww", 1, 0, 1, 2 * condition + 1, 0, 1,
      delay, timeout, 'x', 2000);
  add_frame (file, 1);
  test_chunk (file, "FRAM", "");
  add_frame (file, 2);
  return file;
}

static void
test_frame_waits (void)
{
  expect (write_wait (2, USER, FOREVER), "A@0 B@100 frame", NO_MORE);
  expect (write_wait (2, USER, FOREVER), "A@0 B@100 frame C@5080",
      { .time = 5000, .key = "a" }, NO_MORE);
  expect (write_wait (FOREVER, 0, 0), "A@0 B@100 frame C@30080",
      { .time = 30000, .signal = 7 }, NO_MORE);
}

/* It stays at least for the smaller of its delay and its timeout, and at most
 * for the greater. */
static void
test_bounds_of_a_wait (void)
{
  for (guint i = 0; i < 2; i++) {
    guint32 delay = i ? 30 : 10, timeout = i ? 10 : 30;

    expect (
        write_wait (delay, USER, timeout), "A@0 B@100 frame C@3100", NO_MORE);
    expect (write_wait (delay, USER, timeout), "A@0 B@100 C@1100",
        { .time = 150, .key = "a" }, NO_MORE);
    expect (write_wait (delay, USER, timeout), "A@0 B@100 frame C@2080",
        { .time = 2000, .key = "a" }, NO_MORE);
  }
}

static void
test_earlier_key_does_not_count (void)
{
  expect (write_wait (2, USER, FOREVER), "A@0 B@100 frame",
      { .time = 99, .key = "a" }, NO_MORE);
}

static void
test_only_listed_signals_count (void)
{
  expect (write_wait (2, SIGNAL, FOREVER), "A@0 B@100 frame C@3080",
      { .time = 1000, .signal = 1999 }, { .time = 2000, .key = "y" },
      { .time = 3000, .signal = 2000 }, NO_MORE);
  expect (write_wait (2, SIGNAL, FOREVER), "A@0 B@100 frame C@1080",
      { .time = 1000, .key = "x" }, NO_MORE);
}

/* A, a loop of B and C, and D. */
static GByteArray *
write_loop (guint32 count, guint32 min, guint32 max)
{
  GByteArray *file = film_begin (&film);

  add_frame (file, 0);
  test_chunk (file, "LOOP", "bwbww", 0, count, USER, min, max);
  add_frame (file, 1);
  add_frame (file, 2);
  test_chunk (file, "ENDL", "b", 0);
  add_frame (file, 3);
  return file;
}

#define TWO_ROUNDS "A@0 B@100 C@200 loop B@300 C@400"

static void
test_loop_ends_with_the_round (void)
{
  expect (write_loop (2, 1, 9), TWO_ROUNDS " D@500", NO_MORE);
  expect (write_loop (5, 1, 9), TWO_ROUNDS " D@500",
      { .time = 350, .key = "a" }, NO_MORE);
  expect (write_loop (5, 1, 9), "A@0 B@100 C@200 D@300",
      { .time = 150, .key = "a" }, NO_MORE);
}

static void
test_bounds_of_a_loop (void)
{
  expect (write_loop (5, 2, 9), TWO_ROUNDS " D@500",
      { .time = 150, .key = "a" }, NO_MORE);
  expect (write_loop (FOREVER, 1, 2), TWO_ROUNDS " D@500", NO_MORE);
}

/* The timeline ends such a loop after ten seconds. */
static void
test_endless_loop_outlasts_the_timeline (void)
{
  g_autofree char *text = screen (write_loop (FOREVER, 1, FOREVER),
      (const Deed[]){ { .time = 60150, .key = "a" }, NO_MORE });

  g_assert_true (g_str_has_suffix (text, "C@60000 B@60100 C@60200 D@60300"));
}

/* Entering plays B, leaving plays A, and a press in a box plays C. A release
 * names a segment that is missing. */
static GByteArray *
write_events (void)
{
  GByteArray *file = film_begin (&film);

  test_chunk (file, "evNT", "bbzbbzbbwwwwzbbs", 1, 0, "b", 3, 0, "a", 4, 1, 6,
      10, 6, 10, "c", 5, 0, "missing");
  test_chunk (file, "SAVE", "");
  for (guint n = 0; n < 3; n++) {
    test_chunk (file, "SEEK", "b", 'a' + n);
    add_frame (file, n);
  }
  return file;
}

#define POINT(ms, what, at)                                         \
  {                                                                 \
    .time = (ms), .pointer = MNG_EVENT_##what, .x = (at), .y = (at) \
  }

static void
test_pointer_plays_segments (void)
{
  expect (write_events (),
      "A@0 pointer B@1000 pointer C@3000 pointer A@4000 pointer",
      POINT (1000, MOVE, 2), POINT (2000, PRESS, 5), POINT (3000, PRESS, 7),
      POINT (4000, MOVE, 0), NO_MORE);
}

static void
test_segment_plays_to_its_end (void)
{
  expect (write_events (), "A@0 B@100 pointer", POINT (10, MOVE, 2), NO_MORE);
}

static void
test_missing_segment_warns_once (void)
{
  expect (write_events (), "A@0 B@100 pointer warning", POINT (10, MOVE, 2),
      POINT (1000, RELEASE, 2), POINT (2000, RELEASE, 2), NO_MORE);
}

static void
test_unwatched_play_goes_through (void)
{
  g_autofree char *frame = screen (write_wait (2, USER, FOREVER), NULL);
  g_autofree char *loop = screen (write_loop (1, 1, 9), NULL);
  g_autofree char *events = screen (write_events (), NULL);

  g_assert_cmpstr (frame, ==, "A@0 B@100 C@300");
  g_assert_cmpstr (loop, ==, "A@0 B@100 C@200 D@300");
  g_assert_cmpstr (events, ==, "A@0 B@100 C@200");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/viewer/frame/waits", test_frame_waits);
  g_test_add_func ("/viewer/frame/bounds", test_bounds_of_a_wait);
  g_test_add_func ("/viewer/frame/early-key", test_earlier_key_does_not_count);
  g_test_add_func ("/viewer/frame/signals", test_only_listed_signals_count);
  g_test_add_func ("/viewer/loop/ends", test_loop_ends_with_the_round);
  g_test_add_func ("/viewer/loop/bounds", test_bounds_of_a_loop);
  g_test_add_func (
      "/viewer/loop/endless", test_endless_loop_outlasts_the_timeline);
  g_test_add_func ("/viewer/pointer/segments", test_pointer_plays_segments);
  g_test_add_func ("/viewer/pointer/waits", test_segment_plays_to_its_end);
  g_test_add_func ("/viewer/pointer/missing", test_missing_segment_warns_once);
  g_test_add_func ("/viewer/unwatched", test_unwatched_play_goes_through);
  return g_test_run ();
}
