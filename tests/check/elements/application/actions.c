/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "actions.h"

#define MAX_ACTIONS 12
/* A play that should end but does not must not fill the memory. */
#define MAX_BUFFERS 10000

typedef struct
{
  Stage *stage;
  const Subject *subject;
  const Straight *straight;
  GRand *rand;
  Settings settings;
  GstState state;
  /* The latest that was accepted. */
  Seek seek;
} Application;

#define SAY(app, ...) diary_say ((app)->stage->diary, ENTRY_REMARK, __VA_ARGS__)
#define FAIL(app, ...) diary_say ((app)->stage->diary, ENTRY_FAULT, __VA_ARGS__)
#define PICK(app, list) (list)[pick (app, G_N_ELEMENTS (list))]

static guint
pick (Application *app, guint n)
{
  return g_rand_int_range (app->rand, 0, (gint) n);
}

static void
set_state (Application *app, GstState state)
{
  if (state != app->state)
    SAY (app, "go to %s", gst_element_state_get_name (state));
  app->state = state;
  stage_set_state (app->stage, state);
}

/* For calls that wait for the streaming thread. */
static void
let_flow (Application *app)
{
  set_state (app, GST_STATE_PLAYING);
  stage_admit (app->stage, G_MAXUINT);
}

/* Seeks */

static guint64
pick_frame (Application *app)
{
  guint count = straight_count (app->straight);

  return pick (app, straight_is_endless (app->straight) ? count * 3 : count);
}

/* The start of a frame, a time within it, or its last nanosecond. */
static GstClockTime
pick_time (Application *app)
{
  guint64 n = pick_frame (app);
  GstClockTime start = straight_time (app->straight, n);
  GstClockTime length =
      MIN (straight_time (app->straight, n + 1) - start, GST_SECOND);
  const GstClockTime offsets[] = { 0, 0, length / 2, length / 5, length - 1 };

  return start + PICK (app, offsets);
}

static gboolean
has_duration (const Application *app)
{
  return GST_CLOCK_TIME_IS_VALID (straight_duration (app->straight));
}

static gboolean
is_pulling (const Application *app)
{
  g_autoptr (GstElement) demuxer =
      gst_bin_get_by_name (GST_BIN (app->stage->pipeline), "mngdemux");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (demuxer, "sink");

  return GST_PAD_MODE (pad) == GST_PAD_MODE_PULL;
}

/* In push mode, the duration of a series ends with the file that is playing. */
static gboolean
knows_duration (const Application *app)
{
  return has_duration (app) && app->stage->feed.kind != FEED_STREAM &&
      (is_pulling (app) || !app->subject->is_series);
}

static Seek
pick_seek (Application *app)
{
  static const gdouble rates[] = { 1, 1, 1, 2, 0.5, -1, -1, -4 };
  static const GstSeekFlags kinds[] = { 0, 0, 0, GST_SEEK_FLAG_ACCURATE,
    GST_SEEK_FLAG_KEY_UNIT, GST_SEEK_FLAG_KEY_UNIT | GST_SEEK_FLAG_SNAP_BEFORE,
    GST_SEEK_FLAG_KEY_UNIT | GST_SEEK_FLAG_SNAP_AFTER,
    GST_SEEK_FLAG_KEY_UNIT | GST_SEEK_FLAG_SNAP_NEAREST,
    GST_SEEK_FLAG_TRICKMODE | GST_SEEK_FLAG_TRICKMODE_KEY_UNITS };
  Seek seek = { .flags = GST_SEEK_FLAG_FLUSH };
  GstClockTime a = pick_time (app), b = pick_time (app);

  seek.rate = PICK (app, rates);
  seek.flags |= PICK (app, kinds);
  if (pick (app, 5) == 0)
    seek.flags |= GST_SEEK_FLAG_SEGMENT;
  seek.start = pick (app, 4) ? MIN (a, b) : 0;
  seek.stop = pick (app, 2) && (seek.rate > 0 || knows_duration (app))
      ? GST_CLOCK_TIME_NONE
      : MAX (a, b);
  return seek;
}

/* @seek tells what the other arguments mean. */
static void
send_seek (Application *app, Seek seek, GstFormat format,
    GstSeekType start_type, guint64 start, GstSeekType stop_type, guint64 stop)
{
  static const gchar *const types[] = { "kept ", "", "end+" };
  GstEvent *event = gst_event_new_seek (seek.rate, format, seek.flags,
      start_type, (gint64) start, stop_type, (gint64) stop);
  g_autofree gchar *flags = g_flags_to_string (GST_TYPE_SEEK_FLAGS, seek.flags);
  gboolean flushes = (seek.flags & GST_SEEK_FLAG_FLUSH) != 0;

  seek.seqnum = gst_event_get_seqnum (event);
  seek.is_in_frames = format == GST_FORMAT_DEFAULT;
  if (!flushes)
    let_flow (app);
  diary_add (app->stage->diary,
      &(Entry){ ENTRY_SEEK, .seek = seek,
          .text = g_strdup_printf ("seek at rate %g, %s %s%" G_GINT64_FORMAT
                                   " to %s%" G_GINT64_FORMAT ", %s",
              seek.rate, gst_format_get_name (format), types[start_type],
              (gint64) start, types[stop_type], (gint64) stop, flags) });
  if (gst_element_send_event (app->stage->pipeline, event))
    app->seek = seek;
  else if (app->stage->feed.kind != FEED_STREAM)
    FAIL (app, "the seek is refused");
  stage_admit (app->stage, 0);
}

