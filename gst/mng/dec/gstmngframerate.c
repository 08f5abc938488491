/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dec/gstmngframerate.h"

#include "dec/gstmngpixelformat.h"

#define MAX_FREE_RATE ((MngRate){ 60, 1 })

static gint
compare_rates (MngRate a, MngRate b)
{
  return gst_util_fraction_compare (
      (gint) a.num, (gint) a.den, (gint) b.num, (gint) b.den);
}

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

/* The rate nearest to @rate that @caps allow, and a constant one if possible.
 */
static MngRate
find_nearest_rate (GstCaps *caps, MngRate rate)
{
  g_autoptr (GstCaps) allowed = gst_caps_ref (caps);

  if (!gst_mng_caps_narrow (&allowed,
          gst_caps_new_simple ("video/x-raw", "framerate",
              GST_TYPE_FRACTION_RANGE, 1, G_MAXINT, G_MAXINT, 1, NULL)))
    return MNG_VARIABLE_RATE;
  if (compare_rates (rate, MAX_FREE_RATE) > 0)
    rate = MAX_FREE_RATE;
  allowed = gst_caps_make_writable (gst_caps_truncate (allowed));
  gst_structure_fixate_field_nearest_fraction (
      gst_caps_get_structure (allowed, 0), "framerate", (gint) rate.num,
      (gint) rate.den);
  return get_fixed_rate (allowed);
}

static gboolean
needs_constant_rate (GstCaps *caps, const GstMngRateFacts *facts)
{
  g_autoptr (GstCaps) copy = gst_caps_ref (caps);
  gboolean takes_variable = narrow_to_rate (&copy, MNG_VARIABLE_RATE);

  if (facts->setting == GST_MNG_REPEAT_FRAMES_NEVER)
    return !takes_variable && get_fixed_rate (caps).num > 0;
  /* A still needs a rate for the muxer to give its video a length. */
  return facts->setting == GST_MNG_REPEAT_FRAMES_ALWAYS || !takes_variable ||
      facts->downstream->needs_constant_rate ||
      (facts->downstream->has_muxer && facts->is_still);
}

/* Muxers refuse a change of rate, so a stream keeps the one that it began with
 * even if its delays turn out to be uneven. Where the rate must be constant,
 * the streams that follow keep it too. */
static gboolean
should_keep_rate (const GstMngRateFacts *facts, gboolean constant)
{
  if (!facts->previous)
    return FALSE;
  return constant ? facts->previous->rate.num > 0
                  : !facts->previous->repeats && !facts->is_new_stream;
}

static gboolean
try_rate (
    GstCaps **caps, MngRate rate, gboolean repeats, GstMngFrameRate *result)
{
  gboolean is_demanded = get_fixed_rate (*caps).num > 0;

  if (!narrow_to_rate (caps, rate))
    return FALSE;
  *result = (GstMngFrameRate){ rate, repeats, is_demanded };
  return TRUE;
}

gboolean
gst_mng_frame_rate_fixate (
    GstCaps **caps, const GstMngRateFacts *facts, GstMngFrameRate *result)
{
  const GstMngFrameRate *previous = facts->previous;
  gboolean constant = needs_constant_rate (*caps, facts);
  /* For uneven frames, this is the max-framerate of the caps. */
  MngRate grid = { facts->input->fps_n, facts->input->fps_d };
  MngRate own = facts->input->flags & GST_VIDEO_FLAG_VARIABLE_FPS
      ? MNG_VARIABLE_RATE
      : grid;
  MngRate best = mng_pacing_suggest_rate (grid, facts->ticks_per_second);
  MngRate fixed = get_fixed_rate (*caps), nearest;

  if (should_keep_rate (facts, constant) &&
      try_rate (caps, previous->rate,
          constant &&
              (previous->repeats || compare_rates (own, previous->rate) != 0),
          result))
    return TRUE;
  /* videorate lists its target first. At that rate it has nothing to add. */
  if (constant && facts->downstream->has_videorate &&
      compare_rates (fixed, own) > 0)
    return try_rate (caps, fixed, TRUE, result);
  if ((!constant || compare_rates (own, best) == 0) &&
      try_rate (caps, own, FALSE, result))
    return TRUE;
  nearest = find_nearest_rate (*caps, best);
  return try_rate (
      caps, nearest, nearest.num > 0 && (constant || own.num > 0), result);
}
