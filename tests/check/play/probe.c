/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How far a source is read before its first frame, and what that finds. The
 * figures are those of docs/mngdemux.md. */

#include "stream.h"

#define KIB(n) ((guint64) (n) << 10)

static const MngFeedTraits fast = { .can_seek = TRUE }, in_pipe = { 0 },
                           network = { .is_slow = TRUE, .can_seek = TRUE },
                           live = { .is_live = TRUE };

static const MngProbe *
probe (Stream *stream)
{
  g_assert_cmpint (mng_cursor_probe (stream->cursor), ==, MNG_OK);
  return mng_cursor_get_probe (stream->cursor);
}

static gboolean
is_read_whole (const MngFeedTraits *traits, guint n_frames, gboolean hides_size)
{
  g_autoptr (Stream) stream = stream_new_feed (
      film_new (&(Film){ n_frames, .padding = 9000 }), *traits);

  stream->hides_size = hides_size;
  probe (stream);
  if (stream->arrived == stream->bytes->len)
    return TRUE;
  g_assert_cmpuint (stream->arrived, <, KIB (20));
  return FALSE;
}

static void
test_only_small_files_are_waited_for (void)
{
  g_assert_true (is_read_whole (&fast, 200, FALSE));
  g_assert_false (is_read_whole (&fast, 250, FALSE));
  g_assert_true (is_read_whole (&network, 6, FALSE));
  g_assert_false (is_read_whole (&network, 8, FALSE));
  g_assert_false (is_read_whole (&in_pipe, 6, TRUE));
}

/* As MAME writes it. Frames are 1, 2, 3 and then 4 pixels wide, and each width
 * is that of most frames up to some point. */
static GByteArray *
record (void)
{
  static const guint ends[] = { 1, 100, 700, 3000 };
  const guint iend_size = 12;
  GByteArray *file = test_mng_new (1, 1, 60);
  guint8 padding[500] = { 0 };

  for (guint n = 0, run = 0; n < 3000; n++) {
    run += n == ends[run];
    test_solid (file, run + 1, 1, 0xff0000ff);
    g_byte_array_set_size (file, file->len - iend_size);
    if (n == 0)
      test_chunk (file, "tEXt", "zs", "Software", "MAME 0.251");
    test_chunk_data (file, "paDd", padding, sizeof padding);
    test_chunk (file, "IEND", "");
  }
  return film_end (file);
}

static void
test_size_of_a_recording (void)
{
  const struct
  {
    const MngFeedTraits *traits;
    guint width;
    guint64 most_bytes;
  } cases[] = { { NULL, 4, 0 }, { &fast, 4, G_MAXUINT64 },
    { &in_pipe, 3, KIB (400) }, { &network, 2, KIB (66) },
    { &live, 2, KIB (2) } };
  g_autoptr (GByteArray) file = record ();

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Stream) stream = cases[i].traits
        ? stream_new_feed (g_byte_array_ref (file), *cases[i].traits)
        : stream_new (g_byte_array_ref (file), NULL);

    stream->hides_size = cases[i].traits && !cases[i].traits->can_seek;
    g_assert_cmpuint (probe (stream)->scaled_size.width, ==, cases[i].width);
    g_assert_cmpuint (stream->arrived, <=, cases[i].most_bytes);
  }
}

static void
test_other_files_are_not_scaled (void)
{
  MngPlaySettings settings = mng_play_settings_default ();
  g_autoptr (Stream) film = stream_new (stream_make_film (3), NULL);
  g_autoptr (Stream) recording = NULL;

  settings.frame_size = MNG_FRAME_SIZE_IMAGE;
  recording = stream_new (record (), &settings);
  g_assert_cmpuint (probe (film)->scaled_size.width, ==, 0);
  g_assert_cmpuint (probe (recording)->scaled_size.width, ==, 0);
}

static void
test_stopped_probe_is_made_again (void)
{
  g_autoptr (Stream) stream = stream_new (record (), NULL);

  stream->is_stopped = TRUE;
  g_assert_cmpint (mng_cursor_probe (stream->cursor), ==, MNG_STOPPED);
  g_assert_null (mng_cursor_get_probe (stream->cursor));
  stream->is_stopped = FALSE;
  g_assert_cmpuint (probe (stream)->scaled_size.width, ==, 4);
}

static void
test_length_is_estimated (void)
{
  g_autoptr (Stream) stream =
      stream_new_feed (film_new (&(Film){ 100, .padding = 9000 }), network);

  probe (stream);
  g_assert_true (mng_cursor_update_estimate (stream->cursor, 0));
  g_assert_cmpfloat_with_epsilon (
      (gdouble) mng_series_get_known_length (stream->series).time,
      (gdouble) MS (10000), (gdouble) MS (500));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/probe/small-files", test_only_small_files_are_waited_for);
  g_test_add_func ("/probe/recording", test_size_of_a_recording);
  g_test_add_func ("/probe/not-scaled", test_other_files_are_not_scaled);
  g_test_add_func ("/probe/stopped", test_stopped_probe_is_made_again);
  g_test_add_func ("/probe/estimate", test_length_is_estimated);
  return g_test_run ();
}
