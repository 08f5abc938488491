/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "stream.h"

/* Appends the frames to the end of the file, each as "number@time+duration" in
 * milliseconds. */
static void
play_file (Stream *stream, GString *text)
{
  MngTimedFrame timed;

  for (; mng_cursor_peek (stream->cursor, &timed) == MNG_OK;
       mng_cursor_advance (stream->cursor)) {
    g_string_append_printf (text, "%s%u@%u", text->len ? " " : "",
        (guint) timed.number, (guint) (timed.time / MS (1)));
    if (timed.duration != MNG_TIME_NONE)
      g_string_append_printf (text, "+%u", (guint) (timed.duration / MS (1)));
  }
}

/* A bar stands between files. */
static void
expect_play (Stream *stream, const char *wanted)
{
  g_autoptr (GString) text = g_string_new (NULL);
  gboolean is_last;

  do {
    if (!mng_cursor_get_probe (stream->cursor))
      g_assert_cmpint (mng_cursor_probe (stream->cursor), ==, MNG_OK);
    play_file (stream, text);
    is_last = mng_cursor_is_last_file (stream->cursor);
    g_assert_cmpint (mng_cursor_open_next_file (stream->cursor), ==,
        is_last ? MNG_END : MNG_OK);
    g_string_append (text, is_last ? "" : " |");
  } while (!is_last);
  g_assert_cmpstr (text->str, ==, wanted);
}

static MngLocation
go_to (Stream *stream, MngSeekTarget target)
{
  MngStatus status = MNG_AGAIN;
  MngLocation location;

  mng_cursor_aim (stream->cursor, &target);
  while (status == MNG_AGAIN) {
    if (!mng_cursor_get_probe (stream->cursor))
      g_assert_cmpint (mng_cursor_probe (stream->cursor), ==, MNG_OK);
    status = mng_cursor_locate (stream->cursor, &location);
  }
  g_assert_cmpint (status, ==, MNG_OK);
  mng_cursor_jump (stream->cursor, &location);
  return location;
}

/* Padding follows each file. */
static GByteArray *
make_three_files (void)
{
  GByteArray *files[] = { stream_make_film (2), film_new_jng (),
    film_new (&(Film){ 2, .delays = "31" }) };
  GByteArray *bytes = g_byte_array_new ();

  for (guint i = 0; i < G_N_ELEMENTS (files); i++)
    g_byte_array_append (stream_join (bytes, files[i]), (guint8 *) "pad", 3);
  return bytes;
}

#define THREE_FILES "0@0+100 1@100+100 | 2@200+100 | 3@300+300 4@600+100"

static void
test_files_run_on (void)
{
  g_autoptr (Stream) local = stream_new (make_three_files (), NULL);
  g_autoptr (Stream) feed =
      stream_new_feed (make_three_files (), (MngFeedTraits){ 0 });

  expect_play (local, THREE_FILES);
  g_assert_true (mng_cursor_can_seek (local->cursor));
  g_assert_false (mng_cursor_can_seek (feed->cursor));
  feed->arrived = feed->bytes->len;
  expect_play (feed, THREE_FILES);
}

static void
test_locate_across_files (void)
{
  g_autoptr (Stream) stream = stream_new (make_three_files (), NULL);
  MngLocation location;

  g_assert_cmpuint (
      go_to (stream, (MngSeekTarget){ .value = MS (450) }).number, ==, 3);
  expect_play (stream, "3@300+300 4@600+100");
  go_to (stream, (MngSeekTarget){ .by_frame = TRUE, .value = 2 });
  expect_play (stream, "2@200+100 | 3@300+300 4@600+100");
  go_to (stream, (MngSeekTarget){ 0 });
  location = go_to (stream, (MngSeekTarget){ .value = MS (5000) });
  g_assert_true (location.past_end);
  g_assert_cmpuint (location.time, ==, MS (700));
  go_to (stream, (MngSeekTarget){ 0 });
  expect_play (stream, THREE_FILES);
}

