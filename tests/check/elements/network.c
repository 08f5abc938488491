/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Long files from a server that is slow: here it holds back all but the start,
 * so whatever waits for more than it needs never ends. */

#include "rig.h"
#include "support/remux.h"

#define N_FRAMES 120
#define FRAME_BYTES 100000
#define PLAY_FLAG_VIDEO 0x1
#define PLAY_FLAG_DOWNLOAD 0x80

static const Film film = { N_FRAMES, .padding = FRAME_BYTES };

static const struct
{
  const gchar *factory;
  guint flags;
  guint64 ring_buffer;
} players[] = {
  { "playbin", 0, 0 },
  { "playbin", PLAY_FLAG_DOWNLOAD, 0 },
  { "playbin", PLAY_FLAG_DOWNLOAD, 4000000 },
  { "playbin", 0, 4000000 },
  { "playbin3", 0, 0 },
  /* Its typefind waits for the end of the file, before there is a demuxer. */
  { "playbin3", PLAY_FLAG_DOWNLOAD, 0 },
};

static Rig *
new_player (guint n)
{
  Rig *rig = rig_new_player (film_new (&film), FEED_HTTP, players[n].factory);

  g_object_set (rig->pipeline, "flags", PLAY_FLAG_VIDEO | players[n].flags,
      "ring-buffer-max-size", players[n].ring_buffer, NULL);
  return rig;
}

static gint64
query_duration (Rig *rig)
{
  gint64 duration;

  fail_unless (
      gst_element_query_duration (rig->pipeline, GST_FORMAT_TIME, &duration));
  return duration;
}

static void
expect_near (gint64 time, gint64 expected)
{
  fail_unless (ABS (time - expected) <= expected / 20, "%" GST_TIME_FORMAT,
      GST_TIME_ARGS (time));
}

GST_START_TEST (test_first_frame_needs_only_its_bytes)
{
  g_autoptr (Rig) rig = rig_new (
      film_new (&(Film){ 10, .padding = FRAME_BYTES }), FEED_HTTP, RIG_DECODE);

  server_hold_back (rig->feed.server, FRAME_BYTES + 1000);
  rig_pause (rig);
  rig_expect (rig, "0@0+100");
  server_hold_back (rig->feed.server, G_MAXINT);
}
GST_END_TEST

GST_START_TEST (test_player_starts_with_an_estimate)
{
  g_autoptr (Rig) rig = new_player (__i__);
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_TIME);
  gboolean seekable;
  gint64 end;

  server_hold_back (rig->feed.server, 10 * FRAME_BYTES);
  rig_pause (rig);
  expect_near (query_duration (rig), MS (100 * N_FRAMES));
  /* gst-play seeks only if this tells an end. */
  fail_unless (gst_element_query (rig->pipeline, query));
  gst_query_parse_seeking (query, NULL, &seekable, NULL, &end);
  fail_unless (seekable);
  expect_near (end, MS (100 * N_FRAMES));

  server_hold_back (rig->feed.server, G_MAXINT);
  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, N_FRAMES);
  fail_unless_equals_int64 (query_duration (rig), MS (100 * N_FRAMES));
}
GST_END_TEST

GST_START_TEST (test_player_seeks)
{
  static const guint targets[] = { 100, 3, 60, 119, 0 };
  g_autoptr (Rig) rig = new_player (__i__);

  rig_pause (rig);
  for (guint i = 0; i < G_N_ELEMENTS (targets); i++) {
    rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (100 * targets[i]), -1);
    rig_pause (rig);
    fail_unless_equals_int (shot_number (rig_shot (rig, 0)), targets[i]);
  }
}
GST_END_TEST

/* Its first frames are large, so the estimate is far too short. */
static GByteArray *
new_misleading_file (guint nominal_play_time)
{
  GByteArray *file = test_file_new ("MNG");

  test_chunk (file, "MHDR", "wwwwwww", 5, 3, 10, 0, 0, nominal_play_time, 1);
  for (guint n = 0; n < N_FRAMES; n++)
    film_add (file, &(Film){ .padding = n < 10 ? FRAME_BYTES : 0 }, n);
  return film_end (file);
}

