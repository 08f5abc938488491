/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/renderer.h"

#include "render/snapshots.h"

#define MAX_THREADS 32
#define FRAMES_FOR_EACH_THREAD 3

struct _MngRenderer
{
  guint n_threads;
  gint cancelled; /* atomic */
  MngRenderSettings settings;
  MngPool *pool;
  MngWorkers *workers; /* NULL with one thread */
  MngColorCache *colors;
  MngScene *scene;
  MngPainter painter;
  MngOutput output;
  MngSnapshots *snapshots;
};

/* Frees memory that only saves time, so that whether a file fits the limit does
 * not depend on the number of threads or on earlier seeks. */
static gboolean
reclaim (gpointer data)
{
  MngRenderer *renderer = data;

  return mng_lookahead_drop_jobs (renderer->painter.lookahead) ||
      mng_last_image_forget (&renderer->painter.last_image) ||
      mng_snapshots_clear (renderer->snapshots) ||
      mng_ring_trim (&renderer->painter.canvas.ring) ||
      mng_output_trim (&renderer->output);
}

static void
set_scene (MngRenderer *renderer, MngScene *scene)
{
  g_clear_pointer (&renderer->scene, mng_scene_free);
  renderer->scene = scene;
  mng_scene_listen (scene, mng_painter_run, &renderer->painter);
  mng_lookahead_restart (renderer->painter.lookahead, scene);
}

static guint
get_queue_depth (const MngRenderer *renderer)
{
  return renderer->n_threads > 1
      ? MIN (renderer->n_threads * FRAMES_FOR_EACH_THREAD, MNG_MAX_LOOKAHEAD)
      : 0;
}

MngRenderer *
mng_renderer_new (guint n_threads)
{
  MngRenderer *renderer = g_new0 (MngRenderer, 1);
  MngPainter *painter = &renderer->painter;

  renderer->n_threads = MIN (n_threads, MAX_THREADS);
  renderer->pool = mng_pool_new (0);
  renderer->colors = mng_color_cache_new ();
  renderer->snapshots = mng_snapshots_new ();
  painter->slots = mng_painter_new_slots ();
  painter->budget = (MngBudget){ .pool = renderer->pool,
    .cancelled = &renderer->cancelled,
    .reclaim = reclaim,
    .reclaim_data = renderer };
  if (n_threads > 1)
    renderer->workers = mng_workers_new (
        renderer->n_threads, renderer->pool, &renderer->cancelled);
  painter->canvas.draw_list.workers = renderer->workers;
  painter->lookahead = mng_lookahead_new (renderer->workers,
      get_queue_depth (renderer), renderer->pool, &painter->space);
  set_scene (renderer, mng_scene_new ());
  return renderer;
}

void
mng_renderer_free (MngRenderer *renderer)
{
  g_clear_pointer (&renderer->workers, mng_workers_free);
  mng_lookahead_free (renderer->painter.lookahead);
  mng_painter_clear (&renderer->painter);
  g_ptr_array_unref (renderer->painter.slots);
  mng_output_clear (&renderer->output);
  mng_snapshots_free (renderer->snapshots);
  mng_scene_free (renderer->scene);
  mng_color_cache_free (renderer->colors);
  mng_pool_free (renderer->pool);
  g_free (renderer);
}

void
mng_renderer_configure (
    MngRenderer *renderer, const MngRenderSettings *settings)
{
  MngPainter *painter = &renderer->painter;
  MngTargetSpace space = { .bytes = mng_layout_bytes (settings->layout),
    .colors = settings->manages_color ? renderer->colors : NULL,
    .keeps_rgb = settings->to_yuv,
    .follows_advice = settings->follows_advice };
  gboolean new_space = space.bytes != painter->space.bytes ||
      space.colors != painter->space.colors ||
      space.follows_advice != painter->space.follows_advice;

  if (new_space) {
    mng_lookahead_drop_jobs (painter->lookahead);
    mng_painter_forget_pictures (painter);
  }
  if (new_space || settings->background != painter->background)
    mng_snapshots_clear (renderer->snapshots);
  renderer->settings = *settings;
  painter->space = space;
  painter->background = settings->background;
  mng_pool_set_limit (renderer->pool, settings->max_memory);
}

