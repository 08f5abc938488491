/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/video/navigation.h>
#include <gst/video/video.h>

#include "knobs.h"
#include "play/memoryinput.h"
#include "play/planner.h"
#include "scratch.h"
#include "targets.h"

#define N_ACTIONS 6
#define PATIENCE (50 * GST_SECOND)
/* A file may wait for its viewer for ever. */
#define VIEWERS_PATIENCE (4 * GST_MSECOND)
/* A seek's start and its length are each from 0 to 7 steps of so many units. A
 * unit is 10 ms, or less if seeks would then pass MAX_SEEK_FRAMES. */
#define START_STEP 7
#define LENGTH_STEP 30
#define MAX_SEEK_UNITS (7 * (START_STEP + LENGTH_STEP))
#define MAX_SEEK_TIME (10 * GST_MSECOND * (gint64) MAX_SEEK_UNITS)
#define MAX_SEEK_FRAMES 512

typedef struct
{
  GRand *rand;
  GstElement *pipeline, *demux, *sink;
  gboolean is_watched;
  GstClockTime reach; /* of seeks */
  gint frames_left; /* atomic; counts the decoder's input and its output */
} Run;

static void
count_frame (Run *run)
{
  if (g_atomic_int_dec_and_test (&run->frames_left))
    gst_element_post_message (run->sink,
        gst_message_new_application (NULL, gst_structure_new_empty ("enough")));
}

/* At a fixed rate, a million short frames may give no output. This is on the
 * decoder's pad, where the buffer lists of reverse play come one by one. */
static GstPadProbeReturn
count_input (GstPad *pad, GstPadProbeInfo *info, gpointer run)
{
  if (!GST_BUFFER_FLAG_IS_SET (info->data, GST_BUFFER_FLAG_DECODE_ONLY))
    count_frame (run);
  return GST_PAD_PROBE_OK;
}

static void
check_frame (GstElement *sink, GstBuffer *buffer, GstPad *pad, gpointer run)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstVideoInfo info;

  g_assert_true (gst_video_info_from_caps (&info, caps));
  g_assert_cmpuint (gst_buffer_get_size (buffer), >=, info.size);
  g_assert_true (GST_BUFFER_PTS_IS_VALID (buffer));
  count_frame (run);
}

/* A seek parses and may paint every frame before its target, and a loop may
 * have millions in a second. That would look like a stall. */
static GstClockTime
find_reach (const guint8 *data, gsize size, const MngPlaySettings *settings)
{
  MngSeries *series = mng_series_new (settings);
  GstClockTime reach = MAX_SEEK_TIME;
  MngMemoryInput memory;
  MngPlanner *planner;
  MngCursor *cursor;

  mng_memory_input_init (&memory, data, size);
  cursor = mng_cursor_new (series, &memory.input);
  planner = mng_planner_new (cursor);
  for (guint n = 0;;) {
    const MngStep *step = mng_planner_step (planner);

    if (step->kind == MNG_STEP_END || step->kind == MNG_STEP_FAILED ||
        step->kind == MNG_STEP_STOPPED)
      break;
    if (step->kind == MNG_STEP_END_OF_FILE)
      mng_planner_leave_file (planner);
    if (step->kind != MNG_STEP_FRAME)
      continue;
    if (step->frame.time >= reach || ++n == MAX_SEEK_FRAMES) {
      reach = MIN (reach, step->frame.time);
      break;
    }
    mng_planner_advance (planner);
  }
  mng_planner_free (planner);
  mng_cursor_free (cursor);
  mng_series_unref (series);
  return reach;
}

static void
build (Run *run, const gchar *folder, TestOptions options)
{
  GRand *rand = run->rand;
  const gchar *queue = FUZZ_PICK_OF (rand, "", "", "queue !");
  const gchar *aspect = FUZZ_PICK_OF (rand, "0/1", "4/3", "2147483647/1");
  const gchar *format = FUZZ_PICK_OF (
      rand, "RGBA", "BGRx", "RGB", "RGBA64_LE", "I420", "NV12", "Y444", "A420");
  const gchar *rate = FUZZ_PICK_OF (rand, "", "", ",framerate=25/1");
  const gchar *repeats = FUZZ_PICK_OF (rand, "auto", "always");
  const gchar *background = FUZZ_PICK_OF (rand, "auto", "file", "color");
  g_autofree gchar *line = g_strdup_printf (
      "filesrc name=source blocksize=300 ! %s mngdemux name=demux "
      "display-aspect-ratio=%s ! mngdec repeat-frames=%s background=%s "
      "n-threads=%u max-memory=1048576 ! video/x-raw,format=%s%s ! "
      "fakesink name=sink signal-handoffs=true",
      queue, aspect, repeats, background, 1 + fuzz_pick (rand, 2), format,
      rate);
  g_autofree gchar *path = g_build_filename (folder, "in", NULL);

  run->pipeline = gst_object_ref_sink (gst_parse_launch (line, NULL));
  run->demux = gst_bin_get_by_name (GST_BIN (run->pipeline), "demux");
  run->sink = gst_bin_get_by_name (GST_BIN (run->pipeline), "sink");
  run->is_watched = fuzz_pick (rand, 2) > 0;
  gst_child_proxy_set (
      GST_CHILD_PROXY (run->pipeline), "source::location", path, NULL);
  g_object_set (run->demux, "loop-count", options.play.loop_count,
      "endless-time", options.play.endless_time, "final-hold",
      options.play.final_hold, "frame-size", options.play.frame_size, "dispose",
      options.play.dispose, NULL);
  if (options.play.fragment.kind != MNG_FRAGMENT_NONE)
    g_object_set (run->demux, "fragment", options.play.fragment.text, NULL);
  gst_util_set_object_arg (G_OBJECT (run->demux), "interactive",
      run->is_watched ? "always" : "never");
  g_signal_connect (run->sink, "handoff", G_CALLBACK (check_frame), run);
  gst_pad_add_probe (GST_PAD_PEER (run->demux->srcpads->data),
      GST_PAD_PROBE_TYPE_BUFFER, count_input, run, NULL);
}

