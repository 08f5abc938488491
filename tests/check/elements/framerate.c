/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The constant rate that the decoder gives when downstream needs one. */

#include "rig.h"

#define ANY_BUT_ZERO "[1/1000,1000/1]"

static Rig *
new_rig (const Film *film, const gchar *rate)
{
  return rig_new (film_new (film), FEED_PULL,
      RIG_DECODE " ! video/x-raw,framerate=%s", rate);
}

static const struct
{
  guint ticks;
  const gchar *delays, *asked;
  guint num, den; /* the rate that is to come of it */
} rates[] = {
  { 10, "151k", "30/1", 30, 1 },
  { 10, "151k", "30000/1001", 30000, 1001 },
  { 10, "151k", "3/1", 3, 1 },
  { 10, "151k", ANY_BUT_ZERO, 10, 1 },
  { 100, "4c8", ANY_BUT_ZERO, 25, 1 },
  { 1000, "zhx", ANY_BUT_ZERO, 60, 1 },
  { 10, "151k", "[24/1,50/1]", 24, 1 },
  { 30, "111111111", "60/1", 60, 1 },
  { 60, "111111111", "30/1", 30, 1 },
  { 7, "111111111", "25/1", 25, 1 },
  { 120, "111111111", ANY_BUT_ZERO, 120, 1 },
};

/* Each buffer shows the frame that is due at its start. */
GST_START_TEST (test_rates)
{
  const gchar *delays = rates[__i__].delays;
  guint64 num = rates[__i__].num, den = rates[__i__].den, end = 0;
  Film film = { strlen (delays), .ticks = rates[__i__].ticks, .delays = delays,
    .segment = 99 };
  g_autoptr (Rig) rig = new_rig (&film, rates[__i__].asked);
  g_autofree gchar *caps =
      g_strdup_printf ("video/x-raw,framerate=%u/%u", (guint) num, (guint) den);
  GstClockTime time = 0;
  guint n = 0;

  rig_play (rig);
  for (guint frame = 0; frame < film.n_frames; frame++) {
    for (end += film_delay (&film, frame); n * den * film.ticks < end * num;
         n++) {
      const Shot *shot = rig_shot (rig, n);

      shot_expect_caps (shot, caps);
      fail_unless_equals_int (shot_number (shot), frame);
      fail_unless_equals_uint64 (shot->pts, time);
      fail_unless_equals_uint64 (shot->pts, n * den * GST_SECOND / num);
      time += shot->duration;
    }
  }
  fail_unless_equals_int (rig->shots->len, n);
  fail_unless_equals_uint64 (time, end * GST_SECOND / film.ticks);
}
GST_END_TEST

GST_START_TEST (test_variable_rate_on_demand)
{
  g_autoptr (Rig) rig = new_rig (&(Film){ 2, .delays = "3" }, "0/1");

  rig_play (rig);
  rig_expect (rig, "0@0+300 1@300+300");
}
GST_END_TEST

GST_START_TEST (test_seeks)
{
  g_autoptr (Rig) rig =
      new_rig (&(Film){ 3, .delays = "132", .segment = 3 }, "10/1");

  rig_pause (rig);
  rig_seek (rig, 0, MS (250), MS (550));
  rig_play (rig);
  rig_expect (rig, "1@250+50 1@300+100 2@400+100 2@500+50");
  rig_seek (rig, 0, MS (600), -1);
  rig_play (rig);
  rig_expect (rig, "");
}
GST_END_TEST

GST_START_TEST (test_still)
{
  g_autoptr (Rig) rig = rig_new (film_new_still ("MNG"), FEED_PULL,
      "mngdemux final-hold=%d ! mngdec ! video/x-raw,framerate=10/1",
      __i__ * 300000000);

  rig_play (rig);
  rig_expect (rig, __i__ ? "0@0+100 0@100+100 0@200+100" : "0@0+100");
}
GST_END_TEST

static const struct
{
  guint ticks;
  const gchar *delays, *shots;
} streams[] = {
  /* A later frame may be as short as a tick. */
  { 10, "221", "0@0+100 0@100+100 1@200+100 1@300+100 2@400+100" },
  { 10, "113", "0@0+100 1@100+100 2@200+100 2@300+100 2@400+100" },
  /* But 25 frames a second are taken to be enough. */
  { 100, "884", "0@0+40 0@40+40 1@80+40 1@120+40 2@160+40" },
  { 100, "448", "0@0+40 1@40+40 2@80+40 2@120+40" },
};

/* In a stream, the first frames suggest a rate that a later one breaks. */
GST_START_TEST (test_rate_stays_when_delays_turn_uneven)
{
  Film film = { 3, .ticks = streams[__i__].ticks,
    .delays = streams[__i__].delays };
  g_autoptr (Rig) rig = rig_new (film_new (&film), FEED_STREAM,
      RIG_DECODE " ! video/x-raw,framerate=" ANY_BUT_ZERO);

  rig->feed.block_size = 10;
  rig_play (rig);
  rig_expect (rig, streams[__i__].shots);
}
GST_END_TEST

