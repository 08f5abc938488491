/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "convert.h"
#include "extract.h"
#include "image/format.h"
#include "knobs.h"
#include "read/video.h"
#include "report.h"
#include "scratch.h"
#include "targets.h"
#include "write/png.h"

/* Data after the last row, which libpng, FFmpeg and Pillow ignore too. */
#define MAX_SURPLUS (1 << 17)
#define MAX_SIDE 256
#define MAX_TIME (4 * MNG_SECOND)

/* The tool may refuse a file, but must not find fault with its own work. A
 * message about the input may quote any words. */
static void
check_complaint (const gchar *text)
{
  gboolean is_own_fault =
      strstr (text, "it came out as") && !strstr (text, "/in: ");

  if (is_own_fault || !g_str_has_prefix (text, "mng2video: "))
    fputs (text, stderr);
  if (is_own_fault)
    g_abort ();
}

static void
parse (Options *options, const gchar *folder, const gchar *format,
    const gchar *option)
{
  g_autofree gchar *in = g_build_filename (folder, "in", NULL);
  g_autofree gchar *out =
      format ? g_strconcat (folder, "/out.", format, NULL) : g_strdup (folder);
  const gchar *words[] = { "mng2video", "--quiet",
    format ? "--force" : "--extract", option, in,
    format ? "--output" : "--output-dir", out, NULL };

  g_assert_true (
      options_parse (options, G_N_ELEMENTS (words) - 1, (gchar **) words));
  report_set_quiet (TRUE);
}

static TestPlay *
play_bytes (const guint8 *data, gsize size)
{
  g_autoptr (GByteArray) file =
      g_byte_array_new_take (g_memdup2 (data, size), size);
  TestOptions options = test_default_options ();

  options.render.max_memory = 1 << 20;
  options.max_frames = FUZZ_MAX_FRAMES;
  return test_play (file, &options);
}

/* The tool has no option to stop early, and would spend the time on coding. */
static gboolean
is_small (const guint8 *data, gsize size)
{
  g_autoptr (TestPlay) play = play_bytes (data, size);
  guint n = play->frames->len;
  const TestFrame *last = n > 0 ? test_frame (play, n - 1) : NULL;

  return play->error.kind != MNG_PROBLEM_LIMIT && n < FUZZ_MAX_FRAMES &&
      MAX (play->width, play->height) <= MAX_SIDE &&
      (!last || last->duration == MNG_TIME_NONE ||
          last->time + last->duration <= MAX_TIME);
}

/* zlib stands for the other readers of the stream. */
static void
check_copy (const Frame *frame, const Plan *plan)
{
  MngPngLayout layout = png_get_layout (plan);
  MngSize size = picture_get_size (frame->picture);
  gsize row = (gsize) size.width * mng_color_type_channels (layout.color_type);
  uLongf length = (row + 1) * size.height + MAX_SURPLUS;
  g_autoptr (GBytes) stream = png_copy (frame, &layout), file = NULL;
  guint8 *rows;
  int code;
  g_autoptr (TestPlay) play = NULL;

  if (!stream)
    return;
  rows = g_malloc (length);
  code = uncompress (rows, &length, g_bytes_get_data (stream, NULL),
      g_bytes_get_size (stream));
  g_free (rows);
  g_assert_cmpint (code, ==, Z_OK);
  g_assert_cmpuint (length, >=, (row + 1) * size.height);

  file = png_make_file (frame, plan, NULL);
  play = play_bytes (g_bytes_get_data (file, NULL), g_bytes_get_size (file));
  if (play->error.kind == MNG_PROBLEM_LIMIT)
    return;
  g_assert_cmpuint (play->warnings->len, ==, 0);
  for (guint y = 0; y < size.height; y++) {
    for (guint x = 0; x < size.width; x++) {
      guint32 copied = test_pixel (play, 0, x, y);
      guint32 shown =
          GUINT32_FROM_BE (picture_get_row (frame->picture, (gint) y)[x]);

      if ((copied | shown) & 0xff)
        g_assert_cmphex (copied, ==, shown);
    }
  }
}

static void
check_copies (const Options *options)
{
  g_auto (Playlist) playlist = { 0 };
  Plan plan;
  g_auto (Video) video = { 0 };
  Frame *frame;

  if (!playlist_open (
          &playlist, options, (const gchar *const *) options->inputs) ||
      !plan_make (&plan, options, &playlist) || !plan.copies ||
      !video_open (&video, &plan, FALSE))
    return;
  while (video_read (&video, &frame) && frame) {
    check_copy (frame, &plan);
    frame_free (frame);
  }
}

static void
check_extracted (const gchar *folder)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);

  for (const gchar *name; (name = g_dir_read_name (dir));) {
    g_autofree gchar *path = g_build_filename (folder, name, NULL);
    g_autoptr (GByteArray) file = test_read_file (path);
    g_autoptr (TestPlay) play = NULL;

    if (g_str_equal (name, "in"))
      continue;
    g_assert_true (g_str_has_prefix (name, "image-"));
    play = play_bytes (file->data, file->len);
    if (play->error.kind != MNG_PROBLEM_LIMIT)
      g_assert_cmpuint (play->frames->len, ==, 1);
  }
}

static void
run_tool (GRand *rand, const gchar *folder)
{
  const gchar *format = FUZZ_PICK_OF (rand, NULL, NULL, "png", "png", "apng",
      "apng", "mov", "gif", "webp", "y4m");
  const gchar *option = FUZZ_PICK_OF (rand, "--force", "--force", "--loop=2",
      "--start=0.15", "--end=0.25", "--dispose=background", "--fragment=a",
      "--fragment=frames(2-5)", "--background=#204060", "--aspect=4:3",
      "--thumbnail=32", "--rotate=90", "--crop=2x3+1+0", "--pad=256x258",
      "--join", "--sheet=3");
  g_auto (Options) options = { 0 };

  if (format &&
      (g_str_has_prefix (option, "--thumbnail") ||
          g_str_has_prefix (option, "--sheet")))
    format = "png";
  parse (&options, folder, format, format ? option : "--deltas");
  if (!format) {
    extract (&options);
    check_extracted (folder);
  } else if (format_is_built (options.format)) {
    g_autoptr (Guard) guard = guard_new (&options);

    check_copies (&options);
    convert (
        &options, guard, (const gchar *const *) options.inputs, options.output);
  }
}

void
fuzz_tool (const guint8 *data, gsize size)
{
  g_autoptr (GRand) rand = fuzz_begin (data, size);
  GPrintFunc print;
  gchar *folder;

  if (!is_small (data, size))
    return;
  folder = fuzz_scratch_new (data, size);
  print = g_set_printerr_handler (check_complaint);
  run_tool (rand, folder);
  g_set_printerr_handler (print);
  fuzz_scratch_free (folder);
}
