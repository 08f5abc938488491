/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/play.h"

#include <string.h>

typedef struct
{
  TestPlay *play;
  MngRenderer *renderer;
  GQueue waiting; /* TestFrame; those with no time are not output */
} Run;

TestOptions
test_default_options (void)
{
  return (TestOptions){
    .play = mng_play_settings_default (),
    .render = { .manages_color = TRUE, .max_memory = 1 << 30 },
    .n_threads = 1,
    .max_frames = 10000,
  };
}

static void
clear_frame (gpointer data)
{
  TestFrame *frame = data;

  g_bytes_unref (frame->chunks);
  g_clear_pointer (&frame->pixels, g_bytes_unref);
}

static void
free_frame (gpointer frame)
{
  clear_frame (frame);
  g_free (frame);
}

static void
add_warning (TestPlay *play, const MngProblem *warning)
{
  if (warning->kind != MNG_PROBLEM_NONE)
    g_array_append_vals (play->warnings, warning, 1);
}

static gboolean
paint_next (Run *run)
{
  TestFrame *frame = g_queue_pop_head (&run->waiting);
  TestPlay *play = run->play;
  MngProblem warning, ignored;
  gboolean ok = mng_renderer_paint (run->renderer, &warning, &play->error);
  const MngRaster *raster = NULL;

  add_warning (play, &warning);
  if (ok && frame->time != MNG_TIME_NONE &&
      !(raster = mng_renderer_share (run->renderer, &ignored))) {
    play->error = ignored;
    ok = FALSE;
  }
  if (!raster) {
    free_frame (frame);
    return ok;
  }
  play->width = frame->width = raster->width;
  play->height = raster->height;
  /* Kept as downstream would keep it, so that a later write to it shows. */
  frame->pixels =
      g_bytes_new_with_free_func (raster->data, mng_raster_size (raster),
          (GDestroyNotify) mng_block_unref, mng_block_ref (raster->block));
  g_array_append_vals (play->frames, frame, 1);
  g_free (frame);
  return TRUE;
}

static gboolean
queue_frame (
    Run *run, MngSource *source, const MngTimedFrame *timed, gboolean output)
{
  TestFrame *frame = g_new0 (TestFrame, 1);
  guint8 *data = g_malloc (timed->frame->size);
  MngStatus status = mng_frame_read (timed->frame, source, data);

  g_assert_cmpint (status, ==, MNG_OK);
  *frame = (TestFrame){ output ? timed->time : MNG_TIME_NONE, timed->duration,
    timed->frame->sync, 0, g_bytes_new_take (data, timed->frame->size), NULL };
  add_warning (run->play, &timed->frame->warning);
  g_queue_push_tail (&run->waiting, frame);
  mng_renderer_queue (run->renderer, data, timed->frame->size);
  while (mng_renderer_is_due (run->renderer)) {
    if (!paint_next (run))
      return FALSE;
  }
  return TRUE;
}

static void
play_all (Run *run, MngSequencer *sequencer, MngSource *source, guint64 first,
    guint max_frames)
{
  const MngProblem *problem = mng_sequencer_problem (sequencer);
  MngTimedFrame timed;

  while (mng_sequencer_peek (sequencer, source, &timed) == MNG_OK &&
      timed.number < first + max_frames) {
    if (!queue_frame (
            run, source, &timed, !timed.preparatory && timed.number >= first))
      return;
    mng_sequencer_advance (sequencer);
  }
  while (run->waiting.length > 0) {
    if (!paint_next (run))
      return;
  }
  add_warning (run->play, mng_sequencer_warning (sequencer));
  if (problem->kind == MNG_PROBLEM_TRUNCATED)
    add_warning (run->play, problem);
  else
    run->play->error = *problem;
}

/* As the elements do it: each window is reached from a snapshot if there is
 * one, and played forwards. */
static void
play_windows (Run *run, MngIndex *index, MngSequencer *sequencer,
    MngSource *source, const TestOptions *options)
{
  for (guint64 end = options->max_frames, first; end > 0; end = first) {
    MngLocator locator = { 0 };
    MngLocation *location = &locator.location;
    MngTimedFrame timed;
    guint64 saved, sync;

    first = (end - 1) - (end - 1) % options->reverse_window;
    mng_locator_start (
        &locator, &(MngSeekTarget){ .by_frame = TRUE, .value = first });
    if (mng_locator_run (&locator, index, source) != MNG_OK)
      location->past_end = TRUE;
    mng_locator_clear (&locator);
    sync = location->sync.position.frame;
    mng_renderer_plan_snapshots (
        run->renderer, location->frame, options->reverse_window);
    if (mng_renderer_restore_snapshot (
            run->renderer, sync, location->frame, &saved))
      location->resume = saved + 1;
    mng_sequencer_jump (sequencer, location);
    while (mng_sequencer_peek (sequencer, source, &timed) == MNG_OK &&
        timed.number < end) {
      if (!queue_frame (
              run, source, &timed, !timed.preparatory && timed.number >= first))
        return;
      if (timed.in_file && timed.frame->sync)
        sync = timed.frame->position.frame;
      if (timed.in_file)
        mng_renderer_save_snapshot (
            run->renderer, timed.frame->position.frame, sync);
      mng_sequencer_advance (sequencer);
    }
  }
}

static int
compare_times (gconstpointer a, gconstpointer b)
{
  guint64 x = ((const TestFrame *) a)->time, y = ((const TestFrame *) b)->time;

  return (x > y) - (x < y);
}

TestPlay *
test_play (const GByteArray *file, const TestOptions *options)
{
  TestOptions chosen = options ? *options : test_default_options ();
  g_autoptr (MngIndex) index = mng_index_new (&chosen.play);
  MngSequencer *sequencer = mng_sequencer_new (index);
  Run run = { g_new0 (TestPlay, 1), mng_renderer_new (chosen.n_threads),
    G_QUEUE_INIT };
  MngLocator locator = { 0 };
  MngMemorySource memory;

  run.play->frames = g_array_new (FALSE, FALSE, sizeof (TestFrame));
  g_array_set_clear_func (run.play->frames, clear_frame);
  run.play->warnings = g_array_new (FALSE, FALSE, sizeof (MngProblem));
  mng_memory_source_init (&memory, file->data, file->len);
  mng_renderer_configure (run.renderer, &chosen.render);
  if (chosen.seek) {
    mng_locator_start (&locator, chosen.seek);
    if (mng_locator_run (&locator, index, &memory.source) != MNG_OK)
      locator.location.past_end = TRUE;
    mng_locator_clear (&locator);
    mng_sequencer_jump (sequencer, &locator.location);
  }
  if (chosen.reverse_window > 0) {
    g_assert_cmpuint (chosen.n_threads, ==, 1);
    play_windows (&run, index, sequencer, &memory.source, &chosen);
    g_array_sort (run.play->frames, compare_times);
  } else {
    play_all (&run, sequencer, &memory.source, locator.location.number,
        chosen.max_frames);
  }
  mng_renderer_free (run.renderer);
  g_queue_clear_full (&run.waiting, free_frame);
  mng_sequencer_free (sequencer);
  return run.play;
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
