/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/chooser.h"

/* From this effort on, the full profile tries more than deltas. */
#define COMPARING_EFFORT 3

/* Deflate looks back 32 KiB, so it finds nothing across larger frames. */
#define MAX_STACKED_AREA 32768
#define MAX_STRIP_AREA (512 * 512)
/* libmng complains of a longer side, and Qt then gives up. */
#define MAX_STRIP_SIDE 10000

/* MOVE and SHOW, and LOOP and ENDL, with which the muxer folds equal ones. */
#define SLIDE_COST 39
#define LOOP_COST 30

typedef struct
{
  const MngGroup *group;
  const MngEncodeSettings *settings;
  MngCensus census; /* of all the pictures */
  GPtrArray *plans;
} Contest;

static MngRect
get_canvas (const MngGroup *group)
{
  return mng_pixels_get_rect (mng_group_get_last_picture (group));
}

static MngRows
get_changes (const MngGroup *group, guint index)
{
  return mng_rows_of (mng_group_get_picture (group, index),
      index == 0 && group->is_key ? get_canvas (group)
                                  : mng_group_get_shot (group, index)->changed);
}

static gboolean
take_census (Contest *contest)
{
  const MngGroup *group = contest->group;

  for (guint i = 0; i < group->shots->len; i++) {
    MngRows rows = get_changes (group, i);

    if (i == 0)
      rows.rect = get_canvas (group);
    if (!mng_census_add (&contest->census, &rows))
      return FALSE;
  }
  return TRUE;
}

static MngPlan *
add_plan (Contest *contest, MngLayerKind kind)
{
  const MngGroup *group = contest->group;
  MngPlan *plan = mng_plan_new (group->shots->len);

  for (guint i = 0; i < plan->n_layers; i++) {
    MngLayer *layer = &plan->layers[i];

    layer->kind = kind;
    layer->settings = contest->settings;
    layer->changes = get_changes (group, i);
    layer->is_key = i == 0 && group->is_key;
    layer->is_second = group->first + i == 1;
  }
  g_ptr_array_add (contest->plans, plan);
  return plan;
}

static void
add_deltas (Contest *contest, const MngPngLayout *layout, gboolean continues)
{
  MngPlan *plan = add_plan (contest, MNG_LAYER_DELTA);

  plan->object_layout = *layout;
  if (layout->palette) {
    plan->palette = *layout->palette;
    plan->object_layout.palette = &plan->palette;
  }
  for (guint i = 0; i < plan->n_layers; i++) {
    plan->layers[i].object_layout = &plan->object_layout;
    plan->layers[i].object_is_opaque = mng_census_is_opaque (&contest->census);
  }
  if (continues)
    return;
  plan->layers[0].kind = MNG_LAYER_OBJECT;
  plan->layers[0].changes.rect = get_canvas (contest->group);
}

static void
add_all_deltas (Contest *contest, const MngChooser *chooser)
{
  const MngPngLayout *kept = &chooser->layout;
  const gboolean continues = chooser->has_object && !contest->group->is_key &&
      mng_census_fits (&contest->census, kept);
  MngPngLayout layouts[MNG_MAX_LAYOUTS];
  guint n_layouts = mng_census_get_layouts (&contest->census, layouts);

  if (continues)
    add_deltas (contest, kept, TRUE);
  if (contest->settings->effort < COMPARING_EFFORT)
    n_layouts = 1;
  for (guint i = 0; i < n_layouts; i++) {
    /* libmng gets deltas of less than a byte wrong. */
    layouts[i].depth = MAX (layouts[i].depth, 8);
    if (!continues || layouts[i].color_type != kept->color_type ||
        layouts[i].depth != kept->depth)
      add_deltas (contest, &layouts[i], FALSE);
  }
}

static MngRect
unite_changes (const MngGroup *group, guint first)
{
  MngRect rect = { 0 };

  for (guint i = first; i < group->shots->len; i++)
    rect = mng_rect_union (rect, get_changes (group, i).rect);
  return rect;
}

/* The frames before @first are patches. The others are shared out evenly among
 * as few strips as can hold them. */
static void
add_strip (Contest *contest, guint first, gboolean is_stacked)
{
  const MngGroup *group = contest->group;
  const MngRect rect = unite_changes (group, first);
  const guint n = group->shots->len - first;
  const guint width = (guint) (rect.right - rect.left);
  const guint height = (guint) (rect.bottom - rect.top);
  const guint most = MAX_STRIP_SIDE / (is_stacked ? height : width);
  guint n_strips;
  MngPlan *plan;

  if (MIN (n, most) < 2 || MAX (width, height) > MAX_STRIP_SIDE ||
      mng_rect_area (rect) > (is_stacked ? MAX_STACKED_AREA : MAX_STRIP_AREA))
    return;
  plan = add_plan (contest, MNG_LAYER_PATCH);
  for (guint i = first; i < plan->n_layers; i++)
    plan->layers[i].kind = MNG_LAYER_SLIDE;
  n_strips = (n + most - 1) / most;
  for (guint i = 0; i < n_strips; i++) {
    MngLayer *layer = &plan->layers[first + n * i / n_strips];

    layer->kind = MNG_LAYER_STRIP;
    layer->changes.n_pictures = n * (i + 1) / n_strips - n * i / n_strips;
    layer->changes.rect = rect;
    layer->changes.is_stacked = is_stacked;
  }
}

