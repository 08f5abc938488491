/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The decoder's negotiation: format, frame rate, background and buffer pool. */

#include "dec/gstmngdec.h"

#define GST_CAT_DEFAULT gst_mng_dec_debug

#define MAX_FREE_RATE 60
#define DEFAULT_RATE 25
/* A pool aborts if it cannot allocate, so larger frames stay in our memory. */
#define MAX_POOL_FRAME (160 << 20)

static const struct
{
  GstVideoFormat format;
  MngLayout layout;
} formats[] = {
  { GST_VIDEO_FORMAT_RGBA, MNG_LAYOUT_RGBA },
  { GST_VIDEO_FORMAT_BGRA, MNG_LAYOUT_BGRA },
  { GST_VIDEO_FORMAT_RGBx, MNG_LAYOUT_RGBA },
  { GST_VIDEO_FORMAT_BGRx, MNG_LAYOUT_BGRA },
  { GST_VIDEO_FORMAT_RGB, MNG_LAYOUT_RGB },
  { GST_VIDEO_FORMAT_RGBA64_LE,
      G_BYTE_ORDER == G_LITTLE_ENDIAN ? MNG_LAYOUT_RGBA64
                                      : MNG_LAYOUT_RGBA64_SWAPPED },
  { GST_VIDEO_FORMAT_RGBA64_BE,
      G_BYTE_ORDER == G_BIG_ENDIAN ? MNG_LAYOUT_RGBA64
                                   : MNG_LAYOUT_RGBA64_SWAPPED },
};

static gboolean
has_alpha (GstVideoFormat format)
{
  return GST_VIDEO_FORMAT_INFO_HAS_ALPHA (gst_video_format_get_info (format));
}

/* A converter lists the formats of the element behind it first. */
static gboolean
prefers_alpha (const GstCaps *downstream)
{
  const GValue *value = gst_caps_get_size (downstream) > 0
      ? gst_structure_get_value (
            gst_caps_get_structure (downstream, 0), "format")
      : NULL;
  GstVideoFormat format;

  if (value && GST_VALUE_HOLDS_LIST (value))
    value = gst_value_list_get_size (value) > 0
        ? gst_value_list_get_value (value, 0)
        : NULL;
  if (!value || !G_VALUE_HOLDS_STRING (value))
    return TRUE;
  format = gst_video_format_from_string (g_value_get_string (value));
  return format == GST_VIDEO_FORMAT_UNKNOWN || has_alpha (format);
}

/* Narrows @caps to @filter, which it takes, unless nothing would be left. */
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

/* The rate on which all frames of the input start. */
static void
get_input_rate (const GstVideoCodecState *input, gint *num, gint *den)
{
  *num = input->info.fps_n;
  *den = input->info.fps_d;
  if (*num <= 0) {
    *num = DEFAULT_RATE;
    *den = 1;
  }
}

static gboolean
takes_rate (GstCaps *caps, gint num, gint den)
{
  g_autoptr (GstCaps) copy = gst_caps_ref (caps);

  return narrow_to_rate (&copy, num, den);
}

/* Muxers refuse a change of rate, so a stream keeps the one that it began with
 * even if its delays turn out to be uneven. Frames are repeated only if they
 * must be. */
static gboolean
keep_rate (GstMngDecState *state, GstCaps **caps, gint num, gint den)
{
  gboolean takes_any = takes_rate (*caps, 0, 1);

  if (state->fps_d == 0 || (state->constant_rate && takes_any) ||
      !narrow_to_rate (caps, state->fps_n, state->fps_d))
    return FALSE;
  state->constant_rate |= !takes_any &&
      gst_util_fraction_compare (num, den, state->fps_n, state->fps_d) != 0;
  return TRUE;
}

static gboolean
choose_rate (GstMngDecState *state, GstCaps **caps)
{
  const GstVideoInfo *input = &state->input->info;
  /* With this flag the rate is that of max-framerate. */
  gboolean uneven =
      GST_VIDEO_INFO_FLAG_IS_SET (input, GST_VIDEO_FLAG_VARIABLE_FPS);
  gint num = uneven ? 0 : input->fps_n, den = uneven ? 1 : input->fps_d;
  GstStructure *structure;

  if (keep_rate (state, caps, num, den))
    return TRUE;
  state->fps_n = num;
  state->fps_d = den;
  state->constant_rate = FALSE;
  if (narrow_to_rate (caps, num, den))
    return TRUE;
  state->fps_n = 0;
  state->fps_d = 1;
  state->constant_rate = narrow (caps,
      gst_caps_new_simple ("video/x-raw", "framerate", GST_TYPE_FRACTION_RANGE,
          1, G_MAXINT, G_MAXINT, 1, NULL));
  if (!state->constant_rate)
    return TRUE;

  get_input_rate (state->input, &num, &den);
  if (gst_util_fraction_compare (num, den, MAX_FREE_RATE, 1) > 0) {
    num = MAX_FREE_RATE;
    den = 1;
  }
  *caps = gst_caps_make_writable (gst_caps_truncate (*caps));
  structure = gst_caps_get_structure (*caps, 0);
  gst_structure_fixate_field_nearest_fraction (
      structure, "framerate", num, den);
  return gst_structure_get_fraction (
      structure, "framerate", &state->fps_n, &state->fps_d);
}

/* Our favourite within downstream's first choice. */
static MngLayout
choose_format (GstMngDecState *state, GstCaps **caps)
{
  guint i = 0;

  *caps = gst_caps_truncate (*caps);
  while (i + 1 < G_N_ELEMENTS (formats) &&
      !narrow (caps,
          gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING,
              gst_video_format_to_string (formats[i].format), NULL)))
    i++;
  state->format = formats[i].format;
  return formats[i].layout;
}