static void
test_still_is_timed_by_its_source (void)
{
  static const struct
  {
    MngStamp stamp;
    const char *frames;
  } cases[] = {
    { { MNG_TIME_NONE, MNG_TIME_NONE, { 0, 1 } }, "0@0" },
    { { MNG_TIME_NONE, MNG_TIME_NONE, { 4, 1 } }, "0@0+250" },
    { { MS (700), MNG_TIME_NONE, { 0, 1 } }, "0@700" },
    { { MS (700), MS (30), { 4, 1 } }, "0@700+30" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Stream) stream =
        stream_new_feed (film_new_jng (), (MngFeedTraits){ 0 });

    stream->stamp = cases[i].stamp;
    expect_play (stream, cases[i].frames);
  }
}

static void
test_endless_still_repeats (void)
{
  MngPlaySettings settings = mng_play_settings_default ();
  g_autoptr (GString) text = g_string_new (NULL);
  g_autoptr (Stream) stream = NULL;

  settings.loop_count = MNG_LOOP_FOREVER;
  stream = stream_new (film_new_jng (), &settings);
  go_to (stream, (MngSeekTarget){ .value = MS (1250) });
  g_assert_true (mng_cursor_repeats_still (stream->cursor));
  g_assert_true (mng_cursor_has_repeated (stream->cursor));
  g_assert_false (mng_cursor_is_last_file (stream->cursor));
  play_file (stream, text);
  g_assert_cmpstr (text->str, ==, "12@1200+100");
}

static void
test_problem_counts_from_the_stream (void)
{
  GByteArray *bytes = stream_join (stream_make_film (1), stream_make_film (1));
  const guint mend_size = 12, offset = bytes->len - mend_size;
  g_autoptr (Stream) stream = NULL;

  test_chunk (g_byte_array_set_size (bytes, offset), "XXXX", "");
  stream = stream_new (bytes, NULL);
  expect_play (stream, "0@0+100 | 1@100+100");
  g_assert_cmpint (mng_cursor_get_problem (stream->cursor).kind, ==,
      MNG_PROBLEM_UNSUPPORTED);
  g_assert_cmpuint (mng_cursor_get_problem (stream->cursor).offset, ==, offset);
}

/* Frame 5 is in a loop that starts with frame 3. */
static void
test_feed_keeps_what_a_loop_needs (void)
{
  const Film film = { .padding = 100 };
  GByteArray *bytes = film_begin (&film);
  g_autoptr (Stream) stream = NULL;
  guint starts[7];
  MngTimedFrame timed;

  for (guint n = 0; n < G_N_ELEMENTS (starts); n++) {
    if (n == 3)
      test_chunk (bytes, "LOOP", "bw", 0, 2);
    starts[n] = bytes->len;
    film_add (bytes, &film, n);
  }
  test_chunk (bytes, "ENDL", "b", 0);
  stream = stream_new_feed (film_end (bytes), (MngFeedTraits){ 0 });
  stream->hides_size = TRUE;
  g_assert_cmpint (mng_cursor_probe (stream->cursor), ==, MNG_OK);
  g_assert_cmpuint (stream->keep.later, ==, 0);
  while (mng_cursor_peek (stream->cursor, &timed) == MNG_OK && timed.number < 5)
    mng_cursor_advance (stream->cursor);
  g_assert_cmpuint (stream->arrived, <, bytes->len);
  g_assert_cmpuint (stream->keep.now, >=, starts[4]);
  g_assert_cmpuint (stream->keep.later, >, starts[2]);
  g_assert_cmpuint (stream->keep.later, <=, starts[3]);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/cursor/files", test_files_run_on);
  g_test_add_func ("/cursor/locate", test_locate_across_files);
  g_test_add_func ("/cursor/stamps", test_still_is_timed_by_its_source);
  g_test_add_func ("/cursor/endless-still", test_endless_still_repeats);
  g_test_add_func ("/cursor/problem", test_problem_counts_from_the_stream);
  g_test_add_func ("/cursor/keep", test_feed_keeps_what_a_loop_needs);
  return g_test_run ();
}
