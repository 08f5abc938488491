/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/script.h"

#include "support/picture.h"
#include "support/script.h"
#include "support/writer.h"

#define TICKS_PER_SECOND 10

static void
write_signature (GByteArray *file, const char *kind)
{
  g_autoptr (GByteArray) signature = test_file_new (kind);

  g_byte_array_append (file, signature->data, signature->len);
}

static void
write_header (GByteArray *file, char **words)
{
  guint32 width = (guint32) script_number (words[1]),
          height = (guint32) script_number (words[2]),
          last = (guint32) script_number (words[3]);
  gboolean is_mng = g_str_equal (words[0], "mng");

  write_signature (file, is_mng ? "MNG" : "PNF");
  if (is_mng)
    test_chunk (file, "MHDR", "wwwwwww", width, height, TICKS_PER_SECOND, 0, 0,
        0, last);
  else
    test_chunk (file, "FHDR", "wwwwwwwwbbhhhb", width, height, 0, 0,
        TICKS_PER_SECOND, last, 0, 0, 16, 2, 0, 0, 0, 0);
}

static void
write_rgb (GByteArray *file, const char *text)
{
  g_autoptr (Picture) picture = picture_parse (text);

  for (gsize i = 0; i < (gsize) 3 * picture->width * picture->height; i++)
    picture->rgba[i] = picture->rgba[i + i / 3] >> 8;
  test_idat (file,
      &(TestImage){ .width = picture->width,
          .height = picture->height,
          .depth = 8,
          .color_type = 2,
          .samples = picture->rgba });
}

static void
run_statement (GByteArray *file, char **words)
{
  for (char **word = words; *word; word++)
    g_strdelimit (*word, "_", ' ');
  if (g_str_equal (words[0], "signature"))
    write_signature (file, words[1]);
  else if (g_str_equal (words[0], "mng") || g_str_equal (words[0], "pnf"))
    write_header (file, words);
  else if (g_str_equal (words[0], "rgb"))
    write_rgb (file, words[1]);
  else if (g_str_equal (words[0], "jng"))
    test_script_run (file, "JHDR 1 1 8 8 8; jpeg JDAT W; IEND");
  else
    script_write (file, words);
}

void
test_script_run (GByteArray *file, const char *script)
{
  g_auto (GStrv) statements = g_strsplit (script, ";", -1);

  for (char **statement = statements; *statement; statement++) {
    g_auto (GStrv) words = g_strsplit (g_strstrip (*statement), " ", -1);

    if (words[0])
      run_statement (file, words);
  }
}

GByteArray *
test_script_build (const char *script)
{
  GByteArray *file = g_byte_array_new ();

  test_script_run (file, script);
  return file;
}

void
test_check_frames (const GArray *frames, const char *expected)
{
  g_auto (GStrv) words = g_strsplit (expected, " ", -1);

  g_assert_cmpuint (frames->len, ==, g_strv_length (words));
  for (guint n = 0; n < frames->len; n++) {
    const TestFrame *frame = &g_array_index (frames, TestFrame, n);
    g_auto (GStrv) parts = g_strsplit (words[n], ":", 2);
    g_autoptr (Picture) picture = picture_parse (parts[0]);

    picture_check (picture, frame->pixels, 0, words[n]);
    g_assert_cmpuint (frame->duration, ==,
        (parts[1] ? script_number (parts[1]) : 1) * MNG_SECOND /
            TICKS_PER_SECOND);
  }
}
