/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Damaged images and damaged structure. */

#include "outcome.h"
#include "support/parts.h"

#include <glib/gstdio.h>
#include <unistd.h>

/* Large enough for the threads. */
#define SIDE 64
#define RGB 2

static const Film film = { .width = SIDE, .height = SIDE };

/* Each kind is tried in pull mode with one thread, and pushed with three. */
static Rig *
rig_for_variant (GByteArray *file, guint variant)
{
  Rig *rig = rig_new (film_end (file), variant % 2 ? FEED_STREAM : FEED_PULL,
      RIG_DECODE " n-threads=%u", variant % 2 ? 3 : 1);

  rig->feed.block_size = 100;
  return rig;
}

static void
spoil_crc (GByteArray *file)
{
  file->data[file->len - 1] ^= 1;
}

typedef enum
{
  HEADER_CRC,
  HEADER_VALUE,
  NO_DATA,
  DATA_CRC,
  DATA_GARBLED,
  DATA_SHORT,
  DATA_CHECKSUM,
  TOO_FEW_ROWS,
  UNKNOWN_FILTER,
} Fault;

typedef struct
{
  gboolean jng;
  Fault fault;
  const gchar *chunk, *words;
} BadImage;

static const BadImage bad_images[] = {
  { FALSE, HEADER_CRC, "IHDR", "bad CRC" },
  { FALSE, HEADER_VALUE, "IHDR", "invalid" },
  { FALSE, NO_DATA, "IHDR", "no IDAT" },
  { FALSE, DATA_CRC, "IDAT", "bad CRC" },
  { FALSE, DATA_GARBLED, "IDAT", "(zlib) data is corrupt" },
  { FALSE, DATA_SHORT, "IDAT", "(zlib) data is incomplete" },
  { FALSE, DATA_CHECKSUM, "IDAT", "(zlib) data is corrupt" },
  { FALSE, TOO_FEW_ROWS, "IDAT", "less data" },
  { FALSE, UNKNOWN_FILTER, "IDAT", "filter" },
  { TRUE, HEADER_CRC, "JHDR", "bad CRC" },
  { TRUE, HEADER_VALUE, "JHDR", "invalid" },
  { TRUE, NO_DATA, "JHDR", "no JDAT" },
  { TRUE, DATA_CRC, "JDAT", "bad CRC" },
  { TRUE, DATA_GARBLED, "JDAT", "JPEG data cannot be read" },
  { TRUE, DATA_SHORT, "JDAT", "JPEG data cannot be read" },
  { TRUE, TOO_FEW_ROWS, "JDAT", "differ in size" },
};

static GByteArray *
make_data (const BadImage *bad)
{
  guint8 rows[SIDE][1 + 3 * SIDE] = {
    [9] = { bad->fault == UNKNOWN_FILTER ? 5 : 0 }
  };
  guint height = SIDE - (bad->fault == TOO_FEW_ROWS);
  GByteArray *data = g_bytes_unref_to_array (bad->jng
          ? part_jpeg (SIDE, height, 3, FALSE)
          : test_deflate (rows, height * sizeof rows[0]));

  if (bad->fault == DATA_GARBLED)
    memset (data->data + 2, 0xf7, 8);
  else if (bad->fault == DATA_SHORT)
    g_byte_array_set_size (data, data->len * 3 / 4);
  else if (bad->fault == DATA_CHECKSUM)
    data->data[data->len - 1] ^= 1;
  if (bad->fault == DATA_GARBLED && bad->jng)
    data->data[1] = 0;
  return data;
}

/* Gives the offset of the chunk at fault. */
static guint
add_bad_image (GByteArray *file, const BadImage *bad)
{
  g_autoptr (GByteArray) data = make_data (bad);
  guint color_type = bad->fault == HEADER_VALUE ? 7 : RGB, offset = file->len;

  if (bad->jng)
    part_jhdr (file, SIDE, SIDE, 8 + color_type, 0);
  else
    test_ihdr (file, &(TestImage){ SIDE, SIDE, 8, .color_type = color_type });
  if (bad->fault == HEADER_CRC)
    spoil_crc (file);
  if (bad->fault >= DATA_CRC)
    offset = file->len;
  if (bad->fault != NO_DATA)
    test_chunk_data (file, bad->jng ? "JDAT" : "IDAT", data->data, data->len);
  if (bad->fault == DATA_CRC)
    spoil_crc (file);
  test_chunk (file, "IEND", "");
  return offset;
}

/* Each test has a process of its own, so its standard error can be taken. */
static void
play_in_silence (Rig *rig, guint n_warnings)
{
  FILE *log = tmpfile ();
  int saved = dup (STDERR_FILENO);

  gst_debug_set_active (FALSE);
  fail_unless (log && dup2 (fileno (log), STDERR_FILENO) >= 0);
  rig_play_until (rig, GST_MESSAGE_EOS | GST_MESSAGE_WARNING);
  outcome_expect_eos (rig, n_warnings);
  dup2 (saved, STDERR_FILENO);
  close (saved);
  fail_unless_equals_int64 (lseek (fileno (log), 0, SEEK_END), 0);
  fclose (log);
}

