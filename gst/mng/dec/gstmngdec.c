/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-mngdec
 * @title: mngdec
 * @see_also: mngdemux, pngdec
 *
 * Decodes MNG animations and JNG images, which #mngdemux has cut into frames,
 * to video with straight alpha in sRGB: RGBA, unless downstream asks for
 * another RGB format or for YUV.
 *
 * By default it adapts to what is downstream. Frames keep their alpha unless it
 * would be lost (#GstMngDec:background), and each keeps its own duration unless
 * an encoder or a muxer needs a constant rate (#GstMngDec:repeat-frames).
 *
 * ## Example launch lines
 *
 * |[
 * gst-launch-1.0 filesrc location=in.mng ! mngdemux ! mngdec ! videoconvert \
 *     ! autovideosink
 * ]|
 * Plays an animation.
 *
 * |[
 * gst-launch-1.0 filesrc location=in.mng ! mngdemux \
 *     ! mngdec background=color background-color=0xffffffff ! videoconvert \
 *     ! video/x-raw,framerate=30/1 ! x264enc ! mp4mux \
 *     ! filesink location=out.mp4
 * ]|
 * Converts it to an MP4 of 30 frames a second, on white.
 *
 * |[
 * gst-launch-1.0 filesrc location=in.mng ! mngdemux ! mngdec ! pngenc \
 *     ! multifilesink location=frame-%04d.png
 * ]|
 * Writes a PNG for each frame, with its alpha.
 */

#include "dec/gstmngdec.h"

GST_DEBUG_CATEGORY (gst_mng_dec_debug);
#define GST_CAT_DEFAULT gst_mng_dec_debug

#define DEFAULT_BACKGROUND_COLOR 0xff000000u
#define DEFAULT_MAX_MEMORY (G_GUINT64_CONSTANT (1) << 30)

enum
{
  PROP_BACKGROUND = 1,
  PROP_BACKGROUND_COLOR,
  PROP_COLOR_MANAGEMENT,
  PROP_N_THREADS,
  PROP_MAX_MEMORY,
  PROP_REPEAT_FRAMES,
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("video/x-mng, parsed = (boolean) true; "
                         "image/x-jng, parsed = (boolean) true; "
                         "video/x-pnf, parsed = (boolean) true"));

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_VIDEO_CAPS_MAKE (GST_MNG_PIXEL_FORMATS)));

