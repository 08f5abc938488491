/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The decoder's negotiation: format, frame rate, background and buffer pool. */

#include "dec/gstmngdec.h"
#include "dec/gstmngdownstream.h"

#define GST_CAT_DEFAULT gst_mng_dec_debug

#define MAX_FREE_RATE 60
#define DEFAULT_RATE 25
/* Bins link their elements in up to two steps, when they see our first caps. */
#define MAX_START_ROUNDS 3
/* A pool aborts if it cannot allocate, so larger frames stay in our memory. */
#define MAX_POOL_FRAME (160 << 20)

typedef struct
{
  gint num, den;
} Rate;

#define VARIABLE_RATE ((Rate){ 0, 1 })

static GstVideoDecoderClass *
get_parent_class (void)
{
  return g_type_class_peek (GST_TYPE_VIDEO_DECODER);
}

static gboolean
has_alpha (GstVideoFormat format)
{
  return GST_VIDEO_FORMAT_INFO_HAS_ALPHA (gst_video_format_get_info (format));
}

/* Intersects @caps with @filter, and takes ownership of @filter. If nothing
 * would be left, returns FALSE and leaves @caps as they are. */
static gboolean
narrow (GstCaps **caps, GstCaps *filter)
{
  GstCaps *rest =
      gst_caps_intersect_full (*caps, filter, GST_CAPS_INTERSECT_FIRST);
  gboolean any = !gst_caps_is_empty (rest);

  if (any)
    gst_caps_replace (caps, rest);
  gst_caps_unref (rest);
  gst_caps_unref (filter);
  return any;
}

static gboolean
narrow_to_rate (GstCaps **caps, gint num, gint den)
{
  return narrow (caps,
      gst_caps_new_simple (
          "video/x-raw", "framerate", GST_TYPE_FRACTION, num, den, NULL));
}

static gboolean
takes_rate (GstCaps *caps, gint num, gint den)
{
  g_autoptr (GstCaps) copy = gst_caps_ref (caps);

  return narrow_to_rate (&copy, num, den);
}

/* The input's frame rate, which is 0/1 if its frames are uneven. */
static Rate
get_input_rate (const GstVideoInfo *input)
{
  /* With this flag the rate in @input is that of max-framerate. */
  if (GST_VIDEO_INFO_FLAG_IS_SET (input, GST_VIDEO_FLAG_VARIABLE_FPS))
    return VARIABLE_RATE;
  return (Rate){ input->fps_n, input->fps_d };
}

static gint
compare_rates (Rate a, Rate b)
{
  return gst_util_fraction_compare (a.num, a.den, b.num, b.den);
}

/* The rate that downstream's first choice names, or 0/1 if it names none. */
static Rate
get_fixed_rate (const GstCaps *caps)
{
  Rate rate = VARIABLE_RATE;

  gst_structure_get_fraction (
      gst_caps_get_structure (caps, 0), "framerate", &rate.num, &rate.den);
  return rate;
}

/* The factor that brings @rate up to at least @target frames a second. */
static guint64
factor_to_reach (Rate rate, guint target)
{
  return gst_util_uint64_scale_int_ceil (target, rate.den, rate.num);
}

/* The best constant rate for the input: the one on which all its frames start,
 * or a multiple of it. */
static Rate
get_constant_rate (GstMngDec *self)
{
  const GstSegment *segment = &GST_VIDEO_DECODER_INPUT_SEGMENT (self);
  const GstVideoInfo *input = &self->state.input->info;
  Rate rate = { input->fps_n, input->fps_d };
  guint64 factor = 1, ticks;

  if (rate.num <= 0)
    return (Rate){ DEFAULT_RATE, 1 };
  /* mp4mux derives its time scale from the rate, and would round it to 0. */
  if (compare_rates (rate, (Rate){ 1, 10 }) < 0)
    factor = factor_to_reach (rate, 1);
  /* While the length is unknown, the caps describe only the frames so far. A
   * later frame may last a single tick, and the rate cannot change for it. */
  if (!GST_CLOCK_TIME_IS_VALID (segment->duration)) {
    ticks = gst_util_uint64_scale_int (
        self->state.ticks_per_second, rate.den, rate.num);
    factor = MAX (factor, MIN (ticks, factor_to_reach (rate, DEFAULT_RATE)));
  }
  if (factor > G_MAXINT ||
      !gst_util_fraction_multiply (
          rate.num, rate.den, (gint) factor, 1, &rate.num, &rate.den))
    return (Rate){ DEFAULT_RATE, 1 };
  return rate;
}