GST_START_TEST (test_bad_image_costs_itself)
{
  const BadImage *bad = &bad_images[__i__ / 2];
  GByteArray *file = film_begin (&film);
  g_autoptr (Rig) rig = NULL;
  guint offset;

  film_add (file, &film, 0);
  test_fram (file, 1, 3);
  offset = add_bad_image (file, bad);
  film_add (file, &film, 2);
  rig = rig_for_variant (file, __i__);
  play_in_silence (rig, 1);
  rig_expect (rig, "0@0+100 0@100+300 2@400+300");
  outcome_expect_place (
      outcome_expect_warning (rig, bad->words), bad->chunk, offset);
}
GST_END_TEST

/* The frame's buffer is then made of scattered and of made-up chunks. */
GST_START_TEST (test_offset_after_a_seek_into_a_loop)
{
  GByteArray *file = film_begin (&film);
  g_autoptr (Rig) rig = NULL;
  guint offset;

  test_chunk (file, "BACK", "hhh", 1, 2, 3);
  for (guint n = 0; n < 40; n++)
    film_add (file, &film, n);
  test_chunk (file, "LOOP", "bw", 0, 3);
  test_chunk (file, "DEFI", "h", 0);
  test_chunk (file, "ENDL", "b", 0);
  offset = add_bad_image (file, &bad_images[DATA_CRC]);
  film_add (file, &film, 41);
  rig = rig_for_variant (file, 0);
  rig_pause (rig);
  rig_seek (rig, 0, MS (4000), -1);
  outcome_expect_eos (rig, 1);
  fail_unless_equals_int (shot_number (rig_shot (rig, 1)), 41);
  outcome_expect_place (outcome_expect_warning (rig, "CRC"), "IDAT", offset);
}
GST_END_TEST

GST_START_TEST (test_bad_delta_leaves_its_object)
{
  const Film deltas = { .width = SIDE, .height = SIDE, .segment = 4 };
  GByteArray *file = film_begin (&deltas);
  g_autoptr (Rig) rig = NULL;

  film_add (file, &deltas, 0);
  test_chunk (file, "DHDR", "hbbwwww", 1, 1, 1, SIDE, SIDE, 0, 0);
  test_chunk (file, "IDAT", "s", "no zlib");
  test_chunk (file, "IEND", "");
  film_add (file, &deltas, 1);
  rig = rig_for_variant (file, __i__);
  outcome_expect_eos (rig, 1);
  rig_expect (rig, "0@0+100 0@100+100 1@200+100");
}
GST_END_TEST

/* Each layout takes the value as its one argument. */
static const struct
{
  const gchar *chunk, *layout;
  guint value;
  enum
  {
    AS_IT_IS,
    BAD_CRC,
    FALSE_LENGTH
  } twist;
  const gchar *words;
} bad_chunks[] = {
  { "FRAM", "b", 1, BAD_CRC, "bad CRC" },
  { "FRAM", "b", 9, AS_IT_IS, "invalid" },
  { "ENDL", "b", 0, AS_IT_IS, "matches no LOOP" },
  { "CLON", "w", 0x00070008, AS_IT_IS, "does not exist" },
  { "IDAT", "w", 0, AS_IT_IS, "outside any image" },
  { "WHAT", "w", 0, AS_IT_IS, "unknown critical chunk (WHAT)" },
  { "\033[2J", "w", 0, AS_IT_IS, "no chunk where one should begin" },
  { "SHOW", "h", 1, FALSE_LENGTH, "false length" },
};

/* Two segments of two frames, with the fault in the middle of the first. */
static GByteArray *
make_broken_file (guint kind, gboolean resumable, guint *offset)
{
  GByteArray *file = film_begin (&film);

  test_chunk (file, "SAVE", "");
  test_chunk (file, "SEEK", "");
  film_add (file, &film, 0);
  *offset = file->len;
  test_chunk (file, bad_chunks[kind].chunk, bad_chunks[kind].layout,
      bad_chunks[kind].value);
  if (bad_chunks[kind].twist == BAD_CRC)
    spoil_crc (file);
  else if (bad_chunks[kind].twist == FALSE_LENGTH)
    file->data[*offset + 1] = 0x10;
  film_add (file, &film, 1);
  /* The look of a SEEK, with no CRC to match. */
  test_chunk (file, "paDd", "wsw", 0, "SEEK", 0);
  if (resumable)
    test_chunk (file, "SEEK", "s", "Second");
  film_add (file, &film, 2);
  film_add (file, &film, 3);
  return file;
}

static const gchar *
name_bad_chunk (guint kind)
{
  return g_ascii_isalpha (bad_chunks[kind].chunk[0]) ? bad_chunks[kind].chunk
                                                     : "???J";
}