#define AS_THEY_ARE "0@0+100 1@100+200"
#define REPEATED "0@0+100 1@100+100 1@200+100"

static const struct
{
  const gchar *chain, *rate, *shots;
} settings[] = {
  { "repeat-frames=auto", "0/1", AS_THEY_ARE },
  { "repeat-frames=always", "10/1", REPEATED },
  { "repeat-frames=always ! video/x-raw,framerate=0/1", "0/1", AS_THEY_ARE },
  { "repeat-frames=never", "0/1", AS_THEY_ARE },
  { "repeat-frames=never ! video/x-raw,framerate=10/1", "10/1", REPEATED },
  { "repeat-frames=never ! video/x-raw,framerate=" ANY_BUT_ZERO, "10/1",
      AS_THEY_ARE },
};

GST_START_TEST (test_repeat_frames)
{
  g_autoptr (Rig) rig = rig_new (film_new (&(Film){ 2, .delays = "12" }),
      FEED_PULL, RIG_DECODE " %s", settings[__i__].chain);
  g_autofree gchar *caps =
      g_strconcat ("video/x-raw,framerate=", settings[__i__].rate, NULL);

  rig_play (rig);
  rig_expect (rig, settings[__i__].shots);
  shot_expect_caps (rig_shot (rig, 0), caps);
}
GST_END_TEST

static void
start_repeating (Rig *rig)
{
  gst_util_set_object_arg (
      G_OBJECT (rig_get (rig, "mngdec")), "repeat-frames", "always");
}

GST_START_TEST (test_repeat_frames_while_playing)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ 2, .delays = "32" }), FEED_PULL, RIG_DECODE);

  rig->on_shot = start_repeating;
  rig_play (rig);
  rig_expect (rig, "0@0+300 1@300+100 1@400+100");
}
GST_END_TEST

/* At 60 frames a second, most frames of 2 or 3 ms find no place. */
GST_START_TEST (test_lost_frames_get_a_warning)
{
  Film film = { 20, .ticks = 1000, .delays = "23" };
  g_autoptr (Rig) rig = new_rig (&film, __i__ ? "60/1" : ANY_BUT_ZERO);

  fail_unless_equals_int (
      rig_play_until (rig, GST_MESSAGE_EOS)->type, GST_MESSAGE_EOS);
  fail_unless_equals_int (rig->shots->len, 3);
  fail_unless_equals_int (
      rig_count_messages (rig, GST_MESSAGE_WARNING), __i__ ? 0 : 1);
}
GST_END_TEST

static void
change_caps (Rig *rig)
{
  if (rig->shots->len == 2)
    gst_util_set_object_arg (
        G_OBJECT (rig_get (rig, "capsfilter")), "caps", rig->data);
}

static const struct
{
  const gchar *delays, *first_rate, *caps, *shots;
} changes[] = {
  { "132", "0/1", "video/x-raw,framerate=10/1",
      "0@0+100 1@100+300 2@400+100 2@500+100" },
  { "113", "10/1", "video/x-raw,framerate=0/1", "0@0+100 1@100+100 2@200+300" },
  { "111", "10/1", "video/x-raw,framerate=20/1",
      "0@0+100 1@100+100 2@200+50 2@250+50" },
  /* Between the repeats of one frame. */
  { "131", "10/1", "video/x-raw,framerate=10/1,format=RGB",
      "0@0+100 1@100+100 1@200+100 1@300+100 2@400+100" },
  { "121", "10/1", "video/x-raw,framerate=20/1",
      "0@0+100 1@100+100 1@200+50 1@250+50 2@300+50 2@350+50" },
};

GST_START_TEST (test_renegotiation)
{
  g_autoptr (Rig) rig = new_rig (
      &(Film){ 3, .delays = changes[__i__].delays }, changes[__i__].first_rate);

  rig->on_shot = change_caps;
  rig->data = changes[__i__].caps;
  rig_play (rig);
  rig_expect (rig, changes[__i__].shots);
  shot_expect_caps (rig_shot (rig, 2), changes[__i__].caps);
}
GST_END_TEST

static Suite *
framerate_suite (void)
{
  Suite *suite = suite_create ("framerate");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_rates, 0, G_N_ELEMENTS (rates));
  tcase_add_test (tcase, test_variable_rate_on_demand);
  tcase_add_test (tcase, test_seeks);
  tcase_add_loop_test (tcase, test_still, 0, 2);
  tcase_add_loop_test (tcase, test_rate_stays_when_delays_turn_uneven, 0,
      G_N_ELEMENTS (streams));
  tcase_add_loop_test (tcase, test_repeat_frames, 0, G_N_ELEMENTS (settings));
  tcase_add_test (tcase, test_repeat_frames_while_playing);
  tcase_add_loop_test (tcase, test_lost_frames_get_a_warning, 0, 2);
  tcase_add_loop_test (tcase, test_renegotiation, 0, G_N_ELEMENTS (changes));
  return suite;
}

GST_CHECK_MAIN (framerate)