/* Whether frames of uneven duration have to be repeated to a constant rate. */
static gboolean
needs_constant_rate (GstMngDec *self, GstCaps *caps,
    const GstMngDownstream *downstream, GstMngRepeatFrames setting)
{
  gboolean takes_variable = takes_rate (caps, 0, 1);

  if (setting == GST_MNG_REPEAT_FRAMES_NEVER)
    return !takes_variable && get_fixed_rate (caps).num > 0;
  /* A still needs a rate for the muxer to give its video a length. */
  return setting == GST_MNG_REPEAT_FRAMES_ALWAYS || !takes_variable ||
      downstream->needs_constant_rate ||
      (downstream->has_muxer && self->state.is_still);
}

/* Muxers refuse a change of rate, so a stream keeps the one that it began with
 * even if its delays turn out to be uneven. Where the rate must be constant,
 * the streams that follow keep it too. */
static gboolean
keep_rate (GstMngDecState *state, GstCaps **caps, gboolean constant)
{
  Rate rate = { state->fps_n, state->fps_d };

  if (state->n_output == 0 ||
      (constant ? rate.num == 0 : state->constant_rate || state->is_starting) ||
      !narrow_to_rate (caps, rate.num, rate.den))
    return FALSE;
  state->constant_rate |= constant &&
      compare_rates (get_input_rate (&state->input->info), rate) != 0;
  return TRUE;
}

static gboolean
set_rate (GstMngDec *self, GstCaps **caps, Rate rate, gboolean repeats,
    const gchar *reason)
{
  if (!narrow_to_rate (caps, rate.num, rate.den))
    return FALSE;
  GST_DEBUG_OBJECT (self, "rate %d/%d, %s repeats: %s", rate.num, rate.den,
      repeats ? "with" : "without", reason);
  self->state.fps_n = rate.num;
  self->state.fps_d = rate.den;
  self->state.constant_rate = repeats;
  return TRUE;
}

/* The rate nearest to @rate that @caps allow, other than 0/1 if possible. */
static Rate
find_nearest_rate (GstCaps *caps, Rate rate)
{
  g_autoptr (GstCaps) allowed = gst_caps_ref (caps);

  if (!narrow (&allowed,
          gst_caps_new_simple ("video/x-raw", "framerate",
              GST_TYPE_FRACTION_RANGE, 1, G_MAXINT, G_MAXINT, 1, NULL)))
    return VARIABLE_RATE;
  if (compare_rates (rate, (Rate){ MAX_FREE_RATE, 1 }) > 0)
    rate = (Rate){ MAX_FREE_RATE, 1 };
  allowed = gst_caps_make_writable (gst_caps_truncate (allowed));
  gst_structure_fixate_field_nearest_fraction (
      gst_caps_get_structure (allowed, 0), "framerate", rate.num, rate.den);
  return get_fixed_rate (allowed);
}

static gboolean
fixate_rate (GstMngDec *self, GstCaps **caps,
    const GstMngDownstream *downstream, GstMngRepeatFrames setting)
{
  GstMngDecState *state = &self->state;
  gboolean constant = needs_constant_rate (self, *caps, downstream, setting);
  Rate own = get_input_rate (&state->input->info);
  Rate best = get_constant_rate (self);
  Rate fixed = get_fixed_rate (*caps), nearest;

  state->rate_is_demanded = fixed.num > 0;
  GST_DEBUG_OBJECT (self,
      "input rate %d/%d; a constant rate is %s, and would best be %d/%d",
      own.num, own.den, constant ? "needed" : "not needed", best.num, best.den);
  if (keep_rate (state, caps, constant)) {
    GST_DEBUG_OBJECT (self, "keeping the rate %d/%d, %s repeats", state->fps_n,
        state->fps_d, state->constant_rate ? "with" : "without");
    return TRUE;
  }
  /* videorate lists its target first. At that rate it has nothing to add. */
  if (constant && downstream->has_videorate && compare_rates (fixed, own) > 0)
    return set_rate (self, caps, fixed, TRUE, "videorate's target");
  if ((!constant || compare_rates (own, best) == 0) &&
      set_rate (self, caps, own, FALSE, "the input's own"))
    return TRUE;
  nearest = find_nearest_rate (*caps, best);
  return set_rate (self, caps, nearest,
      nearest.num > 0 && (constant || own.num > 0),
      "the nearest to the best that is allowed");
}

static gboolean
has_fixed_aspect (const GstCaps *caps)
{
  return gst_structure_has_field_typed (gst_caps_get_structure (caps, 0),
      "pixel-aspect-ratio", GST_TYPE_FRACTION);
}