#define GST_TYPE_MNG_BACKGROUND (gst_mng_background_get_type ())
static GType
gst_mng_background_get_type (void)
{
  static const GEnumValue values[] = {
    { GST_MNG_BACKGROUND_AUTO,
        "Transparent if downstream keeps alpha, else as file", "auto" },
    { GST_MNG_BACKGROUND_TRANSPARENT, "Ignore an advisory background",
        "transparent" },
    { GST_MNG_BACKGROUND_FILE,
        "Opaque, on the file's background or else background-color", "file" },
    { GST_MNG_BACKGROUND_COLOR, "Opaque, on background-color", "color" },
    { 0, NULL, NULL },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (
        &type, g_enum_register_static ("GstMngBackground", values));
  return type;
}

#define GST_TYPE_MNG_REPEAT_FRAMES (gst_mng_repeat_frames_get_type ())
static GType
gst_mng_repeat_frames_get_type (void)
{
  static const GEnumValue values[] = {
    { GST_MNG_REPEAT_FRAMES_AUTO,
        "Where downstream would get the times of uneven frames wrong", "auto" },
    { GST_MNG_REPEAT_FRAMES_NEVER, "Only to meet a rate that downstream fixes",
        "never" },
    { GST_MNG_REPEAT_FRAMES_ALWAYS, "Always give a constant rate", "always" },
    { 0, NULL, NULL },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (
        &type, g_enum_register_static ("GstMngRepeatFrames", values));
  return type;
}

#define gst_mng_dec_parent_class parent_class
G_DEFINE_TYPE (GstMngDec, gst_mng_dec, GST_TYPE_VIDEO_DECODER)
GST_ELEMENT_REGISTER_DEFINE (
    mngdec, "mngdec", GST_RANK_PRIMARY, GST_TYPE_MNG_DEC)

/* Any thread may call this. It also forgets the last QoS report. */
static void
interrupt (GstMngDec *self, gboolean interrupted)
{
  GST_OBJECT_LOCK (self);
  if (self->renderer)
    mng_renderer_interrupt (self->renderer, interrupted);
  self->earliest_time = GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK (self);
}

static gboolean
gst_mng_dec_start (GstVideoDecoder *decoder)
{
  GstMngDec *self = GST_MNG_DEC (decoder);
  guint n_threads;

  self->state = (GstMngDecState){ .is_starting = TRUE };
  gst_mng_dec_init_queue (self);
  g_atomic_int_set (&self->needs_negotiation, TRUE);
  GST_OBJECT_LOCK (self);
  n_threads = self->settings.n_threads ? self->settings.n_threads
                                       : g_get_num_processors ();
  self->renderer = mng_renderer_new (n_threads);
  self->earliest_time = GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK (self);
  GST_DEBUG_OBJECT (self, "starting with up to %u threads", n_threads);
  return TRUE;
}

static gboolean
gst_mng_dec_stop (GstVideoDecoder *decoder)
{
  GstMngDec *self = GST_MNG_DEC (decoder);

  GST_DEBUG_OBJECT (self,
      "stopping: %" G_GUINT64_FORMAT " buffers output, %" G_GUINT64_FORMAT
      " frames dropped as late",
      self->state.n_output, self->state.n_dropped);
  g_clear_pointer (&self->state.idle_timer, gst_mng_idle_timer_free);
  gst_mng_dec_discard_frames (self);
  gst_queue_array_free (self->state.queue);
  g_clear_pointer (&self->state.input, gst_video_codec_state_unref);
  GST_OBJECT_LOCK (self);
  g_clear_pointer (&self->renderer, mng_renderer_free);
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static gboolean
gst_mng_dec_set_format (GstVideoDecoder *decoder, GstVideoCodecState *input)
{
  GstMngDec *self = GST_MNG_DEC (decoder);
  gboolean scaled = FALSE;
  MngProblem problem = { 0 };

  gst_mng_dec_paint_queued (self, FALSE);
  GST_DEBUG_OBJECT (self, "input caps %" GST_PTR_FORMAT, input->caps);
  gst_structure_get_boolean (
      gst_caps_get_structure (input->caps, 0), "scaled", &scaled);
  scaled = scaled && input->info.width > 0 && input->info.height > 0;
  if (scaled &&
      !mng_limit_check_canvas (
          input->info.width, input->info.height, &problem)) {
    gst_mng_dec_post_problem (self, &problem);
    return FALSE;
  }
  self->state.scaled = scaled;
  g_clear_pointer (&self->state.input, gst_video_codec_state_unref);
  self->state.input = gst_video_codec_state_ref (input);
  g_atomic_int_set (&self->needs_negotiation, TRUE);
  return TRUE;
}

static GstFlowReturn
gst_mng_dec_drain (GstVideoDecoder *decoder)
{
  GST_DEBUG_OBJECT (decoder, "draining");
  return gst_mng_dec_paint_queued (GST_MNG_DEC (decoder), TRUE);
}

static gboolean
gst_mng_dec_flush (GstVideoDecoder *decoder)
{
  /* In reverse play the base class flushes around each run, but the next run
   * may build on this one. */
  if (!g_atomic_int_compare_and_exchange (
          &GST_MNG_DEC (decoder)->is_flushing, TRUE, FALSE) &&
      gst_mng_dec_is_reversed (GST_MNG_DEC (decoder)))
    return TRUE;
  GST_DEBUG_OBJECT (decoder, "flushing");
  gst_mng_dec_discard_frames (GST_MNG_DEC (decoder));
  interrupt (GST_MNG_DEC (decoder), FALSE);
  return TRUE;
}

/* The base class would pass downstream's frame rate on to upstream. We convert
 * to that rate, so it does not restrict the input. */
static GstCaps *
gst_mng_dec_getcaps (GstVideoDecoder *decoder, GstCaps *filter)
{
  g_autoptr (GstCaps) caps =
      gst_pad_get_pad_template_caps (GST_VIDEO_DECODER_SINK_PAD (decoder));

  return filter
      ? gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST)
      : gst_caps_ref (caps);
}

static void
lock_and_drain (GstMngDec *self, gboolean new_segment)
{
  GST_VIDEO_DECODER_STREAM_LOCK (self);
  gst_mng_dec_paint_queued (self, TRUE);
  if (new_segment && self->state.flow != GST_FLOW_OK)
    gst_mng_dec_discard_frames (self);
  self->state.has_output &= !new_segment;
  GST_VIDEO_DECODER_STREAM_UNLOCK (self);
}

static void
start_stream (GstMngDec *self)
{
  GST_VIDEO_DECODER_STREAM_LOCK (self);
  gst_mng_dec_paint_queued (self, TRUE);
  self->state.is_starting = TRUE;
  self->state.input_is_inspected = FALSE;
  g_atomic_int_set (&self->needs_negotiation, TRUE);
  GST_VIDEO_DECODER_STREAM_UNLOCK (self);
}

/* The base class sends a segment only along with a frame. */
static void
announce_empty_segment (GstMngDec *self)
{
  GstPad *srcpad = GST_VIDEO_DECODER_SRC_PAD (self);
  g_autoptr (GstEvent) segment = gst_pad_get_sticky_event (
      GST_VIDEO_DECODER_SINK_PAD (self), GST_EVENT_SEGMENT, 0);
  g_autoptr (GstEvent) sent = NULL;

  GST_VIDEO_DECODER_STREAM_LOCK (self);
  gst_mng_dec_paint_queued (self, TRUE);
  if (self->state.input && !gst_pad_has_current_caps (srcpad))
    gst_mng_dec_negotiate_before_paint (self);
  GST_VIDEO_DECODER_STREAM_UNLOCK (self);
  sent = gst_pad_get_sticky_event (srcpad, GST_EVENT_SEGMENT, 0);
  if (segment && segment != sent && !self->state.has_output)
    gst_pad_push_event (srcpad, g_steal_pointer (&segment));
}

static gboolean
gst_mng_dec_sink_event (GstVideoDecoder *decoder, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT) {
    const GstSegment *segment;

    gst_event_parse_segment (event, &segment);
    GST_DEBUG_OBJECT (decoder, "%" GST_SEGMENT_FORMAT, segment);
  } else {
    GST_DEBUG_OBJECT (decoder, "%s event", GST_EVENT_TYPE_NAME (event));
  }

  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_START)
    interrupt (GST_MNG_DEC (decoder), TRUE);
  else if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    g_atomic_int_set (&GST_MNG_DEC (decoder)->is_flushing, TRUE);
  else if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START)
    start_stream (GST_MNG_DEC (decoder));
  else if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT ||
      GST_EVENT_TYPE (event) == GST_EVENT_GAP)
    lock_and_drain (GST_MNG_DEC (decoder), TRUE);
  else if (GST_EVENT_TYPE (event) == GST_EVENT_EOS ||
      GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT_DONE)
    announce_empty_segment (GST_MNG_DEC (decoder));
  return GST_VIDEO_DECODER_CLASS (parent_class)->sink_event (decoder, event);
}

