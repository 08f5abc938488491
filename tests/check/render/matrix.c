/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The tables for curves and a matrix, against Little CMS. */

#include "render/color/matrix.h"

#include <string.h>

#define N_PROFILES 40
#define N_PIXELS 20000

static const cmsCIExyY d65 = { 0.3127, 0.329, 1 };
static const cmsCIExyYTRIPLE srgb = { { 0.64, 0.33, 1 }, { 0.3, 0.6, 1 },
  { 0.15, 0.06, 1 } };

/* Frees the curves. */
static cmsHPROFILE
make_profile (const cmsCIExyY *white, const cmsCIExyYTRIPLE *primaries,
    cmsToneCurve *red, cmsToneCurve *others)
{
  cmsHPROFILE profile = cmsCreateRGBProfile (
      white, primaries, (cmsToneCurve *[]){ red, others, others });

  cmsFreeToneCurve (red);
  cmsFreeToneCurve (others);
  return profile;
}

static cmsHPROFILE
make_power_profile (void)
{
  return make_profile (
      &d65, &srgb, cmsBuildGamma (NULL, 2.2), cmsBuildGamma (NULL, 2.2));
}

static cmsCIExyY
move (GRand *rand, cmsCIExyY point, double reach)
{
  point.x += g_rand_double_range (rand, -reach, reach);
  point.y += g_rand_double_range (rand, -reach, reach);
  return point;
}

/* A power, or a power with a straight start as in sRGB. */
static cmsToneCurve *
pick_curve (GRand *rand)
{
  static const double toe[] = { 2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92,
    0.04045 };

  return g_rand_boolean (rand)
      ? cmsBuildGamma (NULL, g_rand_double_range (rand, 1, 2.8))
      : cmsBuildParametricToneCurve (NULL, 4, toe);
}

static cmsHPROFILE
pick_profile (GRand *rand)
{
  cmsCIExyY white = move (rand, d65, 0.03);
  cmsCIExyYTRIPLE primaries = srgb;
  cmsToneCurve *red = pick_curve (rand);

  primaries.Red = move (rand, srgb.Red, 0.05);
  primaries.Green = move (rand, srgb.Green, 0.12);
  primaries.Blue = move (rand, srgb.Blue, 0.04);
  return make_profile (&white, &primaries, red, pick_curve (rand));
}

/* Closes both profiles. Returns whether there was a map, which it checks. */
static gboolean
check_map (cmsHPROFILE source, cmsHPROFILE target, GRand *rand)
{
  static guint8 ours[4 * N_PIXELS], theirs[sizeof ours];
  cmsHTRANSFORM transform = cmsCreateTransform (
      source, TYPE_RGBA_8, target, TYPE_RGBA_8, INTENT_PERCEPTUAL, 0);
  g_autofree MngColorMap *map = mng_color_map_new (source, target, transform);
  gint worst = 0;

  /* The curves are steepest in the dark. */
  for (guint i = 0; i < sizeof ours; i++)
    ours[i] = g_rand_int_range (rand, 0, i < sizeof ours / 4 ? 16 : 256);
  memcpy (theirs, ours, sizeof ours);
  cmsDoTransform (transform, theirs, theirs, N_PIXELS);
  if (map) {
    mng_dsp_get ()->map_colors (ours, N_PIXELS, map);
    for (guint i = 0; i < sizeof ours; i++)
      worst = MAX (worst, ABS (ours[i] - theirs[i]));
    g_assert_cmpint (worst, <=, 1);
  }
  cmsDeleteTransform (transform);
  cmsCloseProfile (source);
  cmsCloseProfile (target);
  return map != NULL;
}

static void
test_within_one (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint n = 0; n < N_PROFILES; n++)
    g_assert_true (check_map (pick_profile (rand),
        n % 2 ? cmsCreate_sRGBProfile () : make_power_profile (), rand));
}

static void
test_raised_black_is_refused (void)
{
  static const guint16 levels[] = { 4000, 20000, 65535 };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  cmsHPROFILE source =
      make_profile (&d65, &srgb, cmsBuildTabulatedToneCurve16 (NULL, 3, levels),
          cmsBuildTabulatedToneCurve16 (NULL, 3, levels));

  g_assert_false (check_map (source, cmsCreate_sRGBProfile (), rand));
}

static void
test_huge_weight_is_refused (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  cmsHPROFILE source = make_power_profile ();

  cmsWriteTag (source, cmsSigRedColorantTag, &(cmsCIEXYZ){ 300, 2, 1 });
  g_assert_false (check_map (source, cmsCreate_sRGBProfile (), rand));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/matrix/within-one", test_within_one);
  g_test_add_func ("/matrix/raised-black", test_raised_black_is_refused);
  g_test_add_func ("/matrix/huge-weight", test_huge_weight_is_refused);
  return g_test_run ();
}