static void
configure_renderer (
    GstMngDec *self, GstMngDecSettings settings, gboolean alpha_survives)
{
  if (settings.background == GST_MNG_BACKGROUND_AUTO)
    settings.background =
        alpha_survives && has_alpha (self->state.format.format)
        ? GST_MNG_BACKGROUND_TRANSPARENT
        : GST_MNG_BACKGROUND_FILE;
  GST_DEBUG_OBJECT (self,
      "format %s, background %s, max-memory %" G_GUINT64_FORMAT,
      gst_video_format_to_string (self->state.format.format),
      settings.background == GST_MNG_BACKGROUND_TRANSPARENT ? "transparent"
                                                            : "opaque",
      settings.max_memory);
  mng_renderer_configure (self->renderer,
      &(MngRenderSettings){
          .layout = self->state.format.layout,
          .to_yuv = self->state.format.yuv != 0,
          .flatten = settings.background != GST_MNG_BACKGROUND_TRANSPARENT ||
              !has_alpha (self->state.format.format),
          .follows_advice = settings.background == GST_MNG_BACKGROUND_FILE,
          .background = settings.background_color & 0xffffff,
          .manages_color = settings.color_management,
          .max_memory = settings.max_memory,
      });
}

/* A flush makes negotiation fail too, and is no error. */
static GstFlowReturn
negotiation_failed (GstMngDec *self)
{
  GstPad *pad = GST_VIDEO_DECODER_SRC_PAD (self);

  g_atomic_int_set (&self->needs_negotiation, TRUE);
  return GST_PAD_IS_FLUSHING (pad) ||
          GST_PAD_IS_FLUSHING (GST_VIDEO_DECODER_SINK_PAD (self))
      ? GST_FLOW_FLUSHING
      : GST_FLOW_NOT_NEGOTIATED;
}

static GstFlowReturn
negotiate_format (GstMngDec *self)
{
  GstPad *pad = GST_VIDEO_DECODER_SRC_PAD (self);
  GstMngDecState *state = &self->state;
  const GstVideoInfo *input = &state->input->info;
  g_autoptr (GstCaps) offer = NULL, caps = NULL;
  GstMngDownstream downstream;
  GstMngDecSettings settings;
  gboolean alpha_survives;

  if (!(gst_pad_check_reconfigure (pad) |
          g_atomic_int_compare_and_exchange (
              &self->needs_negotiation, TRUE, FALSE)))
    return GST_FLOW_OK;
  GST_OBJECT_LOCK (self);
  settings = self->settings;
  GST_OBJECT_UNLOCK (self);
  offer = gst_pad_peer_query_caps (pad, NULL);
  downstream = gst_mng_downstream_inspect (pad);
  alpha_survives = gst_mng_caps_prefer_alpha (offer) && !downstream.drops_alpha;
  GST_DEBUG_OBJECT (self,
      "downstream: prefers alpha %d, drops alpha %d, needs a constant rate %d, "
      "videorate %d, muxer %d",
      gst_mng_caps_prefer_alpha (offer), downstream.drops_alpha,
      downstream.needs_constant_rate, downstream.has_videorate,
      downstream.has_muxer);
  caps = gst_mng_pixel_format_filter (offer, input, downstream.needs_rgb);
  if (gst_caps_is_empty (caps)) {
    GST_DEBUG_OBJECT (
        self, "none of our formats is in %" GST_PTR_FORMAT, offer);
    return negotiation_failed (self);
  }
  GST_DEBUG_OBJECT (self, "downstream allows %" GST_PTR_FORMAT, caps);
  narrow (&caps,
      gst_caps_new_simple ("video/x-raw", "width", G_TYPE_INT, input->width,
          "height", G_TYPE_INT, input->height, NULL));
  state->keeps_aspect = downstream.has_muxer && !has_fixed_aspect (caps);
  if (!fixate_rate (self, &caps, &downstream, settings.repeat_frames))
    return negotiation_failed (self);
  state->format = gst_mng_pixel_format_fixate (caps, input);
  configure_renderer (self, settings, alpha_survives);
  state->negotiated = FALSE;
  return GST_FLOW_OK;
}

/* A muxer would end its file at a change of the pixel aspect ratio, unless a
 * scaler hides the change from it. */
static void
keep_aspect (GstMngDec *self, GstVideoInfo *info)
{
  GstMngDecState *state = &self->state;
  const GstVideoInfo *old = &state->info;

  if (!state->keeps_aspect || state->n_output == 0 ||
      info->width != old->width || info->height != old->height ||
      (info->par_n == old->par_n && info->par_d == old->par_d))
    return;
  if (!state->warned_of_aspect)
    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        ("The shape of the pixels changes, which a muxer cannot store. All "
         "frames keep the first shape."),
        ("from %d/%d to %d/%d", old->par_n, old->par_d, info->par_n,
            info->par_d));
  state->warned_of_aspect = TRUE;
  info->par_n = old->par_n;
  info->par_d = old->par_d;
}