GST_START_TEST (test_estimate_does_not_cut_the_play)
{
  g_autoptr (Rig) rig =
      rig_new (new_misleading_file (0), FEED_HTTP, RIG_DECODE);

  server_hold_back (rig->feed.server, 5 * FRAME_BYTES);
  rig_pause (rig);
  fail_unless (query_duration (rig) < MS (2000));
  server_hold_back (rig->feed.server, G_MAXINT);
  if (__i__)
    rig_seek (rig, 0, MS (10000), -1);
  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, __i__ ? 20 : N_FRAMES);
  fail_unless (rig_count_messages (rig, GST_MESSAGE_DURATION_CHANGED) > 1);
  fail_unless_equals_int64 (query_duration (rig), MS (100 * N_FRAMES));
}
GST_END_TEST

/* GIMP states the time of one frame. */
GST_START_TEST (test_nominal_play_time)
{
  g_autoptr (Rig) rig = rig_new (
      new_misleading_file (__i__ ? N_FRAMES : 1), FEED_HTTP, RIG_DECODE);

  server_hold_back (rig->feed.server, FRAME_BYTES + 1000);
  rig_pause (rig);
  expect_near (query_duration (rig), __i__ ? MS (100 * N_FRAMES) : MS (1000));
  server_hold_back (rig->feed.server, G_MAXINT);
}
GST_END_TEST

/* Our muxer gives a long file an index. Its last frames are long, so no guess
 * from the first would be right. */
static GByteArray *
new_indexed_file (void)
{
  static const guint8 padding[FRAME_BYTES];
  g_autoptr (GByteArray) file = film_begin (&film);

  for (guint n = 0; n < N_FRAMES; n++) {
    test_chunk_data (file, "pADd", padding, sizeof padding);
    film_add (file, &(Film){ .delays = n < 110 ? "1" : "z" }, n);
  }
  return test_remux (film_end (file), NULL);
}

/* The server never sends the byte at 1 MB, but answers for later ranges. */
GST_START_TEST (test_index_spares_the_middle)
{
  static const guint targets[] = { 100, 60, 109, 2 };
  g_autoptr (Rig) rig = __i__
      ? rig_new_player (new_indexed_file (), FEED_HTTP, "playbin")
      : rig_new (new_indexed_file (), FEED_HTTP, RIG_DECODE);

  server_hold_back (rig->feed.server, 10 * FRAME_BYTES);
  rig_pause (rig);
  fail_unless_equals_int64 (query_duration (rig), MS (100 * (110 + 10 * 35)));
  for (guint i = 0; i < G_N_ELEMENTS (targets); i++) {
    rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (100 * targets[i]), -1);
    rig_pause (rig);
    fail_unless_equals_int (shot_number (rig_shot (rig, 0)), targets[i]);
  }
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (100 * 80), -1);
  rig_play (rig);
  fail_unless_equals_int (
      shot_number (rig_shot (rig, rig->shots->len - 1)), N_FRAMES - 1);
  fail_unless_equals_int64 (query_duration (rig), MS (100 * (110 + 10 * 35)));
  server_hold_back (rig->feed.server, G_MAXINT);
}
GST_END_TEST

static Suite *
network_suite (void)
{
  Suite *suite = suite_create ("network");
  TCase *tcase = rig_add_case (suite);

  tcase_add_test (tcase, test_first_frame_needs_only_its_bytes);
  tcase_add_loop_test (tcase, test_player_starts_with_an_estimate, 0,
      G_N_ELEMENTS (players) - 1);
  tcase_add_loop_test (tcase, test_player_seeks, 0, G_N_ELEMENTS (players));
  tcase_add_loop_test (tcase, test_estimate_does_not_cut_the_play, 0, 2);
  tcase_add_loop_test (tcase, test_nominal_play_time, 0, 2);
  tcase_add_loop_test (tcase, test_index_spares_the_middle, 0, 2);
  return suite;
}

GST_CHECK_MAIN (network)
