/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngframerate.h"

#include "dec/gstmngpixelformat.h"

static gboolean
narrow_to_rate (GstCaps **caps, MngRate rate)
{
  return gst_mng_caps_narrow (caps,
      gst_caps_new_simple ("video/x-raw", "framerate", GST_TYPE_FRACTION,
          rate.num, rate.den, NULL));
}

/* The rate that downstream's first choice names, if it names one. */
static MngRate
get_fixed_rate (const GstCaps *caps)
{
  gint num = 0, den = 1;

  gst_structure_get_fraction (
      gst_caps_get_structure (caps, 0), "framerate", &num, &den);
  return (MngRate){ num, den };
}

static gboolean
takes_rate (gpointer caps, MngRate rate)
{
  g_autoptr (GstCaps) copy = gst_caps_ref (caps);

  return narrow_to_rate (&copy, rate);
}

static MngRate
find_nearest_rate (gpointer caps, MngRate rate)
{
  g_autoptr (GstCaps) allowed = gst_caps_ref (caps);

  if (!gst_mng_caps_narrow (&allowed,
          gst_caps_new_simple ("video/x-raw", "framerate",
              GST_TYPE_FRACTION_RANGE, 1, G_MAXINT, G_MAXINT, 1, NULL)))
    return MNG_VARIABLE_RATE;
  allowed = gst_caps_make_writable (gst_caps_truncate (allowed));
  gst_structure_fixate_field_nearest_fraction (
      gst_caps_get_structure (allowed, 0), "framerate", (gint) rate.num,
      (gint) rate.den);
  return get_fixed_rate (allowed);
}

/* A still needs a rate for a muxer to give its video a length. videorate lists
 * its target first. */
gboolean
gst_mng_frame_rate_fixate (GstCaps **caps, const MngRateSource *source,
    const GstMngDownstream *downstream, gboolean is_still,
    MngRateChoice *choice)
{
  MngRateSink sink = { get_fixed_rate (*caps),
    downstream->needs_constant_rate || (downstream->has_muxer && is_still),
    downstream->has_videorate, takes_rate, find_nearest_rate, *caps };

  return mng_rate_choose (source, &sink, choice) &&
      narrow_to_rate (caps, choice->rate);
}