/* A backdrop that only the first frame paints stays out of the strip. */
static void
add_strips (Contest *contest)
{
  const guint64 all = mng_rect_area (unite_changes (contest->group, 0));
  const guint64 rest = mng_rect_area (unite_changes (contest->group, 1));

  for (gboolean is_stacked = FALSE; is_stacked <= TRUE; is_stacked++) {
    if (rest > all / 4)
      add_strip (contest, 0, is_stacked);
    if (rest > 0 && rest < all - all / 4)
      add_strip (contest, 1, is_stacked);
  }
}

static gboolean
enter_plans (Contest *contest, const MngChooser *chooser)
{
  const MngEncodeSettings *settings = contest->settings;
  const gboolean stores =
      settings->profile == MNG_ENCODE_FULL && settings->quality == MNG_LOSSLESS;
  const gboolean compares = settings->effort >= COMPARING_EFFORT;

  if (!stores || compares)
    add_plan (contest, MNG_LAYER_PATCH);
  if (!stores)
    return TRUE;
  if (!take_census (contest))
    return FALSE;
  add_all_deltas (contest, chooser);
  if (compares)
    add_strips (contest);
  return TRUE;
}

static gboolean
run_trials (const Contest *contest, MngThreads *threads, MngProblem *problem)
{
  const guint n_layers = contest->group->shots->len;
  MngPlan **plans = (MngPlan **) contest->plans->pdata;
  gboolean ok = TRUE;

  /* Strips take longest, so they begin first. */
  for (guint p = contest->plans->len; p-- > 0;) {
    for (guint i = 0; i < n_layers; i++)
      mng_threads_add (threads, &plans[p]->layers[i].task, 1);
  }
  for (guint p = 0; p < contest->plans->len; p++) {
    for (guint i = 0; i < n_layers; i++) {
      MngLayer *layer = &plans[p]->layers[i];

      mng_threads_finish (threads, &layer->task);
      if (ok && layer->problem.kind != MNG_PROBLEM_NONE) {
        *problem = layer->problem;
        ok = FALSE;
      }
    }
  }
  return ok;
}

/* A slide needs no chunks of its own if it is like the two before it. */
static gsize
get_slide_cost (const MngGroup *group, const MngPlan *plan, guint index)
{
  for (guint back = 1; back <= 3; back++) {
    if (plan->layers[index - back + 1].kind != MNG_LAYER_SLIDE ||
        mng_group_get_shot (group, index - back)->ticks !=
            mng_group_get_shot (group, index)->ticks)
      return back == 3 ? LOOP_COST : SLIDE_COST;
  }
  return 0;
}

static gsize
settle (const MngGroup *group, MngPlan *plan)
{
  gsize size = 0;

  for (guint i = 0; i < plan->n_layers; i++) {
    MngLayer *layer = &plan->layers[i];

    if (layer->kind == MNG_LAYER_SLIDE) {
      layer->best = layer[-1].best;
      layer->best.size = get_slide_cost (group, plan, i);
    }
    size += layer->best.size;
  }
  return size;
}

/* Storing a whole picture may not pay within one group. It is done once it
 * would have paid over the last few. */
static guint
pick (MngChooser *chooser, const Contest *contest)
{
  MngPlan **plans = (MngPlan **) contest->plans->pdata;
  gint64 least = G_MAXINT64, rest_of_best = 0, rest_of_deltas = G_MAXINT64;
  guint best = 0;

  for (guint p = 0; p < contest->plans->len; p++) {
    gint64 size = (gint64) settle (contest->group, plans[p]);
    gint64 rest = size - (gint64) plans[p]->layers[0].best.size;

    if (plans[p]->layers[0].kind == MNG_LAYER_OBJECT) {
      rest_of_deltas = MIN (rest_of_deltas, rest);
      size -= (gint64) chooser->regret;
    }
    if (size < least) {
      least = size;
      rest_of_best = rest;
      best = p;
    }
  }
  chooser->regret = plans[best]->layers[0].kind == MNG_LAYER_OBJECT
      ? 0
      : (gsize) MAX (
            (gint64) chooser->regret + rest_of_best - rest_of_deltas, 0);
  return best;
}

gboolean
mng_chooser_plan (MngChooser *chooser, MngGroup *group,
    const MngEncodeSettings *settings, MngThreads *threads, MngProblem *problem)
{
  g_autoptr (GPtrArray) plans =
      g_ptr_array_new_with_free_func ((GDestroyNotify) mng_plan_free);
  Contest contest = { .group = group, .settings = settings, .plans = plans };
  MngLayerKind kind;

  if (!enter_plans (&contest, chooser))
    return mng_encode_lacks_memory (problem);
  if (!run_trials (&contest, threads, problem))
    return FALSE;
  if (group->is_key)
    chooser->regret = 0;
  group->plan = g_ptr_array_steal_index (plans, pick (chooser, &contest));

  kind = group->plan->layers[0].kind;
  chooser->has_object = kind == MNG_LAYER_OBJECT || kind == MNG_LAYER_DELTA;
  chooser->palette = group->plan->palette;
  chooser->layout = group->plan->object_layout;
  if (chooser->layout.palette)
    chooser->layout.palette = &chooser->palette;
  return TRUE;
}
