/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Seeks, flushes, queries and state changes at random, during threaded
 * decoding. Every frame that arrives must be the right one for its time. A
 * critical fails the test, as a deadlock does by its timeout, and a leak under
 * ASan. */

#include "outcome.h"

#define N_FRAMES 200
#define FRAME_MS 100
#define N_ACTIONS 150
#define N_SEEDS 2

static const struct
{
  FeedKind feed;
  guint segment;
  const gchar *chain;
} setups[] = {
  { FEED_PULL, 0, RIG_DECODE " n-threads=4" },
  { FEED_PULL, 150, RIG_DECODE " n-threads=3 ! video/x-raw,format=BGRx" },
  { FEED_PULL, 7,
      "mngdemux ! queue ! mngdec n-threads=2 ! queue max-size-buffers=2" },
  { FEED_PULL, 0, "queue max-size-buffers=3 ! " RIG_DECODE " n-threads=3" },
  { FEED_SEEKABLE, 20, RIG_DECODE " n-threads=4" },
  { FEED_PULL, 50,
      "mngdemux dispose=background frame-size=image display-aspect-ratio=4/3 ! "
      "mngdec repeat-frames=always" },
  { FEED_PULL, 20,
      "mngdemux interactive=always fragment=\"frames(0-9999)\" ! mngdec" },
};

typedef struct
{
  Rig *rig;
  GRand *rand;
  GstState state;
  gint done; /* atomic */
} Stress;

static void
check_shot (Rig *rig)
{
  const Shot *shot = rig_shot (rig, rig->shots->len - 1);

  fail_unless_equals_int (shot_number (shot), shot->pts / MS (FRAME_MS));
}

static gint
pick (Stress *stress, gint n)
{
  return g_rand_int_range (stress->rand, 0, n);
}

static void
set_state (Stress *stress, GstState state)
{
  fail_if (gst_element_set_state (stress->rig->pipeline, state) ==
      GST_STATE_CHANGE_FAILURE);
  stress->state = state;
}

/* FALSE if refused, as a reverse seek is before the duration is known. */
static gboolean
seek (Stress *stress, GstSeekFlags flags)
{
  static const GstSeekFlags kinds[] = { GST_SEEK_FLAG_ACCURATE,
    GST_SEEK_FLAG_KEY_UNIT, GST_SEEK_FLAG_KEY_UNIT | GST_SEEK_FLAG_SNAP_NEAREST,
    GST_SEEK_FLAG_SEGMENT,
    GST_SEEK_FLAG_TRICKMODE | GST_SEEK_FLAG_TRICKMODE_KEY_UNITS };
  static const gdouble rates[] = { 1.0, 1.0, 2.0, -1.0, -8.0 };
  gint64 start = MS (pick (stress, (N_FRAMES - 1) * FRAME_MS));
  gint64 stop = pick (stress, 3) ? -1 : start + MS (1 + pick (stress, 3000));

  return gst_element_seek (stress->rig->pipeline,
      rates[pick (stress, G_N_ELEMENTS (rates))], GST_FORMAT_TIME,
      flags | kinds[pick (stress, G_N_ELEMENTS (kinds))], GST_SEEK_TYPE_SET,
      start, GST_SEEK_TYPE_SET, stop);
}

/* A flush that is no part of a seek; only a seek starts the flow again. */
static void
flush_decoder (Stress *stress)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (rig_get (stress->rig, "mngdec"), "sink");
  g_autoptr (GstPad) demuxer =
      gst_element_get_static_pad (rig_get (stress->rig, "mngdemux"), "src");

  gst_pad_send_event (pad, gst_event_new_flush_start ());
  g_usleep (pick (stress, 500));
  fail_unless (gst_pad_send_event (demuxer,
      gst_event_new_seek (1.0, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
          GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, -1)));
}

