/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialects/script.h"

#include <string.h>

#include "support/writer.h"

#define TICKS_PER_SECOND 10

static const char letters[] = "rgbwk";
static const guint32 colors[] = { 0xff0000ff, 0x00ff00ff, 0x0000ffff,
  0xffffffff, 0x000000ff };

typedef struct
{
  GByteArray *file;
  TestImage image;
  char **args;
} Run;

static guint32
get_number (const Run *run, guint n)
{
  g_assert_cmpuint (n, <, g_strv_length (run->args));
  return (guint32) g_ascii_strtoll (run->args[n], NULL, 0);
}

static void
write_chunk (Run *run, const char *type)
{
  g_autoptr (GByteArray) data = g_byte_array_new ();
  const char *layout = run->args[0] ? run->args[0] : "";

  if (*layout == 's') {
    g_autofree char *text = g_strjoinv (" ", run->args + 1);
    gsize length = strlen (text);

    test_chunk_data (run->file, type, g_strdelimit (text, "|", 0), length);
    return;
  }
  g_assert_true (!*layout || strlen (layout) + 1 == g_strv_length (run->args));
  for (guint i = 0; layout[i]; i++) {
    guint32 value = GUINT32_TO_BE (get_number (run, i + 1));
    guint size = layout[i] == 'b' ? 1 : layout[i] == 'h' ? 2 : 4;

    g_byte_array_append (data, (const guint8 *) &value + 4 - size, size);
  }
  test_chunk_data (run->file, type, data->data, data->len);
}

static void
write_signature (Run *run, const char *kind)
{
  g_autoptr (GByteArray) signature = test_file_new (kind);

  g_byte_array_append (run->file, signature->data, signature->len);
}

static void
run_file (Run *run)
{
  write_signature (run, run->args[0]);
}

static void
run_mng (Run *run)
{
  write_signature (run, "MNG");
  test_chunk (run->file, "MHDR", "wwwwwww", get_number (run, 0),
      get_number (run, 1), TICKS_PER_SECOND, 0, 0, 0, get_number (run, 2));
}

static void
run_pnf (Run *run)
{
  write_signature (run, "PNF");
  test_chunk (run->file, "FHDR", "wwwwwwwwbbhhhb", get_number (run, 0),
      get_number (run, 1), 0, 0, TICKS_PER_SECOND, get_number (run, 2), 0, 0,
      16, 2, 0, 0, 0, 0);
}

static void
run_format (Run *run)
{
  run->image = (TestImage){ .width = get_number (run, 0),
    .height = get_number (run, 1),
    .depth = get_number (run, 2),
    .color_type = get_number (run, 3),
    .interlaced = run->args[4] != NULL,
    .row_filter = 5 };
}

static void
run_head (Run *run)
{
  run_format (run);
  test_ihdr (run->file, &run->image);
}

static void
run_data (Run *run)
{
  gsize n = (gsize) run->image.width * run->image.height * 4;
  g_autofree guint16 *samples = g_new0 (guint16, n);
  guint n_args = g_strv_length (run->args);

  for (gsize i = 0; i < n; i++)
    samples[i] = (guint16) get_number (run, (guint) (i % n_args));
  run->image.samples = samples;
  test_idat (run->file, &run->image);
  run->image.samples = NULL;
}

static void
write_picture (Run *run, void (*write) (GByteArray *, const TestImage *))
{
  const char *picture = run->args[0];
  g_autofree guint16 *samples = g_new0 (guint16, 3 * strlen (picture));
  guint width = (guint) strcspn (picture, "/"), n = 0;

  for (const char *at = picture; *at; at++) {
    for (guint c = 0; c < 3 && *at != '/'; c++)
      samples[n++] =
          colors[strchr (letters, *at) - letters] >> (24 - 8 * c) & 0xff;
  }
  write (run->file,
      &(TestImage){ .width = width,
          .height = (guint) (strlen (picture) + 1) / (width + 1),
          .depth = 8,
          .color_type = 2,
          .samples = samples });
}

static void
run_rgb (Run *run)
{
  write_picture (run, test_idat);
}

static void
run_png (Run *run)
{
  write_picture (run, test_png);
}

static void
run_jng (Run *run)
{
  g_autoptr (GBytes) jpeg = test_jpeg_data (&(guint8){ 255 }, 1, 1, 1, FALSE);

  test_chunk (run->file, "JHDR", "wwbbbbw", 1, 1, 8, 8, 8, 0, 0);
  test_chunk (run->file, "JDAT", "B", jpeg);
  test_chunk (run->file, "IEND", "");
}

static void
run_spoil (Run *run)
{
  run->file->data[run->file->len - 1] ^= 1;
}

static void
run_statement (Run *run, char **words)
{
  static const struct
  {
    const char *name;
    void (*run) (Run *run);
  } commands[] = { { "file", run_file }, { "mng", run_mng }, { "pnf", run_pnf },
    { "format", run_format }, { "head", run_head }, { "data", run_data },
    { "rgb", run_rgb }, { "png", run_png }, { "jng", run_jng },
    { "spoil", run_spoil } };

  run->args = words + 1;
  for (guint i = 0; i < G_N_ELEMENTS (commands); i++) {
    if (strcmp (words[0], commands[i].name) == 0) {
      commands[i].run (run);
      return;
    }
  }
  g_assert_cmpuint (strlen (words[0]), ==, 4);
  write_chunk (run, words[0]);
}

void
test_script_run (GByteArray *file, const char *script)
{
  g_auto (GStrv) statements = g_strsplit (script, ";", -1);
  Run run = { .file = file };

  for (char **statement = statements; *statement; statement++) {
    g_auto (GStrv) words = g_strsplit (g_strstrip (*statement), " ", -1);

    if (words[0])
      run_statement (&run, words);
  }
}

GByteArray *
test_script_build (const char *script)
{
  GByteArray *file = g_byte_array_new ();

  test_script_run (file, script);
  return file;
}

static void
describe_pixel (GString *text, guint32 rgba)
{
  for (guint i = 0; i < G_N_ELEMENTS (colors); i++) {
    if (rgba == colors[i]) {
      g_string_append_c (text, letters[i]);
      return;
    }
  }
  if (rgba & 0xff)
    g_string_append_printf (text, "<%08x>", rgba);
  else
    g_string_append_c (text, '.');
}

void
test_describe_frame (GString *text, guint64 duration, const guint8 *rgba,
    guint width, guint height)
{
  if (text->len > 0)
    g_string_append_c (text, ' ');
  if (duration != MNG_TIME_NONE)
    g_string_append_printf (
        text, "%g", (double) duration * TICKS_PER_SECOND / MNG_SECOND);
  for (gsize i = 0; i < (gsize) width * height; i++) {
    if (i % width == 0)
      g_string_append_c (text, i ? '/' : ':');
    describe_pixel (text, mng_read_u32 (rgba + 4 * i));
  }
}

char *
test_describe (const TestPlay *play)
{
  GString *text = g_string_new (NULL);

  for (guint n = 0; n < play->frames->len; n++) {
    const TestFrame *frame = test_frame (play, n);

    test_describe_frame (text, frame->duration,
        g_bytes_get_data (frame->pixels, NULL), play->width, play->height);
  }
  return g_string_free (text, FALSE);
}
