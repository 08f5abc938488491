/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "render/profile.h"

#ifdef HAVE_LCMS2

#include <lcms2.h>
#include <string.h>

#include "chunk/inflate.h"

#define WORK_FOR_EACH_BYTE 32

struct _MngProfile
{
  cmsHTRANSFORM transform;
  gboolean gray;
  guint bytes;
};

/* Takes @source, which may be NULL. */
static MngProfile *
connect_to_srgb (cmsHPROFILE source, gboolean gray, guint bytes)
{
  cmsUInt32Number rgba = bytes == 1 ? TYPE_RGBA_8 : TYPE_RGBA_16;
  /* Of a grey pixel, red is read and the rest stepped over. */
  cmsUInt32Number red = COLORSPACE_SH (PT_GRAY) | CHANNELS_SH (1) |
      EXTRA_SH (3) | BYTES_SH (bytes);
  cmsHPROFILE srgb = source ? cmsCreate_sRGBProfile () : NULL;
  MngProfile profile = { .gray = gray, .bytes = bytes };

  if (srgb) {
    /* The optimised form for grey loses the darkest steps. */
    profile.transform = cmsCreateTransform (source, gray ? red : rgba, srgb,
        rgba, INTENT_PERCEPTUAL,
        cmsFLAGS_NOCACHE | (gray ? cmsFLAGS_NOOPTIMIZE : 0));
    cmsCloseProfile (srgb);
  }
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
  return connect_to_srgb (source,
      gray && source && cmsGetColorSpace (source) == cmsSigGrayData, bytes);
}

static cmsCIExyY
get_point (const MngColorTags *tags, gsize n)
{
  return (cmsCIExyY){ tags->chromaticities[2 * n] / 1e5,
    tags->chromaticities[2 * n + 1] / 1e5, 1 };
}

MngProfile *
mng_profile_from_primaries (const MngColorTags *tags, guint bytes)
{
  static const double srgb[] = { 2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92,
    0.04045 };
  cmsCIExyY white = get_point (tags, 0);
  cmsCIExyYTRIPLE primaries = { get_point (tags, 1), get_point (tags, 2),
    get_point (tags, 3) };
  cmsToneCurve *curve;
  cmsHPROFILE source;

  if (white.x <= 0 || white.y <= 0 || white.x + white.y >= 1)
    return NULL;
  curve = tags->gamma ? cmsBuildGamma (NULL, 1e5 / tags->gamma)
                      : cmsBuildParametricToneCurve (NULL, 4, srgb);
  if (!curve)
    return NULL;
  source = cmsCreateRGBProfile (
      &white, &primaries, (cmsToneCurve *[]){ curve, curve, curve });
  cmsFreeToneCurve (curve);
  return connect_to_srgb (source, FALSE, bytes);
}

void
mng_profile_free (MngProfile *profile)
{
  cmsDeleteTransform (profile->transform);
  g_free (profile);
}

void
mng_profile_apply (const MngProfile *profile, guint8 *pixels, gsize n)
{
  /* Little CMS does not step over the extra channels of 8-bit grey. */
  gsize step = profile->gray ? 1 : n;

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