static void
act (Stress *stress)
{
  gint action = pick (stress, 16);

  if (action < 7) {
    seek (stress, GST_SEEK_FLAG_FLUSH);
  } else if (action < 11) {
    set_state (stress,
        stress->state == GST_STATE_PLAYING ? GST_STATE_PAUSED
                                           : GST_STATE_PLAYING);
  } else if (action < 13) {
    set_state (stress, action == 11 ? GST_STATE_READY : GST_STATE_NULL);
    set_state (stress, pick (stress, 2) ? GST_STATE_PLAYING : GST_STATE_PAUSED);
  } else if (action == 13) {
    g_object_set (rig_get (stress->rig, "mngdec"), "color-management",
        pick (stress, 2), NULL);
  } else {
    /* These need a sink that does not block. After a segment's end, only a
     * flush brings the buffer that it may be waiting for. */
    if (!seek (stress, GST_SEEK_FLAG_FLUSH))
      rig_seek (stress->rig, 0, 0, -1);
    set_state (stress, GST_STATE_PLAYING);
    fail_unless_equals_int (gst_element_get_state (stress->rig->pipeline, NULL,
                                NULL, 30 * GST_SECOND),
        GST_STATE_CHANGE_SUCCESS);
    if (action == 14)
      seek (stress, 0);
    else
      flush_decoder (stress);
  }
}

static gpointer
keep_asking (gpointer data)
{
  Stress *stress = data;
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (rig_get (stress->rig, "mngdemux"), "src");

  for (gint64 n = 0, value; !g_atomic_int_get (&stress->done);
       n = (n + 37) % N_FRAMES) {
    if (gst_pad_query_duration (pad, GST_FORMAT_TIME, &value))
      fail_unless_equals_int64 (value, MS (N_FRAMES * FRAME_MS));
    if (gst_pad_query_convert (
            pad, GST_FORMAT_DEFAULT, n, GST_FORMAT_TIME, &value))
      fail_unless_equals_int64 (value, MS (n * FRAME_MS));
    gst_pad_query_position (pad, GST_FORMAT_TIME, &value);
    g_usleep (1000);
  }
  return NULL;
}

/* No complaint may have come; the rest is of no more interest. */
static void
empty_bus (Rig *rig)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (rig->pipeline);
  GstMessage *message =
      gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);

  fail_if (message, "%s",
      message ? gst_structure_to_string (gst_message_get_structure (message))
              : "");
}

/* GstBin may first post an EOS that it has kept from before a flush. */
static void
play_segment (Rig *rig)
{
  guint32 seqnum = GST_EVENT_SEQNUM (rig_last_event (rig, GST_EVENT_SEGMENT));

  do
    rig_play (rig);
  while (GST_MESSAGE_SEQNUM (rig->messages->pdata[rig->messages->len - 1]) !=
      seqnum);
}

GST_START_TEST (test_stress)
{
  guint n = __i__ % G_N_ELEMENTS (setups);
  Film film = { N_FRAMES, 80, 60, .segment = setups[n].segment };
  g_autoptr (Rig) rig =
      rig_new (film_new (&film), setups[n].feed, "%s", setups[n].chain);
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  Stress stress = { .rig = rig, .rand = rand };
  GThread *asker;

  rig->on_shot = check_shot;
  rig->feed.block_size = 1000;
  rig_pause (rig);
  asker = g_thread_new ("asker", keep_asking, &stress);
  for (guint i = 0; i < N_ACTIONS; i++) {
    act (&stress);
    g_usleep (pick (&stress, 2) ? pick (&stress, 4000) : 0);
    empty_bus (rig);
  }
  g_atomic_int_set (&stress.done, TRUE);
  g_thread_join (asker);

  /* GstBin stays ASYNC if it is paused on its way from READY to PLAYING, just
   * as it has prerolled. A flush frees it, so pause before the next seek. */
  set_state (&stress, GST_STATE_PAUSED);

  /* After all that, every frame still comes. */
  rig_seek (rig, 0, 0, -1);
  rig_pause (rig);
  rig_seek (rig, 0, 0, -1);
  rig_pause (rig);
  play_segment (rig);
  fail_unless_equals_int (rig->shots->len, N_FRAMES);
}
GST_END_TEST

static Suite *
stress_suite (void)
{
  Suite *suite = suite_create ("stress");
  const gchar *seeds = g_getenv ("MNG_STRESS_SEEDS");

  tcase_add_loop_test (rig_add_case (suite), test_stress, 0,
      (gint) (G_N_ELEMENTS (setups) *
          (seeds ? g_ascii_strtoull (seeds, NULL, 10) : N_SEEDS)));
  return suite;
}

GST_CHECK_MAIN (stress)
