/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "stream.h"

/* Three frames, a still, and two frames, all of 0.1 s. */
static GByteArray *
make_three_files (void)
{
  return stream_join (stream_join (stream_make_film (3), film_new_jng ()),
      stream_make_film (2));
}

static void
expect_point (MngPoint point, guint64 time, guint64 number)
{
  g_assert_cmpuint (point.time, ==, time);
  g_assert_cmpuint (point.number, ==, number);
}

static MngPoint
measure (Stream *stream)
{
  return mng_series_measure (stream->series, &stream->input);
}

static void
test_length (void)
{
  g_autoptr (Stream) one = stream_new (film_new_uneven (5, 3), NULL);
  g_autoptr (Stream) three = stream_new (make_three_files (), NULL);
  g_autoptr (Stream) still = stream_new (film_new_jng (), NULL);

  expect_point (
      mng_series_get_known_length (one->series), MNG_TIME_NONE, MNG_TIME_NONE);
  expect_point (measure (one), MS (2700), 4);
  expect_point (mng_series_get_known_length (one->series), MS (2700), 4);
  expect_point (measure (three), MS (600), 6);
  expect_point (mng_series_get_known_length (three->series), MS (300), 3);
  expect_point (measure (still), MNG_TIME_NONE, 1);
}

static void
test_loop_count_applies_to_each_file (void)
{
  MngPlaySettings settings = mng_play_settings_default ();
  g_autoptr (Stream) twice = NULL, for_ever = NULL;

  settings.loop_count = 2;
  twice = stream_new (
      stream_join (stream_make_film (3), stream_make_film (2)), &settings);
  expect_point (measure (twice), MS (1000), 10);
  settings.loop_count = MNG_LOOP_FOREVER;
  for_ever = stream_new (stream_make_film (3), &settings);
  expect_point (measure (for_ever), MNG_TIME_NONE, MNG_TIME_NONE);
}

/* Thirds of a second have no whole number of nanoseconds. */
static void
test_stills_do_not_drift (void)
{
  MngPlaySettings settings = mng_play_settings_default ();
  GByteArray *bytes = g_byte_array_new ();
  g_autoptr (Stream) stream = NULL;

  for (guint n = 0; n < 30; n++)
    stream_join (bytes, film_new_still ("PNG"));
  settings.fallback_num = 3;
  stream = stream_new (bytes, &settings);
  expect_point (measure (stream), MS (10000), 30);
}

static void
test_growth (void)
{
  const Film film = { 0 };
  g_autoptr (Stream) stream = stream_new (film_begin (&film), NULL);

  for (guint n = 0; n < 3; n++) {
    film_add (stream->bytes, &film, n);
    expect_point (measure (stream), MS (100 * (n + 1)), n + 1);
  }
  stream_join (film_end (stream->bytes), stream_make_film (2));
  expect_point (measure (stream), MS (500), 5);
}

static void
test_stopped_scan_is_not_remembered (void)
{
  g_autoptr (Stream) stream = stream_new (make_three_files (), NULL);

  g_assert_cmpint (mng_cursor_probe (stream->cursor), ==, MNG_OK);
  stream->is_stopped = TRUE;
  expect_point (measure (stream), MNG_TIME_NONE, MNG_TIME_NONE);
  stream->is_stopped = FALSE;
  expect_point (measure (stream), MS (600), 6);
}

static void
test_stopped_scan_of_one_file (void)
{
  g_autoptr (Stream) whole = stream_new (stream_make_film (3), NULL);
  g_autoptr (Stream) padded = stream_new (
      g_byte_array_append (stream_make_film (3), (const guint8 *) "\0\0\0", 4),
      NULL);

  g_assert_cmpint (mng_cursor_probe (whole->cursor), ==, MNG_OK);
  mng_series_check_growth (whole->series, &whole->input);
  expect_point (measure (padded), MS (300), 3);
  whole->is_stopped = padded->is_stopped = TRUE;
  expect_point (measure (whole), MS (300), 3);
  expect_point (measure (padded), MS (300), 3);
}

