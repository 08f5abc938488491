/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is said before a file's frames, and when it is said again. */

#include "play/headers.h"

#include "play/chapters.h"
#include "stream.h"

static const Film film = { .width = 8, .height = 4 };

typedef struct
{
  Stream *stream;
  MngHeaderTracker *tracker;
  gboolean has_played;
} Reading;

static void
reading_clear (Reading *self)
{
  mng_header_tracker_free (self->tracker);
  stream_free (self->stream);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Reading, reading_clear)

/* Takes @file. */
static Reading
reading_open (GByteArray *file, guint32 display_num, guint32 display_den)
{
  Stream *stream = stream_new (file, NULL);

  g_assert_cmpint (mng_cursor_probe (stream->cursor), ==, MNG_OK);
  return (Reading){ stream,
    mng_header_tracker_new (
        stream->cursor, (MngAspect){ display_num, display_den }),
    FALSE };
}

/* The headers of the next frame. */
static MngHeaders
next (Reading *self)
{
  MngCursor *cursor = self->stream->cursor;
  g_autoptr (GBytes) chunks = NULL;
  MngTimedFrame timed;
  MngHeaders headers;
  guint8 *data;

  g_assert_cmpint (mng_cursor_peek (cursor, &timed), ==, MNG_OK);
  data = g_malloc (timed.frame->size);
  chunks = g_bytes_new_take (data, timed.frame->size);
  mng_frame_read (timed.frame, &mng_cursor_get_source (cursor)->source, data);
  mng_header_tracker_note_frame (
      self->tracker, timed.frame->has_text ? chunks : NULL);
  headers = mng_header_tracker_get_headers (
      self->tracker, timed.frame, timed.time, self->has_played);
  self->has_played = TRUE;
  mng_cursor_advance (cursor);
  return headers;
}

static void
expect_texts (const MngTags *tags, MngTextKind kind, const char *expected)
{
  g_autoptr (GString) seen = g_string_new (NULL);

  for (guint i = 0; tags->texts[kind] && i < tags->texts[kind]->len; i++)
    g_string_append_printf (
        seen, "%s%s", i ? "|" : "", (const char *) tags->texts[kind]->pdata[i]);
  g_assert_cmpstr (seen->str, ==, expected);
}

static void
test_only_news_is_told (void)
{
  g_auto (Reading) reading = reading_open (stream_make_film (4), 0, 1);
  MngHeaders headers = next (&reading);

  g_assert_true (mng_size_equal (headers.format->size, (MngSize){ 5, 3 }));
  g_assert_cmpuint (headers.format->rate.num, ==, 10);
  g_assert_cmpuint (headers.file_end, ==, MS (400));
  g_assert_true (headers.file_tags && headers.frame_tags && !headers.chapters);
  headers = next (&reading);
  g_assert_true (!headers.format && !headers.file_tags && !headers.frame_tags);
  mng_header_tracker_repeat_format (reading.tracker);
  headers = next (&reading);
  g_assert_true (headers.format && !headers.file_tags);
  mng_header_tracker_repeat_tags (reading.tracker);
  headers = next (&reading);
  g_assert_true (!headers.format && headers.file_tags && headers.frame_tags);
}

static GByteArray *
write_change_of_aspect (void)
{
  GByteArray *file = film_begin (&film);

  film_add (file, &film, 0);
  test_chunk (file, "pHYg", "wwb", 2000, 3000, 1);
  film_add (file, &film, 1);
  film_add (file, &film, 2);
  return film_end (file);
}

static void
expect_aspect (MngHeaders headers, guint32 num, guint32 den)
{
  g_assert_nonnull (headers.format);
  g_assert_cmpuint (headers.format->aspect.num, >, 0);
  g_assert_cmpuint ((guint64) headers.format->aspect.num * den, ==,
      (guint64) headers.format->aspect.den * num);
}

static void
test_aspect (void)
{
  g_auto (Reading) own = reading_open (write_change_of_aspect (), 0, 1);
  g_auto (Reading) fixed = reading_open (write_change_of_aspect (), 4, 3);

  expect_aspect (next (&own), 1, 1);
  expect_aspect (next (&own), 3, 2);
  g_assert_null (next (&own).format);
  expect_aspect (next (&fixed), 2, 3);
  g_assert_null (next (&fixed).format);
}

/* The picture is 5 by 3, so the exact terms have more than 31 bits. */
static void
expect_rounded_aspect (guint32 num, guint32 den, gdouble expected)
{
  g_auto (Reading) reading = reading_open (stream_make_film (2), num, den);
  MngAspect aspect = next (&reading).format->aspect;

  g_assert_cmpuint (MAX (aspect.num, aspect.den), <=, G_MAXINT32);
  g_assert_cmpfloat_with_epsilon (
      (gdouble) aspect.num / aspect.den / expected, 1, 1e-3);
}

