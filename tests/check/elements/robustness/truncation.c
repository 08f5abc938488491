/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Files that end too soon, or are no MNG at all. */

#include "outcome.h"

#include "chunk/chunk.h"

#define N_FRAMES 4
#define IHDR_SIZE 25

static const FeedKind feeds[] = { FEED_PULL, FEED_STREAM };

/* A file, and the length from which it holds each of its frames. */
typedef struct
{
  GByteArray *file;
  guint ends[N_FRAMES];
  const gchar *shots[N_FRAMES];
} Sample;

static Sample
make_film (const Film *film)
{
  Sample sample = { .file = film_begin (film) };

  for (guint n = 0; n < N_FRAMES; n++) {
    film_add (sample.file, film, n);
    sample.ends[n] = sample.file->len;
  }
  return sample;
}

static Sample
make_recording (void)
{
  Sample sample = make_film (&(Film){ 0 });

  memcpy (sample.shots,
      (const gchar *[]){ "0@0+100", "1@100+100", "2@200+100", "3@300+100" },
      sizeof sample.shots);
  return sample;
}

static Sample
make_segments (void)
{
  Sample sample = make_film (&(Film){ .delays = "13", .segment = 2 });

  memcpy (sample.shots,
      (const gchar *[]){ "0@0+100", "1@100+300", "2@400+100", "3@500+300" },
      sizeof sample.shots);
  return sample;
}

/* In mode 2 only the next FRAM ends a frame, and the second round needs ENDL.
 */
static Sample
make_loop (void)
{
  Sample sample = { film_begin (&(Film){ 0 }),
    .shots = { "1@0+200", "2@200+100", "2@300+100", "3@400+100" } };

  test_fram (sample.file, 2, 2);
  film_add (sample.file, &(Film){ 0 }, 0);
  film_add (sample.file, &(Film){ 0 }, 1);
  test_fram (sample.file, 1, 1);
  sample.ends[0] = sample.file->len;
  test_chunk (sample.file, "LOOP", "bw", 0, 2);
  film_add (sample.file, &(Film){ 0 }, 2);
  sample.ends[1] = sample.file->len;
  test_chunk (sample.file, "ENDL", "b", 0);
  sample.ends[2] = sample.file->len;
  film_add (sample.file, &(Film){ 0 }, 3);
  sample.ends[3] = sample.file->len;
  return sample;
}

static Sample (*const samples[]) (
    void) = { make_recording, make_segments, make_loop };

static Rig *
play_cut (const GByteArray *file, guint length, FeedKind feed)
{
  Rig *rig =
      rig_new (g_byte_array_append (g_byte_array_new (), file->data, length),
          feed, RIG_DECODE);

  outcome_expect_eos (rig, 1);
  outcome_expect_warning (rig, "is truncated");
  return rig;
}

GST_START_TEST (test_every_cut)
{
  Sample sample = samples[__i__ / 2]();
  g_autoptr (GByteArray) file = film_end (sample.file);

  for (guint length = 1; length < file->len; length++) {
    g_autoptr (Rig) rig = play_cut (file, length, feeds[__i__ % 2]);
    g_autoptr (GString) shots = g_string_new (NULL);

    for (guint n = 0; n < N_FRAMES && sample.ends[n] <= length; n++)
      g_string_append_printf (shots, "%s%s", n ? " " : "", sample.shots[n]);
    rig_expect (rig, shots->str);
  }
}
GST_END_TEST

GST_START_TEST (test_every_cut_of_a_jng)
{
  g_autoptr (GByteArray) file = film_new_jng ();

  for (guint length = 1; length < file->len; length++) {
    g_autoptr (Rig) rig = play_cut (file, length, feeds[__i__]);

    rig_expect (rig, "");
  }
}
GST_END_TEST

/* MAME first writes the uncompressed size as the length, and corrects it after
 * the CRC. So the data may be all there. */
GST_START_TEST (test_killed_recording)
{
  Film film = { .width = 320, .height = 240 };
  Sample sample = make_film (&film);
  guint idat = sample.ends[N_FRAMES - 2] + IHDR_SIZE;
  g_autoptr (GByteArray) file = sample.file;
  g_autoptr (Rig) rig = NULL;

  memcpy (file->data + idat,
      &(guint32){ g_htonl (film.height * (3 * film.width + 1)) }, 4);
  rig = play_cut (file,
      __i__ < N_FEEDS ? idat + 100 : file->len - MNG_CHUNK_OVERHEAD,
      __i__ % N_FEEDS);
  rig_expect (rig, "0@0+100 1@100+100 2@200+100");
  outcome_expect_place (outcome_expect_warning (rig, "IDAT"), "IDAT", idat);
}
GST_END_TEST

GST_START_TEST (test_cut_file_has_a_duration_and_seeks)
{
  Sample sample = make_recording ();
  g_autoptr (GByteArray) file = sample.file;
  g_autoptr (Rig) rig = play_cut (file, sample.ends[2] + 30, __i__);
  gint64 duration;

  fail_unless (
      gst_element_query_duration (rig->pipeline, GST_FORMAT_TIME, &duration));
  fail_unless_equals_int64 (duration, MS (300));
  rig_seek (rig, 0, MS (100), -1);
  outcome_expect_eos (rig, 1);
  rig_expect (rig, "1@100+100 2@200+100");
}
GST_END_TEST

static const struct
{
  const gchar *start, *words;
} signatures[] = {
  { "", "it is empty" },
  { "GIF89a, and so on", "not an MNG" },
  { "x", "not an MNG" },
  { "\212MNG\n\032\nand so on", "line endings" },
  { "\212MNG\r\r\n\032\r\nand so on", "line endings" },
  { "\212MNG\r\r\032\rand so on", "line endings" },
  { "\213JNG\n\032\nand so on", "line endings" },
  { "\012MNG\r\n\032\nand so on", "7-bit" },
};

GST_START_TEST (test_signature)
{
  const gchar *start = signatures[__i__ / 2].start;
  g_autoptr (Rig) rig =
      rig_new (g_byte_array_append (g_byte_array_new (), (const guint8 *) start,
                   (guint) strlen (start)),
          feeds[__i__ % 2], RIG_DECODE);
  GstMessage *message = outcome_expect_error (rig, signatures[__i__ / 2].words);
  g_autoptr (GError) error = NULL;

  outcome_expect_place (message, NULL, 0);
  gst_message_parse_error (message, &error, NULL);
  fail_unless (
      g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE));
}
GST_END_TEST

static Suite *
cuts_suite (void)
{
  Suite *suite = suite_create ("cuts");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_every_cut, 0, 2 * G_N_ELEMENTS (samples));
  tcase_add_loop_test (tcase, test_every_cut_of_a_jng, 0, 2);
  tcase_add_loop_test (tcase, test_killed_recording, 0, 2 * N_FEEDS);
  tcase_add_loop_test (
      tcase, test_cut_file_has_a_duration_and_seeks, 0, FEED_STREAM);
  tcase_add_loop_test (tcase, test_signature, 0, 2 * G_N_ELEMENTS (signatures));
  return suite;
}

GST_CHECK_MAIN (cuts)