static void
send_time_seek (Application *app, Seek seek)
{
  send_seek (app, seek, GST_FORMAT_TIME, GST_SEEK_TYPE_SET, seek.start,
      GST_SEEK_TYPE_SET, seek.stop);
}

static void
seek_in_time (Application *app)
{
  send_time_seek (app, pick_seek (app));
}

static void
seek_in_frames (Application *app)
{
  Seek seek = pick_seek (app);
  guint64 start = straight_find (app->straight, seek.start), stop = -1;

  if (!GST_CLOCK_TIME_IS_VALID (straight_time (app->straight, 1)) ||
      ((seek.rate < 0 || GST_CLOCK_TIME_IS_VALID (seek.stop)) &&
          app->subject->is_series && !knows_duration (app))) {
    /* A still has no frame to stop at, and the times of frames in a later file
     * are not yet known in push mode. */
    send_time_seek (app, seek);
    return;
  }
  seek.start = straight_time (app->straight, start);
  if (GST_CLOCK_TIME_IS_VALID (seek.stop)) {
    stop = straight_find (app->straight, seek.stop) + 1;
    seek.stop = straight_time (app->straight, stop);
  }
  send_seek (app, seek, GST_FORMAT_DEFAULT, GST_SEEK_TYPE_SET, start,
      GST_SEEK_TYPE_SET, stop);
}

static void
seek_to_the_end (Application *app)
{
  Seek seek = pick_seek (app);
  guint how = pick (app, 3);

  if (has_duration (app)) {
    seek.rate = ABS (seek.rate);
    seek.start = straight_duration (app->straight) + (how == 1) * GST_SECOND;
    seek.stop = GST_CLOCK_TIME_NONE;
  }
  if (how == 2 && knows_duration (app))
    send_seek (app, seek, GST_FORMAT_TIME, GST_SEEK_TYPE_END, 0,
        GST_SEEK_TYPE_SET, seek.stop);
  else
    send_time_seek (app, seek);
}

static void
seek_without_flush (Application *app)
{
  Seek seek = pick_seek (app);

  seek.flags &= ~GST_SEEK_FLAG_FLUSH;
  send_time_seek (app, seek);
}

/* The play goes on from where it is. */
static void
change_rate (Application *app)
{
  Seek seek = pick_seek (app);
  gboolean reverse = seek.rate < 0;

  seek.flags = GST_SEEK_FLAG_FLUSH;
  seek.kept = TRUE;
  send_seek (app, seek, GST_FORMAT_TIME,
      reverse ? GST_SEEK_TYPE_SET : GST_SEEK_TYPE_NONE, 0,
      reverse ? GST_SEEK_TYPE_NONE : GST_SEEK_TYPE_SET, -1);
}

static void
change_rate_instantly (Application *app)
{
  SAY (app, "double the rate instantly");
  gst_element_seek (app->stage->pipeline, app->seek.rate * 2, GST_FORMAT_TIME,
      GST_SEEK_FLAG_INSTANT_RATE_CHANGE, GST_SEEK_TYPE_NONE, 0,
      GST_SEEK_TYPE_NONE, 0);
}

/* Playing */

static void
ask_position (Application *app)
{
  GstElement *pipeline = app->stage->pipeline;
  gint64 time = -1;

  SAY (app, "wait for a frame, and ask for the position and the duration");
  stage_wait (app->stage, app->seek.seqnum);
  if (!gst_element_query_position (pipeline, GST_FORMAT_TIME, &time))
    FAIL (app, "the position query fails");
  if (knows_duration (app) &&
      (!gst_element_query_duration (pipeline, GST_FORMAT_TIME, &time) ||
          (GstClockTime) time != straight_duration (app->straight)))
    FAIL (app, "the duration is not %.10g ms",
        to_ms (straight_duration (app->straight)));
}

static void
advance (Application *app)
{
  static const guint counts[] = { 1, 1, 2, 3, 5, 12 };
  guint n = PICK (app, counts);

  SAY (app, "%s %u buffers", app->state == GST_STATE_PAUSED ? "step" : "play",
      n);
  if (app->state == GST_STATE_PAUSED) {
    stage_wait (app->stage, app->seek.seqnum);
    gst_element_send_event (app->stage->pipeline,
        gst_event_new_step (GST_FORMAT_BUFFERS, n, 1.0, TRUE, FALSE));
  }
  stage_admit (app->stage, n);
  stage_wait (app->stage, app->seek.seqnum);
  stage_admit (app->stage, 0);
}

