/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/color/transform.h"

#include <math.h>

#include "base/lock.h"
#include "image/raster.h"
#include "render/color/profile.h"

#define CACHE_SIZE 8
#define SRGB_GAMMA 45455
/* Writers round sRGB's gamma and chromaticities in many ways. */
#define SRGB_TOLERANCE 100
#define WORK_TO_BUILD (32u << 20)

struct _MngTransform
{
  MngColorTags tags;
  gboolean gray;
  guint bytes;
  /* One of these, or neither for no change. */
  guint8 *curve;
  MngProfile *profile;
};

struct _MngColorCache
{
  GMutex lock;
  GQueue transforms; /* the most recent first */
};

static void
clear_transform (gpointer data)
{
  MngTransform *transform = data;

  mng_color_tags_clear (&transform->tags);
  g_free (transform->curve);
  g_clear_pointer (&transform->profile, mng_profile_free);
}

void
mng_transform_unref (MngTransform *transform)
{
  g_atomic_rc_box_release_full (transform, clear_transform);
}

MngColorCache *
mng_color_cache_new (void)
{
  MngColorCache *cache = g_new0 (MngColorCache, 1);

  g_mutex_init (&cache->lock);
  return cache;
}

void
mng_color_cache_free (MngColorCache *cache)
{
  g_queue_clear_full (&cache->transforms, (GDestroyNotify) mng_transform_unref);
  g_mutex_clear (&cache->lock);
  g_free (cache);
}

static gboolean
is_near (guint32 a, guint32 b)
{
  return MAX (a, b) - MIN (a, b) <= SRGB_TOLERANCE;
}

static gboolean
has_other_primaries (const MngColorTags *tags)
{

  for (guint i = 0; i < G_N_ELEMENTS (tags->chromaticities) &&
       tags->has_chromaticities && !tags->srgb;
       i++) {
    if (!is_near (tags->chromaticities[i], mng_srgb_chromaticities[i]))
      return TRUE;
  }
  return FALSE;
}

static gboolean
has_other_gamma (const MngColorTags *tags)
{
  return !tags->srgb && tags->gamma && !is_near (tags->gamma, SRGB_GAMMA);
}

gboolean
mng_color_tags_need_transform (const MngColorTags *tags)
{
  return tags->profile || has_other_primaries (tags) || has_other_gamma (tags);
}

/* Whether a grid of colours comes out as it went in, but for rounding. */
static gboolean
describes_srgb (const MngTransform *transform)
{
  guint scale = transform->bytes == 1 ? 1 : 257;

  for (guint n = 0; n < 8 * 8 * 8; n++) {
    static const guint levels[] = { 0, 8, 24, 64, 112, 160, 208, 255 };
    guint16 pixel[4] = { 0 };
    guint in[3];

    for (guint c = 0; c < 3; c++) {
      in[c] = levels[n >> (transform->gray ? 0 : 3 * c) & 7] * scale;
      mng_sample_set ((guint8 *) pixel, c, transform->bytes, in[c]);
    }
    mng_profile_apply (transform->profile, (guint8 *) pixel, 1);
    for (guint c = 0; c < 3; c++) {
      guint out = mng_sample_get ((guint8 *) pixel, c, transform->bytes);

      if (MAX (out, in[c]) - MIN (out, in[c]) > 2 * scale)
        return FALSE;
    }
  }
  return TRUE;
}

static void
make_curve (MngTransform *transform)
{
  guint max = transform->bytes == 1 ? G_MAXUINT8 : G_MAXUINT16;
  double exponent = 1e5 / (transform->tags.gamma * MNG_DISPLAY_GAMMA);

  transform->curve = g_malloc_n (max + 1, transform->bytes);
  for (guint i = 0; i <= max; i++)
    mng_sample_set (transform->curve, i, transform->bytes,
        (guint) lround (max * pow ((double) i / max, exponent)));
}