GST_START_TEST (test_resumes_at_seek)
{
  guint kind = __i__ / 2, offset;
  g_autoptr (Rig) rig =
      rig_for_variant (make_broken_file (kind, TRUE, &offset), __i__);

  outcome_expect_eos (rig, 1);
  rig_expect (rig, "0@0+100 2@100+100 3@200+100");
  outcome_expect_warning (rig, "SEEK");
  outcome_expect_place (outcome_expect_warning (rig, bad_chunks[kind].words),
      name_bad_chunk (kind), offset);
}
GST_END_TEST

GST_START_TEST (test_frames_then_error_without_seek)
{
  guint kind = __i__ / 2, offset;
  g_autoptr (Rig) rig =
      rig_for_variant (make_broken_file (kind, FALSE, &offset), __i__);

  outcome_expect_place (outcome_expect_error (rig, bad_chunks[kind].words),
      name_bad_chunk (kind), offset);
  rig_expect (rig, "0@0+100");
}
GST_END_TEST

/* Wherever the byte lies, the play ends, and no other segment suffers. */
GST_START_TEST (test_every_flipped_byte_of_a_segment)
{
  const Film small = { .delays = "1", .segment = 2 };
  g_autoptr (GByteArray) file = film_begin (&small);
  guint ends[6];

  for (guint n = 0; n < G_N_ELEMENTS (ends); n++) {
    film_add (file, &small, n);
    ends[n] = file->len;
  }
  for (guint at = ends[1]; at < ends[3]; at++) {
    GByteArray *copy =
        g_byte_array_append (g_byte_array_new (), file->data, file->len);
    g_autoptr (Rig) rig = NULL;

    copy->data[at] ^= 0x04;
    rig = rig_for_variant (copy, __i__);
    fail_unless (GST_MESSAGE_TYPE (rig_play_until (rig, GST_MESSAGE_EOS)) ==
            GST_MESSAGE_EOS,
        "byte %u", at);
    fail_unless (rig_count_messages (rig, GST_MESSAGE_WARNING) > 0,
        "byte %u passes in silence", at);
    for (guint n = 0; n < 2; n++) {
      fail_unless_equals_int (shot_number (rig_shot (rig, n)), n);
      fail_unless_equals_int (
          shot_number (rig_shot (rig, rig->shots->len - 2 + n)), 4 + n);
    }
  }
}
GST_END_TEST

/* Bad images, or bad segments; in a file that is also cut and played twice. */
GST_START_TEST (test_few_warnings_for_a_thousand_faults)
{
  GByteArray *file = film_begin (&(Film){ 0 });
  g_autoptr (Rig) rig = NULL;

  for (guint n = 0; n < 1000; n++) {
    if (__i__ == 0) {
      add_bad_image (file, &bad_images[DATA_CRC]);
    } else {
      test_chunk (file, "WHAT", "");
      test_chunk (file, "SEEK", "");
      film_add (file, &(Film){ 0 }, n);
    }
  }
  rig = rig_new (file, FEED_PULL, "mngdemux loop-count=2 ! mngdec");
  fail_unless (GST_MESSAGE_TYPE (rig_play_until (rig, GST_MESSAGE_EOS)) ==
      GST_MESSAGE_EOS);
  fail_unless_equals_int (rig->shots->len, 2000);
  fail_unless (rig_count_messages (rig, GST_MESSAGE_WARNING) <= 10,
      "%u warnings", rig_count_messages (rig, GST_MESSAGE_WARNING));
  outcome_expect_warning (rig, "is truncated");
}
GST_END_TEST

GST_START_TEST (test_text_of_the_file_stays_text)
{
  GByteArray *file = film_begin (&film);
  g_autoptr (Rig) rig = NULL;

  test_chunk (file, "nEED", "s", "%s%n\033[31m\xff");
  rig = rig_for_variant (file, 0);
  outcome_expect_error (rig, "\"%s%n?[31m?\"");
}
GST_END_TEST

static Suite *
damage_suite (void)
{
  Suite *suite = suite_create ("damage");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (
      tcase, test_bad_image_costs_itself, 0, 2 * G_N_ELEMENTS (bad_images));
  tcase_add_test (tcase, test_offset_after_a_seek_into_a_loop);
  tcase_add_loop_test (tcase, test_bad_delta_leaves_its_object, 0, 2);
  tcase_add_loop_test (
      tcase, test_resumes_at_seek, 0, 2 * G_N_ELEMENTS (bad_chunks));
  /* A false length with no SEEK after it cannot be told from a cut. */
  tcase_add_loop_test (tcase, test_frames_then_error_without_seek, 0,
      2 * (G_N_ELEMENTS (bad_chunks) - 1));
  tcase_add_loop_test (tcase, test_every_flipped_byte_of_a_segment, 0, 2);
  tcase_add_loop_test (tcase, test_few_warnings_for_a_thousand_faults, 0, 2);
  tcase_add_test (tcase, test_text_of_the_file_stays_text);
  return suite;
}

GST_CHECK_MAIN (damage)
