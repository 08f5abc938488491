/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "render/color/profile.h"

const guint32 mng_srgb_chromaticities[8] = { 31270, 32900, 64000, 33000, 30000,
  60000, 15000, 6000 };

#ifdef HAVE_LCMS2

#include <lcms2.h>
#include <string.h>

#include "chunk/inflate.h"
#include "render/color/matrix.h"

#define WORK_FOR_EACH_BYTE 32

struct _MngProfile
{
  cmsHTRANSFORM transform;
  MngColorMap *map; /* if it is set, it does the same more quickly */
  gboolean gray;
  guint bytes;
};

/* Creates the transform, and closes both profiles. Either may be NULL. */
static MngProfile *
link_profiles (cmsHPROFILE source, cmsHPROFILE srgb, gboolean gray, guint bytes)
{
  cmsUInt32Number rgba = bytes == 1 ? TYPE_RGBA_8 : TYPE_RGBA_16;
  /* Grey is stored as RGBA, so read the red channel and skip the others. */
  cmsUInt32Number red = COLORSPACE_SH (PT_GRAY) | CHANNELS_SH (1) |
      EXTRA_SH (3) | BYTES_SH (bytes);

  MngProfile profile = { .gray = gray, .bytes = bytes };

  /* The optimised form for grey loses the darkest steps. */
  if (source && srgb)
    profile.transform = cmsCreateTransform (source, gray ? red : rgba, srgb,
        rgba, INTENT_PERCEPTUAL,
        cmsFLAGS_NOCACHE | (gray ? cmsFLAGS_NOOPTIMIZE : 0));
  if (profile.transform && !gray && bytes == 1)
    profile.map = mng_color_map_new (source, srgb, profile.transform);
  if (srgb)
    cmsCloseProfile (srgb);
  if (source)
    cmsCloseProfile (source);
  return profile.transform ? g_memdup2 (&profile, sizeof profile) : NULL;
}

MngProfile *
mng_profile_from_iccp (
    GBytes *iccp, gboolean gray, guint bytes, MngBudget *budget)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (iccp, &size);
  gsize start = strnlen ((const char *) data, size) + 2;
  g_autoptr (GBytes) icc = NULL;
  cmsHPROFILE source;

  if (start >= size ||
      !(icc = mng_inflate_bytes (data + start, size - start, MNG_LIMIT_PROFILE,
            0, &budget->problem)))
    return NULL;
  data = g_bytes_get_data (icc, &size);
  if (!mng_budget_spend (budget, (guint64) size * WORK_FOR_EACH_BYTE))
    return NULL;
  source = cmsOpenProfileFromMem (data, (cmsUInt32Number) size);
  /* Remove the DToB tags: a few bytes of them can make Little CMS allocate any
   * amount of memory. They are optional, and other tags say the same less
   * precisely. */
  for (guint intent = 0; source && intent < 4; intent++)
    cmsWriteTag (source, cmsSigDToB0Tag + intent, NULL);
  return link_profiles (source, cmsCreate_sRGBProfile (),
      gray && source && cmsGetColorSpace (source) == cmsSigGrayData, bytes);
}

static cmsCIExyY
get_point (const guint32 *chromaticities, gsize n)
{
  return (cmsCIExyY){ chromaticities[2 * n] / 1e5,
    chromaticities[2 * n + 1] / 1e5, 1 };
}

static cmsHPROFILE
make_rgb_profile (const guint32 *chromaticities, double exponent)
{
  cmsCIExyY white = get_point (chromaticities, 0);
  cmsCIExyYTRIPLE primaries = { get_point (chromaticities, 1),
    get_point (chromaticities, 2), get_point (chromaticities, 3) };
  cmsToneCurve *curve;
  cmsHPROFILE profile;

  if (white.x <= 0 || white.y <= 0 || white.x + white.y >= 1 ||
      !(curve = cmsBuildGamma (NULL, exponent)))
    return NULL;
  profile = cmsCreateRGBProfile (
      &white, &primaries, (cmsToneCurve *[]){ curve, curve, curve });
  cmsFreeToneCurve (curve);
  return profile;
}

/* The target has a pure power curve, as for gAMA alone, so that adding cHRM
 * does not change greys. */
MngProfile *
mng_profile_from_primaries (const MngColorTags *tags, guint bytes)
{
  return link_profiles (
      make_rgb_profile (tags->chromaticities,
          tags->gamma ? 1e5 / tags->gamma : MNG_DISPLAY_GAMMA),
      make_rgb_profile (mng_srgb_chromaticities, MNG_DISPLAY_GAMMA), FALSE,
      bytes);
}

void
mng_profile_free (MngProfile *profile)
{
  cmsDeleteTransform (profile->transform);
  g_free (profile->map);
  g_free (profile);
}

void
mng_profile_apply (const MngProfile *profile, guint8 *pixels, gsize n)
{
  /* Little CMS does not step over the extra channels of 8-bit grey. */
  gsize step = profile->gray ? 1 : n;

  if (profile->map) {
    mng_dsp_get ()->map_colors (pixels, n, profile->map);
    return;
  }
  for (gsize i = 0; i < n; i += step) {
    guint8 *at = pixels + i * 4 * profile->bytes;

    cmsDoTransform (profile->transform, at, at, (cmsUInt32Number) step);
  }
}

#else

MngProfile *
mng_profile_from_iccp (
    GBytes *iccp, gboolean gray, guint bytes, MngBudget *budget)
{
  return NULL;
}

MngProfile *
mng_profile_from_primaries (const MngColorTags *tags, guint bytes)
{
  return NULL;
}

void
mng_profile_free (MngProfile *profile)
{
  g_assert_not_reached ();
}

void
mng_profile_apply (const MngProfile *profile, guint8 *pixels, gsize n)
{
  g_assert_not_reached ();
}

#endif