static gboolean
gst_mng_dec_sink_query (GstVideoDecoder *decoder, GstQuery *query)
{
  GstPad *pad = GST_VIDEO_DECODER_SINK_PAD (decoder);
  gboolean flushing;

  /* Unlike a buffer, a query reaches a pad that is no longer active. A
   * serialized one holds the stream lock, so past this check we cannot be
   * stopped. */
  GST_OBJECT_LOCK (pad);
  flushing = GST_PAD_IS_FLUSHING (pad);
  GST_OBJECT_UNLOCK (pad);
  if (flushing && GST_QUERY_IS_SERIALIZED (query))
    return FALSE;
  if (gst_mng_dec_answer_demuxer (GST_MNG_DEC (decoder), query))
    return TRUE;
  if (gst_mng_query_wants_frames (query))
    lock_and_drain (GST_MNG_DEC (decoder), FALSE);
  return GST_VIDEO_DECODER_CLASS (parent_class)->sink_query (decoder, query);
}

/* QoS events bypass the base class, which would drop a frame whose start is
 * late even if most of its duration is still to come. */
static gboolean
gst_mng_dec_src_event (GstVideoDecoder *decoder, GstEvent *event)
{
  GstMngDec *self = GST_MNG_DEC (decoder);
  GstClockTimeDiff lateness;
  GstClockTime time;
  GstQOSType type;
  gboolean enabled;

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    GST_DEBUG_OBJECT (self, "passing on %" GST_PTR_FORMAT, event);
  if (GST_EVENT_TYPE (event) != GST_EVENT_QOS)
    return GST_VIDEO_DECODER_CLASS (parent_class)->src_event (decoder, event);
  gst_event_parse_qos (event, &type, NULL, &lateness, &time);
  GST_LOG_OBJECT (self, "QoS: %" GST_STIME_FORMAT " late at %" GST_TIME_FORMAT,
      GST_STIME_ARGS (lateness), GST_TIME_ARGS (time));
  g_object_get (self, "qos", &enabled, NULL);
  GST_OBJECT_LOCK (self);
  self->earliest_time =
      enabled && GST_CLOCK_TIME_IS_VALID (time) && lateness > 0
      ? time + (GstClockTime) lateness
      : GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK (self);
  return gst_pad_push_event (GST_VIDEO_DECODER_SINK_PAD (decoder), event);
}