static void
configure (GstMngDec *self, MngLayout layout, gboolean alpha_survives)
{
  GstMngDecSettings settings;

  GST_OBJECT_LOCK (self);
  settings = self->settings;
  GST_OBJECT_UNLOCK (self);
  if (settings.background == GST_MNG_BACKGROUND_AUTO)
    settings.background = alpha_survives && has_alpha (self->state.format)
        ? GST_MNG_BACKGROUND_TRANSPARENT
        : GST_MNG_BACKGROUND_FILE;
  mng_renderer_configure (self->renderer,
      &(MngRenderSettings){
          .layout = layout,
          .flatten = settings.background != GST_MNG_BACKGROUND_TRANSPARENT ||
              !has_alpha (self->state.format),
          .follows_advice = settings.background == GST_MNG_BACKGROUND_FILE,
          .background = settings.background_color & 0xffffff,
          .manages_color = settings.color_management,
          .max_memory = settings.max_memory,
      });
}

/* A flush makes negotiation fail too, and is no error. */
static GstFlowReturn
fail_to_negotiate (GstMngDec *self)
{
  GstPad *pad = GST_VIDEO_DECODER_SRC_PAD (self);

  g_atomic_int_set (&self->needs_choice, TRUE);
  return GST_PAD_IS_FLUSHING (pad) ||
          GST_PAD_IS_FLUSHING (GST_VIDEO_DECODER_SINK_PAD (self))
      ? GST_FLOW_FLUSHING
      : GST_FLOW_NOT_NEGOTIATED;
}

GstFlowReturn
gst_mng_dec_choose (GstMngDec *self)
{
  GstPad *pad = GST_VIDEO_DECODER_SRC_PAD (self);
  GstMngDecState *state = &self->state;
  const GstVideoInfo *input = &state->input->info;
  g_autoptr (GstCaps) caps = NULL;
  gboolean alpha_survives;

  if (!(gst_pad_check_reconfigure (pad) |
          g_atomic_int_compare_and_exchange (&self->needs_choice, TRUE, FALSE)))
    return GST_FLOW_OK;
  caps = gst_pad_peer_query_caps (pad, NULL);
  alpha_survives = prefers_alpha (caps);
  if (!narrow (&caps, gst_pad_get_pad_template_caps (pad)))
    return fail_to_negotiate (self);
  narrow (&caps,
      gst_caps_new_simple ("video/x-raw", "width", G_TYPE_INT, input->width,
          "height", G_TYPE_INT, input->height, NULL));
  if (!choose_rate (state, &caps))
    return fail_to_negotiate (self);
  configure (self, choose_format (state, &caps), alpha_survives);
  GST_DEBUG_OBJECT (self, "chose from %" GST_PTR_FORMAT, caps);
  state->announced = FALSE;
  return GST_FLOW_OK;
}

static void
report_latency (GstMngDec *self)
{
  GstClockTime latency, known;
  gint num, den;

  get_input_rate (self->state.input, &num, &den);
  latency = gst_util_uint64_scale_int (
      mng_renderer_depth (self->renderer) * GST_SECOND, den, num);
  gst_video_decoder_get_latency (GST_VIDEO_DECODER (self), &known, NULL);
  if (latency != known && GST_CLOCK_TIME_IS_VALID (latency))
    gst_video_decoder_set_latency (GST_VIDEO_DECODER (self), latency, latency);
}

GstFlowReturn
gst_mng_dec_announce (GstMngDec *self)
{
  GstMngDecState *state = &self->state;
  MngRect size = state->scaled
      ? mng_rect_at (0, 0, state->input->info.width, state->input->info.height)
      : mng_renderer_get_frame (self->renderer);
  GstVideoCodecState *output;

  if (state->announced && size.right == state->info.width &&
      size.bottom == state->info.height)
    return GST_FLOW_OK;
  output = gst_video_decoder_set_output_state (GST_VIDEO_DECODER (self),
      state->format, size.right, size.bottom, state->input);
  if (!output)
    return GST_FLOW_NOT_NEGOTIATED;
  output->info.fps_n = state->fps_n;
  output->info.fps_d = state->fps_d;
  GST_VIDEO_INFO_FLAG_UNSET (&output->info, GST_VIDEO_FLAG_VARIABLE_FPS);
  gst_video_colorimetry_from_string (
      &output->info.colorimetry, GST_VIDEO_COLORIMETRY_SRGB);
  state->info = output->info;
  gst_video_codec_state_unref (output);
  report_latency (self);

  state->announcing = TRUE;
  state->announced = gst_video_decoder_negotiate (GST_VIDEO_DECODER (self));
  state->announcing = FALSE;
  return state->announced ? GST_FLOW_OK : fail_to_negotiate (self);
}

/* The base class asks in the middle of a frame, which is too late for that one.
 */
gboolean
gst_mng_dec_negotiate (GstVideoDecoder *decoder)
{
  GstMngDec *self = GST_MNG_DEC (decoder);

  if (!self->state.announcing)
    g_atomic_int_set (&self->needs_choice, TRUE);
  return (!self->state.announcing && self->state.announced) ||
      gst_mng_dec_base_class ()->negotiate (decoder);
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
  /* A pool that is not used must not fill itself. */
  while (!state->uses_pool && gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  if (!gst_mng_dec_base_class ()->decide_allocation (decoder, query))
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