void
mng_renderer_interrupt (MngRenderer *renderer, gboolean interrupted)
{
  if (interrupted)
    g_atomic_int_or (&renderer->cancelled, MNG_CANCEL_BY_USER);
  else
    g_atomic_int_and (&renderer->cancelled, ~MNG_CANCEL_BY_USER);
}

/* The pixels stay, until the next frame's MHDR lets go of them. */
static void
start_again (MngRenderer *renderer)
{
  set_scene (renderer, mng_scene_new ());
  renderer->painter.n_decoded = renderer->painter.n_damaged = 0;
}

void
mng_renderer_flush (MngRenderer *renderer)
{
  start_again (renderer);
  mng_painter_clear (&renderer->painter);
}

void
mng_renderer_queue (MngRenderer *renderer, const guint8 *data, gsize size)
{
  mng_lookahead_push (renderer->painter.lookahead, data, size);
}

gboolean
mng_renderer_is_due (MngRenderer *renderer)
{
  return mng_lookahead_is_due (renderer->painter.lookahead);
}

static gboolean
check (MngRenderer *renderer, gboolean ok, MngProblem *problem)
{
  if (!ok)
    *problem = renderer->painter.budget.problem;
  return ok;
}

/* Resets the work budget. A new bit depth is applied to the canvas here, and
 * not in mng_renderer_configure(), because that can fail. */
static gboolean
begin_work (MngRenderer *renderer, MngProblem *problem)
{
  MngPainter *painter = &renderer->painter;

  painter->budget.work = 0;
  return check (renderer,
      mng_canvas_set_bytes (
          &painter->canvas, painter->space.bytes, &painter->budget),
      problem);
}

static gboolean
run_chunks (MngRenderer *renderer, MngProblem *problem)
{
  MngChunkIter iter = mng_lookahead_peek (renderer->painter.lookahead);
  MngChunk chunk;

  mng_scene_begin_frame (renderer->scene);
  while (mng_chunk_iter_next (&iter, &chunk)) {
    if (!check (renderer, mng_budget_spend (&renderer->painter.budget, 0),
            problem) ||
        !mng_scene_feed (renderer->scene, &chunk, problem))
      return FALSE;
  }
  if (iter.left > 0 || mng_scene_in_image (renderer->scene) ||
      mng_rect_is_empty (mng_scene_get_frame (renderer->scene)))
    return mng_problem_damaged (
        problem, "a buffer does not hold a whole frame");
  return TRUE;
}

gboolean
mng_renderer_paint (
    MngRenderer *renderer, MngProblem *warning, MngProblem *problem)
{
  MngPainter *painter = &renderer->painter;
  gboolean ok;

  painter->warning.kind = MNG_PROBLEM_NONE;
  ok = begin_work (renderer, problem) && run_chunks (renderer, problem) &&
      check (renderer,
          mng_draw_list_finish (&painter->canvas.draw_list, &painter->budget),
          problem);
  *warning = painter->warning;
  if (ok)
    mng_lookahead_pop (painter->lookahead);
  else
    mng_renderer_flush (renderer);
  return ok;
}

void
mng_renderer_listen (MngRenderer *renderer, MngProblemFunc func, gpointer data)
{
  renderer->painter.on_warning = func;
  renderer->painter.on_warning_data = data;
}

void
mng_renderer_watch_objects (
    MngRenderer *renderer, MngObjectFunc func, gpointer data)
{
  renderer->painter.on_object = func;
  renderer->painter.on_object_data = data;
}