static void
play_to_the_end (Application *app)
{
  gboolean ends = !straight_is_endless (app->straight) || app->seek.rate < 0 ||
      GST_CLOCK_TIME_IS_VALID (app->seek.stop);

  set_state (app, GST_STATE_PLAYING);
  SAY (app, "play %s", ends ? "to the end" : "on");
  stage_admit (app->stage, ends ? MAX_BUFFERS : 40);
  stage_wait (app->stage, app->seek.seqnum);
  stage_admit (app->stage, 0);
}

static void
loop_segments (Application *app)
{
  for (guint n = 0; n < 2; n++) {
    Seek seek = pick_seek (app);

    seek.flags |= GST_SEEK_FLAG_SEGMENT;
    if (n > 0)
      seek.flags &= ~GST_SEEK_FLAG_FLUSH;
    send_time_seek (app, seek);
    play_to_the_end (app);
  }
}

static void
toggle_pause (Application *app)
{
  set_state (app,
      app->state == GST_STATE_PAUSED ? GST_STATE_PLAYING : GST_STATE_PAUSED);
}

static void
end_by_eos (Application *app)
{
  /* A source that pushes waits for its thread. */
  if (app->stage->feed.kind != FEED_PULL || !knows_duration (app))
    let_flow (app);
  diary_say (app->stage->diary, ENTRY_ASKS_FOR_EOS, "send EOS");
  if (!is_pulling (app))
    diary_add (app->stage->diary, &(Entry){ .kind = ENTRY_MAY_CUT });
  g_atomic_int_set (
      &app->stage->may_be_cut, app->stage->feed.kind == FEED_STREAM);
  gst_element_send_event (app->stage->pipeline, gst_event_new_eos ());
  let_flow (app);
  stage_wait (app->stage, GST_SEQNUM_INVALID);
}

/* Settings */

static void
turn (Application *app, Knob knob)
{
  Diary *diary = app->stage->diary;
  guint value = knob_draw (knob, app->rand, app->subject->is_film);

  app->settings.of[knob] = value;
  diary_add (diary,
      &(Entry){ ENTRY_WILL_SET, .settings = app->settings,
          .text = g_strdup_printf (
              "set %s=%s", knob_name (knob), knob_value (knob, value)) });
  knob_apply (knob, &app->settings, app->stage->pipeline);
  diary_add (diary, &(Entry){ ENTRY_HAS_SET, .settings = app->settings });
}

static void
change_format (Application *app)
{
  turn (app, KNOB_FORMAT);
}

/* Left to chance, a seek would mostly come before the new format shows. */
static void
change_format_amid_play (Application *app)
{
  seek_in_time (app);
  for (guint n = 0; n < 3; n++) {
    advance (app);
    change_format (app);
  }
  play_to_the_end (app);
}

/* Downstream changes its mind while the decoder is negotiating. */
static void
change_format_amid_negotiation (Application *app)
{
  GstQueryType query = pick (app, 2) ? GST_QUERY_CAPS : GST_QUERY_ALLOCATION;

  SAY (app, "hold the decoder at its next %s query",
      gst_query_type_get_name (query));
  stage_hold_query (app->stage, query);
  change_format (app);
  if (pick (app, 2))
    seek_in_time (app);
  advance (app);
  change_format (app);
  if (pick (app, 2)) {
    SAY (app, "and at the one after that");
    stage_hold_query (app->stage, query);
    advance (app);
    change_format (app);
  }
  SAY (app, "let the decoder go on");
  stage_hold_query (app->stage, GST_QUERY_UNKNOWN);
  advance (app);
}

static void
change_anything (Application *app)
{
  turn (app, pick (app, N_LIVE_KNOBS));
}

void
act_at_random (Stage *stage, const Subject *subject, const Straight *straight,
    const Settings *settings, GRand *rand)
{
  static void (*const actions[]) (Application * app) = { seek_in_time,
    seek_in_time, seek_in_time, seek_in_frames, seek_to_the_end,
    seek_without_flush, change_rate, change_rate_instantly, loop_segments,
    advance, advance, advance, advance, advance, play_to_the_end, ask_position,
    toggle_pause, toggle_pause, change_format, change_format,
    change_format_amid_play, change_format_amid_negotiation, change_anything,
    change_anything, change_anything };
  Application app = { stage, subject, straight, rand, *settings,
    .seek = { .rate = 1, .stop = GST_CLOCK_TIME_NONE } };
  guint ending;

  app.state = pick (&app, 2) ? GST_STATE_PAUSED : GST_STATE_PLAYING;
  SAY (&app, "start in %s", gst_element_state_get_name (app.state));
  stage_start (stage, settings, app.state);
  stage_wait (stage, GST_SEQNUM_INVALID);
  for (guint n = 1 + pick (&app, MAX_ACTIONS); n > 0; n--)
    PICK (&app, actions) (&app);
  ending = pick (&app, 4);
  if (ending == 0)
    end_by_eos (&app);
  else if (ending > 1)
    play_to_the_end (&app);
}
