/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/checks.h"

#include <string.h>

#include <zlib.h>

#include "support/remux.h"
#include "support/writer.h"

gboolean
check_failed (const char *format, ...)
{
  g_autofree char *text = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  g_test_message ("%s", text);
  g_test_fail ();
  return FALSE;
}

/* Whether @other holds @n frames, those of @play from @first on. */
static gboolean
check_run (const TestPlay *play, guint first, guint n, const TestPlay *other,
    gboolean with_end, const char *what)
{
  if (other->error.kind != MNG_PROBLEM_NONE || other->frames->len != n)
    return check_failed ("%s: %u frames, not %u %s", what, other->frames->len,
        n, other->error.text);
  for (guint i = 0; i < n; i++) {
    const TestFrame *a = test_frame (play, first + i),
                    *b = test_frame (other, i);

    if (a->time != b->time ||
        (a->duration != b->duration && (with_end || i + 1 < n)))
      return check_failed ("%s: frame %u has another time", what, first + i);
    if (!g_bytes_equal (a->pixels, b->pixels))
      return check_failed ("%s: frame %u has other pixels", what, first + i);
  }
  return TRUE;
}

gboolean
check_same_frames (
    const TestPlay *play, const TestPlay *other, const char *what)
{
  return check_run (play, 0, play->frames->len, other, TRUE, what);
}

static gboolean
check_chunks (GBytes *buffer, const char *what)
{
  gsize left;
  const guint8 *at = g_bytes_get_data (buffer, &left);

  while (left > 0) {
    gsize length = left >= 12 ? mng_read_u32 (at) : 0;
    guint32 type;

    if (length + 12 > left)
      return check_failed ("%s: a buffer ends inside a chunk", what);
    type = mng_read_u32 (at + 4);
    if (type == MNG_LOOP || type == MNG_ENDL || type == MNG_TERM ||
        type == MNG_MEND)
      return check_failed (
          "%s: a buffer holds %.4s", what, (const char *) at + 4);
    if (mng_chunk_is_critical (type) &&
        crc32 (0, at + 4, length + 4) != mng_read_u32 (at + 8 + length))
      return check_failed (
          "%s: %.4s has a bad CRC", what, (const char *) at + 4);
    at += length + 12;
    left -= length + 12;
  }
  return TRUE;
}

gboolean
check_joined (
    const TestPlay *play, const TestOptions *options, const char *what)
{
  const guint8 *head = g_bytes_get_data (test_frame (play, 0)->chunks, NULL);
  gboolean is_mng = memcmp (head + 4, "JHDR", 4) != 0;
  g_autoptr (GByteArray) file = test_file_new (is_mng ? "MNG" : "JNG");
  g_autofree char *label = g_strconcat (what, ", joined", NULL);
  g_autoptr (TestPlay) joined = NULL;

  for (guint n = 0; n < play->frames->len; n++) {
    GBytes *buffer = test_frame (play, n)->chunks;

    if (!check_chunks (buffer, label))
      return FALSE;
    g_byte_array_append (
        file, g_bytes_get_data (buffer, NULL), g_bytes_get_size (buffer));
  }
  if (is_mng)
    test_chunk (file, "MEND", "");
  joined = test_play (file, options);
  if (joined->warnings->len != play->warnings->len)
    return check_failed ("%s: other warnings", label);
  /* The last frame's duration may have come from TERM. */
  return check_run (play, 0, play->frames->len, joined, FALSE, label);
}

gboolean
check_seeks (const GByteArray *file, const TestPlay *play,
    const TestOptions *options, guint step, const char *what)
{
  for (guint n = 0; n < play->frames->len; n += step) {
    const TestFrame *frame = test_frame (play, n);
    MngSeekTarget target = { .by_frame = n / step % 2 == 0, .value = n };
    g_autofree char *label = g_strdup_printf ("%s, seek to %u", what, n);
    g_autoptr (TestPlay) rest = NULL;
    TestOptions seeking = *options;

    if (!target.by_frame)
      target.value = frame->time + frame->duration / 2;
    seeking.seek = &target;
    seeking.max_frames = MIN (play->frames->len - n, 3);
    rest = test_play (file, &seeking);
    if (!check_run (play, n, seeking.max_frames, rest, TRUE, label))
      return FALSE;
  }
  return TRUE;
}

static gboolean
has_one_size (const TestPlay *play)
{
  for (guint n = 1; n < play->frames->len; n++) {
    const TestFrame *a = test_frame (play, 0), *b = test_frame (play, n);

    if (a->width != b->width ||
        g_bytes_get_size (a->pixels) != g_bytes_get_size (b->pixels))
      return FALSE;
  }
  return TRUE;
}

gboolean
check_remuxed (const GByteArray *file, const TestPlay *play,
    const TestOptions *options, const char *what)
{
  g_autoptr (TestMux) mux =
      test_mux_new (&(MngMuxSettings){ .loop_count = 1, .can_seek = TRUE });
  g_autofree char *label = g_strconcat (what, ", remuxed", NULL);
  g_autoptr (TestPlay) again = NULL;
  TestOptions plain = *options;

  if (play->frames->len == 0 || play->frames->len >= options->max_frames ||
      play->error.kind != MNG_PROBLEM_NONE)
    return TRUE;
  mux->recording_size = (MngSize){ play->width, play->height };
  if (!test_mux_add_file (mux, file, &options->play, 0, MNG_TIME_NONE) ||
      !test_mux_finish (mux))
    return !has_one_size (play) ||
        check_failed ("%s: %s", label, mux->problem.text);
  if (test_find_chunk (mux->file, "cvAS", 0).data ||
      test_find_chunk (mux->file, "drFT", 0).data)
    return check_failed ("%s: there is a private chunk", label);
  plain.play = mng_play_settings_default ();
  plain.play.endless_time = options->play.endless_time;
  again = test_play (mux->file, &plain);
  return check_same_frames (play, again, label);
}

gboolean
check_look_alike (GBytes *a, GBytes *b)
{
  gsize size;
  const guint8 *x = g_bytes_get_data (a, &size),
               *y = g_bytes_get_data (b, NULL);

  if (size != g_bytes_get_size (b))
    return FALSE;
  for (gsize at = 0; at < size; at += 4) {
    if ((x[at + 3] || y[at + 3]) && memcmp (x + at, y + at, 4) != 0)
      return FALSE;
  }
  return TRUE;
}