gboolean
mng_renderer_try_frames (MngRenderer *renderer, const GPtrArray *frames)
{
  MngProblem warning = { 0 }, problem;
  gboolean ok = TRUE;

  for (guint i = 0; ok && i < frames->len; i++) {
    mng_renderer_queue (renderer, g_bytes_get_data (frames->pdata[i], NULL),
        g_bytes_get_size (frames->pdata[i]));
    ok = mng_renderer_paint (renderer, &warning, &problem);
  }
  /* The last of these frames is likely to come next. Its image is then a
   * repeat, and is not decoded again. */
  start_again (renderer);
  return ok && warning.kind != MNG_PROBLEM_NONE && !warning.recovered;
}

MngRect
mng_renderer_get_frame (const MngRenderer *renderer)
{
  return mng_scene_get_frame (renderer->scene);
}

static MngOutputFormat
get_format (const MngRenderer *renderer, const MngFrameShape *shape)
{
  const MngRenderSettings *settings = &renderer->settings;
  MngOutputFormat format = { .layout = settings->layout,
    .flatten = settings->flatten || settings->follows_advice,
    .size = shape->size,
    .yuv = shape->yuv };

  mng_painter_get_matte (
      &renderer->painter, settings->follows_advice, format.matte);
  return format;
}

const MngRaster *
mng_renderer_share_as (
    MngRenderer *renderer, const MngFrameShape *shape, MngProblem *problem)
{
  MngOutputFormat format = get_format (renderer, shape);
  const MngRaster *raster;

  if (!begin_work (renderer, problem))
    return NULL;
  raster = mng_output_share (&renderer->output, &renderer->painter.canvas,
      &format, &renderer->painter.budget);
  check (renderer, raster != NULL, problem);
  return raster;
}

gboolean
mng_renderer_write_as (MngRenderer *renderer, const MngFrameShape *shape,
    const MngPlanes *planes, MngProblem *problem)
{
  MngOutputFormat format = get_format (renderer, shape);

  return begin_work (renderer, problem) &&
      check (renderer,
          mng_output_write (&renderer->output, &renderer->painter.canvas,
              &format, planes, &renderer->painter.budget),
          problem);
}

const MngRaster *
mng_renderer_share (MngRenderer *renderer, MngProblem *problem)
{
  return mng_renderer_share_as (renderer, &(MngFrameShape){ 0 }, problem);
}

gboolean
mng_renderer_write (
    MngRenderer *renderer, guint8 *data, gsize stride, MngProblem *problem)
{
  return mng_renderer_write_as (renderer, &(MngFrameShape){ 0 },
      &(MngPlanes){ { data }, { stride } }, problem);
}

MngRenderReport
mng_renderer_take_report (MngRenderer *renderer)
{
  MngPainter *painter = &renderer->painter;
  MngRenderReport report = { renderer->output.changed, painter->n_decoded,
    painter->n_damaged };

  painter->n_decoded = painter->n_damaged = 0;
  return report;
}

void
mng_renderer_save_snapshot (MngRenderer *renderer, guint64 frame, guint64 sync)
{
  /* A snapshot would apply the pending background fill, and could not report a
   * failure. Leave the fill to the output. */
  if (!renderer->painter.canvas.fill_pending)
    mng_snapshots_offer (
        renderer->snapshots, frame, sync, renderer->scene, &renderer->painter);
}

void
mng_renderer_plan_snapshots (
    MngRenderer *renderer, guint64 target, guint window)
{
  mng_snapshots_plan (renderer->snapshots, target, window);
}

gboolean
mng_renderer_restore_snapshot (
    MngRenderer *renderer, guint64 first, guint64 end, guint64 *frame)
{
  MngScene *scene = mng_snapshots_restore (
      renderer->snapshots, first, end, &renderer->painter, frame);

  if (scene)
    set_scene (renderer, scene);
  return scene != NULL;
}

void
mng_renderer_clear_snapshots (MngRenderer *renderer)
{
  mng_snapshots_clear (renderer->snapshots);
}