static GstFlowReturn
negotiate_output_state (GstMngDec *self, MngRect size)
{
  GstMngDecState *state = &self->state;
  GstVideoCodecState *output;

  if (state->negotiated && size.right == state->info.width &&
      size.bottom == state->info.height)
    return GST_FLOW_OK;
  output = gst_video_decoder_set_output_state (GST_VIDEO_DECODER (self),
      state->format.format, size.right, size.bottom, state->input);
  if (!output)
    return GST_FLOW_NOT_NEGOTIATED;
  output->info.fps_n = state->fps_n;
  output->info.fps_d = state->fps_d;
  GST_VIDEO_INFO_FLAG_UNSET (&output->info, GST_VIDEO_FLAG_VARIABLE_FPS);
  output->info.colorimetry = state->format.colorimetry;
  output->info.chroma_site = state->format.chroma_site;
  keep_aspect (self, &output->info);
  state->info = output->info;
  gst_video_codec_state_unref (output);

  state->negotiating = TRUE;
  state->negotiated = gst_video_decoder_negotiate (GST_VIDEO_DECODER (self));
  state->negotiating = FALSE;
  GST_DEBUG_OBJECT (self,
      "downstream %s %s, %dx%d, %d/%d frames a second, pixel aspect ratio "
      "%d/%d",
      state->negotiated ? "accepted" : "refused",
      GST_VIDEO_INFO_NAME (&state->info), state->info.width, state->info.height,
      state->fps_n, state->fps_d, state->info.par_n, state->info.par_d);
  return state->negotiated ? GST_FLOW_OK : negotiation_failed (self);
}

GstFlowReturn
gst_mng_dec_negotiate_after_paint (GstMngDec *self)
{
  const GstVideoInfo *input = &self->state.input->info;

  return negotiate_output_state (self,
      self->state.scaled ? mng_rect_at (0, 0, input->width, input->height)
                         : mng_renderer_get_frame (self->renderer));
}

/* decodebin and playbin link what follows them only when they see our caps. The
 * first frame depends on what that is, so the caps go out before it is painted,
 * and again if downstream then asks us to reconfigure. */
GstFlowReturn
gst_mng_dec_negotiate_before_paint (GstMngDec *self)
{
  const GstMngDecState *state = &self->state;
  const GstVideoInfo *input = &state->input->info;
  MngRect size = mng_rect_at (0, 0, input->width, input->height);
  GstFlowReturn flow = negotiate_format (self);

  if (!state->is_starting || mng_rect_is_empty (size))
    return flow;
  for (guint i = 0;
       i < MAX_START_ROUNDS && flow == GST_FLOW_OK && !state->negotiated; i++) {
    if (negotiate_output_state (self, size) == GST_FLOW_FLUSHING)
      return GST_FLOW_FLUSHING;
    flow = negotiate_format (self);
  }
  return flow;
}

/* The base class also calls this while it finishes a frame. That frame is
 * already painted, so the negotiation is put off until the next one. */
gboolean
gst_mng_dec_negotiate (GstVideoDecoder *decoder)
{
  GstMngDec *self = GST_MNG_DEC (decoder);

  if (!self->state.negotiating)
    g_atomic_int_set (&self->needs_negotiation, TRUE);
  return (!self->state.negotiating && self->state.negotiated) ||
      get_parent_class ()->negotiate (decoder);
}

gboolean
gst_mng_dec_decide_allocation (GstVideoDecoder *decoder, GstQuery *query)
{
  GstMngDecState *state = &GST_MNG_DEC (decoder)->state;
  g_autoptr (GstBufferPool) offered = NULL, pool = NULL;
  GstStructure *config;

  if (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, &offered, NULL, NULL, NULL);
  state->uses_pool = offered && state->info.size <= MAX_POOL_FRAME;
  GST_DEBUG_OBJECT (decoder, "downstream offers %s pool; using %s",
      offered ? "a" : "no", state->uses_pool ? "it" : "our own memory");
  /* The base class activates the pool, which would allocate unused buffers. */
  while (!state->uses_pool && gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  if (!get_parent_class ()->decide_allocation (decoder, query))
    return FALSE;
  if (!state->uses_pool ||
      !gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL))
    return TRUE;

  gst_query_parse_nth_allocation_pool (query, 0, &pool, NULL, NULL, NULL);
  config = gst_buffer_pool_get_config (pool);
  gst_buffer_pool_config_add_option (config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  gst_buffer_pool_set_config (pool, config);
  return TRUE;
}