static void
test_rounded_aspect (void)
{
  expect_rounded_aspect (G_MAXINT32, G_MAXINT32 - 1, 0.6);
  expect_rounded_aspect (G_MAXINT32, 10000, 0.6 * G_MAXINT32 / 10000);
  expect_rounded_aspect (G_MAXINT32, 1, 1e6);
  expect_rounded_aspect (1, G_MAXINT32, 1e-6);
}

static void
test_file_tags (void)
{
  GByteArray *file = film_begin (&film);
  g_auto (Reading) reading = { 0 };
  const MngTags *tags;

  test_chunk (file, "tEXt", "zs", "Author", "B");
  test_chunk (file, "tEXt", "zs", "Author", "A");
  test_chunk (file, "tEXt", "zs", "Author", "B");
  test_chunk (file, "tEXt", "zs", "Creation Time", "1999-12-31");
  test_chunk (file, "tEXt", "zs", "Creation Time", "long ago");
  test_chunk (file, "tIME", "hbbbbb", 2001, 2, 3, 4, 5, 6);
  film_add (file, &film, 0);
  reading = reading_open (film_end (file), 0, 1);
  tags = next (&reading).file_tags;
  expect_texts (tags, MNG_TEXT_AUTHOR, "B|A");
  expect_texts (tags, MNG_TEXT_OTHER, "Creation Time=long ago");
  expect_texts (tags, MNG_TEXT_TITLE, "");
  g_assert_cmpint (g_date_time_get_year (tags->date), ==, 1999);
  g_assert_false (tags->has_time);
}

static void
add_titled_frame (GByteArray *file, const char *title)
{
  TestImage image = { 1, 1, 8, 0, .samples = (const guint16[]){ 0 } };

  test_ihdr (file, &image);
  if (title)
    test_chunk (file, "tEXt", "zs", "Title", title);
  test_idat (file, &image);
  test_chunk (file, "IEND", "");
}

static void
test_frame_tags (void)
{
  static const char *const titles[] = { NULL, "A", "A", "B", NULL };
  GByteArray *file = film_begin (&film);
  g_auto (Reading) reading = { 0 };

  for (guint i = 0; i < G_N_ELEMENTS (titles); i++)
    add_titled_frame (file, titles[i]);
  reading = reading_open (film_end (file), 0, 1);
  next (&reading);
  expect_texts (next (&reading).frame_tags, MNG_TEXT_TITLE, "A");
  g_assert_null (next (&reading).frame_tags);
  expect_texts (next (&reading).frame_tags, MNG_TEXT_TITLE, "B");
  expect_texts (next (&reading).frame_tags, MNG_TEXT_TITLE, "");
}

static void
test_chapters (void)
{
  g_auto (Reading) reading =
      reading_open (film_new (&(Film){ .n_frames = 5, .segment = 3 }), 0, 1);
  const MngFile *file = mng_cursor_get_file (reading.stream->cursor);
  MngHeaders headers = next (&reading);
  const MngChapter *second;
  guint64 start;

  g_assert_cmpuint (headers.chapters->len, ==, 2);
  g_assert_false (headers.replaces_chapters);
  second = &g_array_index (headers.chapters, MngChapter, 1);
  g_assert_cmpstr (second->name, ==, "Part 2");
  g_assert_cmpuint (second->end, ==, MS (500));
  g_assert_true (mng_file_find_chapter (file, second->id, &start));
  g_assert_cmpuint (start, ==, MS (300));
  g_assert_false (mng_file_find_chapter (file, "chapter-3", &start));
  g_assert_null (next (&reading).chapters);
}

static void
test_loss_is_told_once (void)
{
  GByteArray *file = film_begin (&film);
  g_auto (Reading) reading = { 0 };
  MngSizeLoss loss;

  /* Without a chunk like this, the file would pass for a recording. */
  test_chunk (file, "BACK", "hhh", 0, 0, 0);
  film_add (file, &film, 0);
  test_solid (file, 9, 4, 0xff);
  test_solid (file, 10, 4, 0xff);
  reading = reading_open (film_end (file), 0, 1);
  g_assert_cmpuint (next (&reading).loss.to.width, ==, 0);
  loss = next (&reading).loss;
  g_assert_true (loss.is_cropped && loss.frame == 1);
  g_assert_true (loss.from.width == 9 && loss.to.width == 8);
  g_assert_cmpuint (next (&reading).loss.to.width, ==, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/headers/news", test_only_news_is_told);
  g_test_add_func ("/headers/aspect", test_aspect);
  g_test_add_func ("/headers/rounded-aspect", test_rounded_aspect);
  g_test_add_func ("/headers/file-tags", test_file_tags);
  g_test_add_func ("/headers/frame-tags", test_frame_tags);
  g_test_add_func ("/headers/chapters", test_chapters);
  g_test_add_func ("/headers/loss", test_loss_is_told_once);
  return g_test_run ();
}