static gboolean
gst_mng_dec_src_query (GstVideoDecoder *decoder, GstQuery *query)
{
  gboolean live;

  /* The base class would convert by a frame rate, which uneven delays do not
   * have. */
  if (GST_QUERY_TYPE (query) == GST_QUERY_CONVERT &&
      gst_pad_peer_query (GST_VIDEO_DECODER_SINK_PAD (decoder), query))
    return TRUE;
  if (!GST_VIDEO_DECODER_CLASS (parent_class)->src_query (decoder, query))
    return FALSE;
  /* We add no latency, which is true only if we know of a live source. */
  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
    gst_query_parse_latency (query, &live, NULL, NULL);
    g_atomic_int_set (&GST_MNG_DEC (decoder)->is_live, live);
  }
  return TRUE;
}

static GstStateChangeReturn
gst_mng_dec_change_state (GstElement *element, GstStateChange transition)
{
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    interrupt (GST_MNG_DEC (element), TRUE);
  return GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
}

static void
gst_mng_dec_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GstMngDecSettings *settings = &GST_MNG_DEC (object)->settings;

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_BACKGROUND:
      settings->background = g_value_get_enum (value);
      break;
    case PROP_BACKGROUND_COLOR:
      settings->background_color = g_value_get_uint (value);
      break;
    case PROP_COLOR_MANAGEMENT:
      settings->color_management = g_value_get_boolean (value);
      break;
    case PROP_N_THREADS:
      settings->n_threads = g_value_get_uint (value);
      break;
    case PROP_MAX_MEMORY:
      settings->max_memory = g_value_get_uint64 (value);
      break;
    case PROP_REPEAT_FRAMES:
      settings->repeat_frames = g_value_get_enum (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
  }
  GST_OBJECT_UNLOCK (object);
  g_atomic_int_set (&GST_MNG_DEC (object)->needs_negotiation, TRUE);
}

static void
gst_mng_dec_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  const GstMngDecSettings *settings = &GST_MNG_DEC (object)->settings;

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_BACKGROUND:
      g_value_set_enum (value, settings->background);
      break;
    case PROP_BACKGROUND_COLOR:
      g_value_set_uint (value, settings->background_color);
      break;
    case PROP_COLOR_MANAGEMENT:
      g_value_set_boolean (value, settings->color_management);
      break;
    case PROP_N_THREADS:
      g_value_set_uint (value, settings->n_threads);
      break;
    case PROP_MAX_MEMORY:
      g_value_set_uint64 (value, settings->max_memory);
      break;
    case PROP_REPEAT_FRAMES:
      g_value_set_enum (value, settings->repeat_frames);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
  }
  GST_OBJECT_UNLOCK (object);
}