static void
test_feed_is_never_waited_for (void)
{
  g_autoptr (Stream) stream =
      stream_new_feed (stream_make_film (9), (MngFeedTraits){ 0 });
  MngPoint point;

  stream->arrived = stream->bytes->len / 2;
  expect_point (measure (stream), MNG_TIME_NONE, MNG_TIME_NONE);
  g_assert_false (mng_series_find (stream->series, &stream->input,
      &(MngSeekTarget){ .by_frame = TRUE, .value = 8 }, &point));
  g_assert_cmpuint (stream->arrived, ==, stream->bytes->len / 2);
  stream->arrived = stream->bytes->len;
  expect_point (measure (stream), MS (900), 9);
}

static void
expect_to_find_each_frame (Stream *stream)
{
  for (guint64 n = 0; n < 6; n++) {
    const MngSeekTarget targets[] = { { .by_frame = TRUE, .value = n },
      { .value = MS (100 * n) } };

    for (guint i = 0; i < G_N_ELEMENTS (targets); i++) {
      MngPoint point;

      g_assert_true (mng_series_find (
          stream->series, &stream->input, &targets[i], &point));
      expect_point (point, MS (100 * n), n);
    }
  }
}

static void
open_next (Stream *stream, gboolean same_stream)
{
  g_auto (MngFile) file = mng_series_get_file (stream->series);
  MngFileSource source;
  MngFileStart end;

  mng_file_source_init (&source, &stream->input, &file);
  g_assert_true (mng_index_scan (file.index, &source.source));
  g_assert_true (mng_file_get_end (&file, &end));
  mng_series_open_next (stream->series, &end, same_stream);
}

static MngPoint
get_start (Stream *stream)
{
  g_auto (MngFile) file = mng_series_get_file (stream->series);

  return file.start.point;
}

static void
test_find_from_any_file (void)
{
  g_autoptr (Stream) stream = stream_new (make_three_files (), NULL);

  for (guint n = 0; n < 2; n++) {
    expect_to_find_each_frame (stream);
    open_next (stream, TRUE);
  }
  expect_to_find_each_frame (stream);
  expect_point (get_start (stream), MS (400), 4);
}

static void
test_way_back (void)
{
  g_autoptr (Stream) stream = stream_new (make_three_files (), NULL);
  MngSeries *series = stream->series;

  open_next (stream, TRUE);
  open_next (stream, TRUE);
  g_assert_cmpuint (mng_series_get_earliest_time (series), ==, 0);
  g_assert_false (
      mng_series_open_earlier (series, &(MngSeekTarget){ .value = MS (400) }));
  g_assert_true (
      mng_series_open_earlier (series, &(MngSeekTarget){ .value = MS (399) }));
  expect_point (get_start (stream), MS (300), 3);

  open_next (stream, FALSE);
  g_assert_cmpuint (mng_series_get_earliest_time (series), ==, MS (400));
  g_assert_false (mng_series_open_earlier (series, &(MngSeekTarget){ 0 }));
}

static void
test_estimate_changes_seldom (void)
{
  g_autoptr (Stream) stream = stream_new (stream_make_film (3), NULL);
  MngSeries *series = stream->series;

  g_assert_true (mng_series_offer_estimate (series, (MngPoint){ 1000, 9 }, 0));
  g_assert_false (mng_series_offer_estimate (series, (MngPoint){ 1010, 9 }, 0));
  expect_point (mng_series_get_known_length (series), 1000, 9);
  g_assert_true (
      mng_series_offer_estimate (series, (MngPoint){ 1010, 9 }, 1000));
  g_assert_true (mng_series_offer_estimate (series, (MngPoint){ 900, 8 }, 0));
  expect_point (measure (stream), MS (300), 3);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/series/length", test_length);
  g_test_add_func ("/series/loop-count", test_loop_count_applies_to_each_file);
  g_test_add_func ("/series/stills", test_stills_do_not_drift);
  g_test_add_func ("/series/growth", test_growth);
  g_test_add_func ("/series/stopped", test_stopped_scan_is_not_remembered);
  g_test_add_func ("/series/feed", test_feed_is_never_waited_for);
  g_test_add_func ("/series/find", test_find_from_any_file);
  g_test_add_func ("/series/way-back", test_way_back);
  g_test_add_func ("/series/estimate", test_estimate_changes_seldom);
  g_test_add_func ("/series/stopped-one-file", test_stopped_scan_of_one_file);
  return g_test_run ();
}
