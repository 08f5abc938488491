/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/color/matrix.h"

#include <math.h>
#include <string.h>

/* With larger weights, the sum of the shares could overflow. */
#define MAX_ROW_WEIGHT 7.9

/* The XYZ of red, green and blue. */
typedef struct
{
  cmsCIEXYZ xyz[3];
} Primaries;

static gboolean
read_primaries (cmsHPROFILE profile, Primaries *primaries)
{
  static const cmsTagSignature tags[] = { cmsSigRedColorantTag,
    cmsSigGreenColorantTag, cmsSigBlueColorantTag };

  for (guint c = 0; c < 3; c++) {
    const cmsCIEXYZ *xyz = cmsReadTag (profile, tags[c]);

    if (!xyz)
      return FALSE;
    primaries->xyz[c] = *xyz;
  }
  return TRUE;
}

static double
get_determinant (const Primaries *primaries)
{
  const cmsCIEXYZ *a = primaries->xyz, *b = a + 1, *c = a + 2;

  return a->X * (b->Y * c->Z - b->Z * c->Y) -
      a->Y * (b->X * c->Z - b->Z * c->X) + a->Z * (b->X * c->Y - b->Y * c->X);
}

/* How much of @target's primary @channel there is in @color, by Cramer's rule.
 */
static double
get_weight (const Primaries *target, guint channel, cmsCIEXYZ color)
{
  Primaries replaced = *target;

  replaced.xyz[channel] = color;
  return get_determinant (&replaced) / get_determinant (target);
}

static gint32
to_fixed (double value)
{
  return (gint32) floor (value * MNG_LINEAR_ONE + 0.5);
}

/* The comparisons are false for NaN too. */
static gboolean
fill_weights (gint32 weights[3][3], cmsHPROFILE source, cmsHPROFILE target)
{
  Primaries from, to;

  if (!read_primaries (source, &from) || !read_primaries (target, &to))
    return FALSE;
  for (guint out = 0; out < 3; out++) {
    double total = 0;

    for (guint in = 0; in < 3; in++) {
      double weight = get_weight (&to, out, from.xyz[in]);

      total += fabs (weight);
      if (!(total < MAX_ROW_WEIGHT))
        return FALSE;
      weights[in][out] = to_fixed (weight);
    }
  }
  return TRUE;
}

static gboolean
fill_shares (MngColorMap *map, cmsHPROFILE source, cmsHPROFILE target)
{
  static const cmsTagSignature tags[] = { cmsSigRedTRCTag, cmsSigGreenTRCTag,
    cmsSigBlueTRCTag };
  gint32 weights[3][3];

  if (!fill_weights (weights, source, target))
    return FALSE;
  for (guint in = 0; in < 3; in++) {
    const cmsToneCurve *curve = cmsReadTag (source, tags[in]);
    /* One of the three shares carries the half that rounds their sum. */
    gint32 half = in == 0 ? MNG_LINEAR_ONE / 2 : 0;

    for (guint value = 0; value < 256; value++) {
      double level =
          curve ? cmsEvalToneCurveFloat (curve, (float) (value / 255.)) : NAN;

      if (!(level >= 0 && level < 1.01))
        return FALSE;
      for (guint out = 0; out < 3; out++)
        map->shares[in][value][out] =
            weights[in][out] * to_fixed (level) + half;
    }
  }
  return TRUE;
}

static gboolean
fill_samples (MngColorMap *map, cmsHPROFILE target)
{
  const cmsToneCurve *curve = cmsReadTag (target, cmsSigRedTRCTag);
  cmsToneCurve *inverse = curve ? cmsReverseToneCurve (curve) : NULL;

  if (!inverse)
    return FALSE;
  for (guint level = 0; level <= MNG_LINEAR_ONE; level++) {
    double sample =
        cmsEvalToneCurveFloat (inverse, (float) level / MNG_LINEAR_ONE);

    map->samples[level] = (guint8) lround (255 * CLAMP (sample, 0, 1));
  }
  cmsFreeToneCurve (inverse);
  return TRUE;
}

/* Little CMS does more for some profiles: it moves a black that is not zero,
 * for one. A grid of colours shows that. */
static gboolean
agrees (const MngColorMap *map, cmsHTRANSFORM transform)
{
  static const guint8 values[] = { 0, 2, 8, 24, 64, 128, 192, 255 };
  guint8 ours[8 * 8 * 8 * 4], theirs[sizeof ours];

  for (guint i = 0; i < sizeof ours; i++)
    ours[i] = values[i / 4 >> 3 * (i % 4) & 7];
  memcpy (theirs, ours, sizeof ours);
  mng_dsp_get ()->map_colors (ours, sizeof ours / 4, map);
  cmsDoTransform (transform, theirs, theirs, sizeof ours / 4);
  for (guint i = 0; i < sizeof ours; i++) {
    if (ABS (ours[i] - theirs[i]) > 1)
      return FALSE;
  }
  return TRUE;
}

MngColorMap *
mng_color_map_new (
    cmsHPROFILE source, cmsHPROFILE target, cmsHTRANSFORM transform)
{
  MngColorMap *map = g_new0 (MngColorMap, 1);

  /* A table takes precedence over a matrix in the same profile. */
  if (cmsIsTag (source, cmsSigAToB0Tag) || !fill_shares (map, source, target) ||
      !fill_samples (map, target) || !agrees (map, transform))
    g_clear_pointer (&map, g_free);
  return map;
}