static void
install_properties (GObjectClass *object_class)
{
  GParamFlags in_ready =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;
  GParamFlags any_time =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;

  /**
   * GstMngDec:background:
   *
   * What shows behind transparent pixels. A background that the file marks as
   * mandatory is always drawn, and a format without alpha is always opaque.
   */
  g_object_class_install_property (object_class, PROP_BACKGROUND,
      g_param_spec_enum ("background", "Background",
          "What shows behind transparent pixels, unless the file demands its "
          "own",
          GST_TYPE_MNG_BACKGROUND, GST_MNG_BACKGROUND_AUTO, any_time));

  /**
   * GstMngDec:background-color:
   *
   * The color behind opaque frames where the file's background is not used, as
   * big-endian ARGB. Its alpha is ignored.
   */
  g_object_class_install_property (object_class, PROP_BACKGROUND_COLOR,
      g_param_spec_uint ("background-color", "Background color",
          "The color behind opaque frames, as ARGB whose alpha is ignored", 0,
          G_MAXUINT32, DEFAULT_BACKGROUND_COLOR, any_time));

  /**
   * GstMngDec:color-management:
   *
   * Whether to convert images with gAMA, cHRM or iCCP chunks to sRGB. Images
   * without them, or whose chunks describe sRGB, are never changed.
   */
  g_object_class_install_property (object_class, PROP_COLOR_MANAGEMENT,
      g_param_spec_boolean ("color-management", "Color management",
          "Convert gAMA, cHRM and iCCP to sRGB", TRUE, any_time));

  /**
   * GstMngDec:n-threads:
   *
   * The number of threads that decode images, or 0 for one for each core. At
   * most 32 are used. It changes neither the output nor the latency.
   */
  g_object_class_install_property (object_class, PROP_N_THREADS,
      g_param_spec_uint ("n-threads", "Threads",
          "Threads that decode images (0: one for each core)", 0, G_MAXUINT, 0,
          in_ready));

  /**
   * GstMngDec:max-memory:
   *
   * The most bytes that the canvas, the objects and the images being decoded
   * may take. A file that needs more ends with an error.
   */
  g_object_class_install_property (object_class, PROP_MAX_MEMORY,
      g_param_spec_uint64 ("max-memory", "Maximum memory",
          "The most bytes for the canvas, objects and images in flight", 0,
          G_MAXUINT64, DEFAULT_MAX_MEMORY, any_time));

  /**
   * GstMngDec:repeat-frames:
   *
   * Whether frames of uneven duration are repeated to a constant rate. A rate
   * that downstream fixes in its caps is always met.
   */
  g_object_class_install_property (object_class, PROP_REPEAT_FRAMES,
      g_param_spec_enum ("repeat-frames", "Repeat frames",
          "Whether frames of uneven duration are repeated to a constant rate",
          GST_TYPE_MNG_REPEAT_FRAMES, GST_MNG_REPEAT_FRAMES_AUTO, any_time));

  gst_type_mark_as_plugin_api (GST_TYPE_MNG_BACKGROUND, 0);
  gst_type_mark_as_plugin_api (GST_TYPE_MNG_REPEAT_FRAMES, 0);
}

static void
gst_mng_dec_class_init (GstMngDecClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstVideoDecoderClass *decoder_class = GST_VIDEO_DECODER_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (gst_mng_dec_debug, "mngdec", 0, "MNG decoder");
  object_class->set_property = gst_mng_dec_set_property;
  object_class->get_property = gst_mng_dec_get_property;
  install_properties (object_class);

  element_class->change_state = GST_DEBUG_FUNCPTR (gst_mng_dec_change_state);
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "MNG decoder",
      "Codec/Decoder/Video", "Decodes MNG animations and JNG images",
      "The gst-mng developers");

  decoder_class->start = GST_DEBUG_FUNCPTR (gst_mng_dec_start);
  decoder_class->stop = GST_DEBUG_FUNCPTR (gst_mng_dec_stop);
  decoder_class->set_format = GST_DEBUG_FUNCPTR (gst_mng_dec_set_format);
  decoder_class->flush = GST_DEBUG_FUNCPTR (gst_mng_dec_flush);
  decoder_class->getcaps = GST_DEBUG_FUNCPTR (gst_mng_dec_getcaps);
  decoder_class->sink_event = GST_DEBUG_FUNCPTR (gst_mng_dec_sink_event);
  decoder_class->sink_query = GST_DEBUG_FUNCPTR (gst_mng_dec_sink_query);
  decoder_class->src_event = GST_DEBUG_FUNCPTR (gst_mng_dec_src_event);
  decoder_class->src_query = GST_DEBUG_FUNCPTR (gst_mng_dec_src_query);
  decoder_class->handle_frame = GST_DEBUG_FUNCPTR (gst_mng_dec_handle_frame);
  decoder_class->drain = GST_DEBUG_FUNCPTR (gst_mng_dec_drain);
  decoder_class->finish = GST_DEBUG_FUNCPTR (gst_mng_dec_drain);
  decoder_class->negotiate = GST_DEBUG_FUNCPTR (gst_mng_dec_negotiate);
  decoder_class->decide_allocation =
      GST_DEBUG_FUNCPTR (gst_mng_dec_decide_allocation);
}

static void
gst_mng_dec_init (GstMngDec *self)
{
  GstVideoDecoder *decoder = GST_VIDEO_DECODER (self);

  self->settings =
      (GstMngDecSettings){ .background_color = DEFAULT_BACKGROUND_COLOR,
        .color_management = TRUE,
        .max_memory = DEFAULT_MAX_MEMORY };
  gst_video_decoder_set_packetized (decoder, TRUE);
  gst_video_decoder_set_needs_format (decoder, TRUE);
  gst_video_decoder_set_use_default_pad_acceptcaps (decoder, TRUE);
  GST_PAD_SET_ACCEPT_TEMPLATE (GST_VIDEO_DECODER_SINK_PAD (decoder));
}
