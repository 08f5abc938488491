/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/play.h"

#include <string.h>

#include "play/memoryinput.h"

TestOptions
test_default_options (void)
{
  MngPlayerSettings settings = mng_player_settings_default ();

  return (TestOptions){ .play = settings.play,
    .render = settings.render,
    .n_threads = settings.n_threads,
    .max_frames = 10000 };
}

static void
clear_frame (gpointer data)
{
  TestFrame *frame = data;

  g_bytes_unref (frame->chunks);
  g_clear_pointer (&frame->pixels, g_bytes_unref);
}

/* Inserts up to @most frames at @index. */
static MngPlayerStatus
take_frames (TestPlay *play, MngPlayer *player, guint index, guint most)
{
  MngPlayerStatus status = MNG_PLAYER_OK;
  const MngPlayerFrame *next;

  for (guint n = 0;
       n < most && (status = mng_player_next (player, &next)) == MNG_PLAYER_OK;
       n++) {
    const MngRaster *raster = &next->raster;
    /* The pixels are kept as downstream would keep them, so that a later write
     * to them shows. */
    TestFrame frame = { next->time, next->duration, next->is_sync_point,
      raster->width, g_bytes_ref (next->chunks),
      g_bytes_new_with_free_func (raster->data, mng_raster_size (raster),
          (GDestroyNotify) mng_block_unref, mng_block_ref (raster->block)) };

    play->width = raster->width;
    play->height = raster->height;
    g_array_insert_val (play->frames, index + n, frame);
  }
  return status;
}

static void
take_windows (TestPlay *play, MngPlayer *player, const TestOptions *options)
{
  for (guint end = options->max_frames, first; end > 0; end = first) {
    first = (end - 1) - (end - 1) % options->reverse_window;
    mng_player_seek (
        player, &(MngSeekTarget){ .by_frame = TRUE, .value = first });
    if (take_frames (play, player, 0, end - first) == MNG_PLAYER_FAILED)
      return;
  }
}

static void
take_problems (TestPlay *play, const MngProblemList *problems)
{
  const MngplayProblem *listed;

  for (gsize i = 0; (listed = mng_problem_list_get (problems, i)); i++) {
    const MngProblem *problem = mng_problem_list_unwrap (listed);

    if (listed->effect == MNGPLAY_EFFECT_FAILED)
      play->error = *problem;
    else if (problem->kind != MNG_PROBLEM_SIZE)
      g_array_append_vals (play->warnings, problem, 1);
  }
}

TestPlay *
test_play (const GByteArray *file, const TestOptions *options)
{
  TestOptions chosen = options ? *options : test_default_options ();
  MngProblemList *problems = mng_problem_list_new ();
  TestPlay *play = g_new0 (TestPlay, 1);
  MngMemoryInput memory;
  MngPlayer *player;

  play->frames = g_array_new (FALSE, FALSE, sizeof (TestFrame));
  g_array_set_clear_func (play->frames, clear_frame);
  play->warnings = g_array_new (FALSE, FALSE, sizeof (MngProblem));
  mng_memory_input_init (&memory, file->data, file->len);
  player = mng_player_new (
      &(MngPlayerSettings){ chosen.play, chosen.render, chosen.n_threads },
      &memory.input, problems);
  if (chosen.seek)
    mng_player_seek (player, chosen.seek);
  if (chosen.reverse_window > 0)
    take_windows (play, player, &chosen);
  else
    take_frames (play, player, 0, chosen.max_frames);
  take_problems (play, problems);
  mng_player_free (player);
  mng_problem_list_free (problems);
  return play;
}

TestPlay *
test_play_clean (const GByteArray *file, const TestOptions *options)
{
  TestPlay *play = test_play (file, options);

  g_assert_cmpstr (play->error.text, ==, "");
  if (play->warnings->len > 0)
    g_error ("unexpected warning: %s",
        g_array_index (play->warnings, MngProblem, 0).text);
  return play;
}

void
test_play_free (TestPlay *play)
{
  g_array_unref (play->frames);
  g_array_unref (play->warnings);
  g_free (play);
}

const TestFrame *
test_frame (const TestPlay *play, guint n)
{
  g_assert_cmpuint (n, <, play->frames->len);
  return &g_array_index (play->frames, TestFrame, n);
}

guint32
test_pixel (const TestPlay *play, guint n, guint x, guint y)
{
  const guint8 *pixels = g_bytes_get_data (test_frame (play, n)->pixels, NULL);

  g_assert_true (x < play->width && y < play->height);
  return mng_read_u32 (pixels + 4 * ((gsize) y * play->width + x));
}

static int
compare_paths (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

GPtrArray *
test_corpus_files (void)
{
  const char *root = g_getenv ("MNG_CORPUS");
  GQueue places = G_QUEUE_INIT;
  GPtrArray *files;

  if (!root || !*root)
    return NULL;
  files = g_ptr_array_new_with_free_func (g_free);
  for (char *path = g_strdup (root); path; path = g_queue_pop_head (&places)) {
    g_autoptr (GDir) dir = g_dir_open (path, 0, NULL);

    for (const char *name; dir && (name = g_dir_read_name (dir));)
      g_queue_push_tail (&places, g_build_filename (path, name, NULL));
    if (!dir && g_regex_match_simple ("\\.[mjp]ng$", path, 0, 0))
      g_ptr_array_add (files, path);
    else
      g_free (path);
  }
  g_assert_cmpuint (files->len, >, 0);
  g_ptr_array_sort (files, compare_paths);
  return files;
}

GByteArray *
test_read_file (const char *path)
{
  g_autoptr (GError) error = NULL;
  char *data;
  gsize size;

  g_file_get_contents (path, &data, &size, &error);
  g_assert_no_error (error);
  return g_byte_array_new_take ((guint8 *) data, size);
}