static void
act_as_viewer (Run *run)
{
  gdouble x = fuzz_pick (run->rand, 6), y = fuzz_pick (run->rand, 6);
  GstEvent *event;

  switch (fuzz_pick (run->rand, 5)) {
    case 0:
      g_signal_emit_by_name (
          run->demux, "send-signal", fuzz_pick (run->rand, 6));
      return;
    case 1:
      event = gst_navigation_event_new_key_press ("a", 0);
      break;
    case 2:
      event = gst_navigation_event_new_mouse_button_press (1, x, y, 0);
      break;
    case 3:
      event = gst_navigation_event_new_mouse_button_release (1, x, y, 0);
      break;
    default:
      event = gst_navigation_event_new_mouse_move (x, y, 0);
  }
  gst_pad_push_event (run->sink->sinkpads->data, event);
}

static gboolean
seek (Run *run)
{
  static const GstSeekFlags flags[] = { GST_SEEK_FLAG_ACCURATE,
    GST_SEEK_FLAG_KEY_UNIT, GST_SEEK_FLAG_TRICKMODE_KEY_UNITS };
  GstSeekFlags flag = flags[fuzz_pick (run->rand, G_N_ELEMENTS (flags))];
  gint64 unit = (gint64) run->reach / (gint64) MAX_SEEK_UNITS;
  gint64 start = unit * START_STEP * fuzz_pick (run->rand, 8);
  gint64 length = unit * LENGTH_STEP * fuzz_pick (run->rand, 8);

  return gst_element_seek (run->pipeline, fuzz_pick (run->rand, 3) ? 1 : -1,
      GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH | flag, GST_SEEK_TYPE_SET, start,
      GST_SEEK_TYPE_SET, start + length);
}

/* FALSE once the play has failed. */
static gboolean
watch (Run *run, GstBus *bus)
{
  g_autoptr (GstMessage) message = gst_bus_timed_pop_filtered (bus,
      run->is_watched ? VIEWERS_PATIENCE : PATIENCE,
      GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_APPLICATION);

  g_assert_true (message || run->is_watched);
  return !message || GST_MESSAGE_TYPE (message) != GST_MESSAGE_ERROR;
}

void
fuzz_elements (const guint8 *data, gsize size)
{
  g_autoptr (GRand) rand = fuzz_begin (data, size);
  gchar *folder = fuzz_scratch_new (data, size);
  TestOptions options = fuzz_pick_options (rand);
  Run run = { .rand = rand,
    .reach = find_reach (data, size, &options.play),
    .frames_left = 2 * FUZZ_MAX_FRAMES };
  g_autoptr (GstBus) bus = NULL;

  build (&run, folder, options);
  bus = gst_element_get_bus (run.pipeline);
  if (gst_element_set_state (run.pipeline, GST_STATE_PLAYING)) {
    for (guint n = 0; watch (&run, bus) && n < N_ACTIONS; n++) {
      gst_element_query_duration (run.pipeline, GST_FORMAT_TIME, NULL);
      if (run.is_watched && fuzz_pick (rand, 4) > 0)
        act_as_viewer (&run);
      else if (fuzz_pick (rand, 3) == 0 || !seek (&run))
        break;
      g_atomic_int_set (&run.frames_left, 2 * FUZZ_MAX_FRAMES);
    }
  }
  /* A source that repeats an error meanwhile makes the first try fail. */
  g_assert_true (gst_element_set_state (run.pipeline, GST_STATE_NULL) ||
      gst_element_set_state (run.pipeline, GST_STATE_NULL));
  gst_object_unref (run.sink);
  gst_object_unref (run.demux);
  gst_object_unref (run.pipeline);
  fuzz_scratch_free (folder);
}