/* Builds the profile or the curve. If iCCP is unusable, cHRM and gAMA apply. */
static gboolean
build_transform (MngTransform *transform, MngBudget *budget)
{
  const MngColorTags *tags = &transform->tags;

  if (!mng_budget_spend (budget,
          tags->profile || tags->has_chromaticities || transform->bytes == 2
              ? WORK_TO_BUILD
              : WORK_TO_BUILD / 1024))
    return FALSE;
  if (tags->profile) {
    budget->problem.kind = MNG_PROBLEM_NONE;
    transform->profile = mng_profile_from_iccp (
        tags->profile, transform->gray, transform->bytes, budget);
    if (mng_problem_is_fatal (&budget->problem))
      return FALSE;
  }
  if (transform->profile) {
    if (describes_srgb (transform))
      g_clear_pointer (&transform->profile, mng_profile_free);
    return TRUE;
  }
  if (has_other_primaries (tags))
    transform->profile = mng_profile_from_primaries (tags, transform->bytes);
  if (!transform->profile && has_other_gamma (tags))
    make_curve (transform);
  return TRUE;
}

static int
compare (gconstpointer a, gconstpointer b)
{
  const MngTransform *x = a, *y = b;

  return x->gray != y->gray || x->bytes != y->bytes ||
      !mng_color_tags_equal (&x->tags, &y->tags);
}

static MngTransform *
find_or_build (MngColorCache *cache, const MngTransform *key, MngBudget *budget)
{
  MNG_HOLD (&cache->lock);
  GList *link = g_queue_find_custom (&cache->transforms, key, compare);
  g_autoptr (MngTransform) transform = NULL;

  if (link) {
    g_queue_unlink (&cache->transforms, link);
    g_queue_push_head_link (&cache->transforms, link);
    return g_atomic_rc_box_acquire (link->data);
  }
  transform = g_atomic_rc_box_new0 (MngTransform);
  mng_color_tags_assign (&transform->tags, &key->tags);
  transform->gray = key->gray;
  transform->bytes = key->bytes;
  if (!build_transform (transform, budget))
    return NULL;
  g_queue_push_head (&cache->transforms, g_atomic_rc_box_acquire (transform));
  if (cache->transforms.length > CACHE_SIZE)
    mng_transform_unref (g_queue_pop_tail (&cache->transforms));
  return g_steal_pointer (&transform);
}

gboolean
mng_color_cache_find (MngColorCache *cache, const MngColorTags *tags,
    gboolean gray, guint bytes, MngTransform **transform, MngBudget *budget)
{
  *transform = NULL;
  if (!cache || !mng_color_tags_need_transform (tags))
    return TRUE;
  if (tags->profile &&
      !mng_budget_spend (budget, g_bytes_get_size (tags->profile)))
    return FALSE;
  *transform = find_or_build (cache,
      &(MngTransform){
          .tags = *tags, .gray = gray && tags->profile, .bytes = bytes },
      budget);
  if (!*transform)
    return FALSE;
  if (!(*transform)->curve && !(*transform)->profile)
    g_clear_pointer (transform, mng_transform_unref);
  return TRUE;
}

static inline void
apply_curve (const guint8 *curve, guint8 *pixels, gsize n, guint bytes)
{
  for (gsize i = 0; i < 4 * n; i += 4) {
    for (gsize c = i; c < i + 3; c++)
      mng_sample_set (pixels, c, bytes,
          mng_sample_get (curve, mng_sample_get (pixels, c, bytes), bytes));
  }
}

gboolean
mng_transform_apply (
    const MngTransform *transform, guint8 *pixels, gsize n, MngBudget *budget)
{
  if (!transform)
    return TRUE;
  if (transform->profile)
    mng_profile_apply (transform->profile, pixels, n);
  else if (transform->bytes == 1)
    apply_curve (transform->curve, pixels, n, 1);
  else
    apply_curve (transform->curve, pixels, n, 2);
  return mng_budget_spend (budget,
      (guint64) n * (transform->profile ? MNG_COST_PROFILE : MNG_COST_COPY));
}
