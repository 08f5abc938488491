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

#include "dec/gstmngdownstream.h"
#include "dec/gstmngframequeue.h"
#include "dec/gstmngidletimer.h"

#define GST_CAT_DEFAULT gst_mng_dec_debug

/* They live from start() to stop(). Each uses only those above it. */
typedef struct
{
  MngRenderer *renderer;
  GstMngNegotiator *negotiator;
  GstMngSender *sender;
  GstMngFrameQueue *queue;
  GstMngIdleTimer *idle_timer; /* NULL unless upstream may stall */
} Parts;

struct _GstMngDec
{
  GstVideoDecoder decoder;

  GstMngDecSettings settings;
  /* Threads that do not stream need the object lock to reach them. */
  Parts parts;
  gint is_live; /* atomic: upstream's last answer to a latency query */
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("video/x-mng, parsed = (boolean) true; "
                         "image/x-jng, parsed = (boolean) true; "
                         "video/x-pnf, parsed = (boolean) true"));

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_VIDEO_CAPS_MAKE (GST_MNG_PIXEL_FORMATS)));

#define gst_mng_dec_parent_class parent_class
G_DEFINE_TYPE (GstMngDec, gst_mng_dec, GST_TYPE_VIDEO_DECODER)
GST_ELEMENT_REGISTER_DEFINE (
    mngdec, "mngdec", GST_RANK_PRIMARY, GST_TYPE_MNG_DEC)

static Parts *
get_parts (gpointer self)
{
  return &GST_MNG_DEC (self)->parts;
}

static gboolean
gst_mng_dec_start (GstVideoDecoder *decoder)
{
  GstMngDec *self = GST_MNG_DEC (decoder);
  Parts *parts = &self->parts;

  GST_OBJECT_LOCK (self);
  parts->renderer =
      mng_renderer_new (self->settings.n_threads ? self->settings.n_threads
                                                 : g_get_num_processors ());
  parts->negotiator =
      gst_mng_negotiator_new (decoder, &self->settings, parts->renderer);
  parts->sender =
      gst_mng_sender_new (decoder, parts->negotiator, parts->renderer);
  parts->queue = gst_mng_frame_queue_new (
      decoder, parts->negotiator, parts->sender, parts->renderer);
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static gboolean
gst_mng_dec_stop (GstVideoDecoder *decoder)
{
  Parts parts;

  GST_OBJECT_LOCK (decoder);
  parts = *get_parts (decoder);
  *get_parts (decoder) = (Parts){ 0 };
  GST_OBJECT_UNLOCK (decoder);
  g_clear_pointer (&parts.idle_timer, gst_mng_idle_timer_free);
  gst_mng_frame_queue_free (parts.queue);
  gst_mng_sender_free (parts.sender);
  gst_mng_negotiator_free (parts.negotiator);
  mng_renderer_free (parts.renderer);
  return TRUE;
}

/* Any thread may call this. It also forgets the last QoS report. */
static void
interrupt (GstMngDec *self, gboolean interrupted)
{
  GST_OBJECT_LOCK (self);
  if (self->parts.renderer) {
    mng_renderer_interrupt (self->parts.renderer, interrupted);
    gst_mng_sender_set_earliest_time (self->parts.sender, GST_CLOCK_TIME_NONE);
  }
  GST_OBJECT_UNLOCK (self);
}

static GstStateChangeReturn
gst_mng_dec_change_state (GstElement *element, GstStateChange transition)
{
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    interrupt (GST_MNG_DEC (element), TRUE);
  return GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
}

/* Frames */

/* With the pad's stream lock this stands in for the streaming thread, which is
 * waiting for input. The parts exist while the pad is not flushing. */
static void
drain_if_idle (GstElement *element, gpointer data)
{
  GstVideoDecoder *decoder = GST_VIDEO_DECODER (element);
  Parts *parts = get_parts (decoder);

  GST_PAD_STREAM_LOCK (decoder->sinkpad);
  GST_VIDEO_DECODER_STREAM_LOCK (decoder);
  if (!gst_mng_pad_is_flushing (decoder->sinkpad) && parts->idle_timer &&
      gst_mng_idle_timer_has_expired (parts->idle_timer)) {
    GST_LOG_OBJECT (decoder, "no input has come, so queued frames go out");
    gst_mng_frame_queue_drain (parts->queue);
  }
  GST_VIDEO_DECODER_STREAM_UNLOCK (decoder);
  GST_PAD_STREAM_UNLOCK (decoder->sinkpad);
}

/* A source that cannot seek may be a pipe, which is live without saying so. */
static void
inspect_upstream (GstMngDec *self)
{
  GstPad *pad = GST_VIDEO_DECODER_SINK_PAD (self);
  g_autoptr (GstQuery) seeking = gst_query_new_seeking (GST_FORMAT_TIME);
  gboolean is_live = gst_mng_pad_is_live (pad), seekable = TRUE;

  if (gst_pad_peer_query (pad, seeking))
    gst_query_parse_seeking (seeking, NULL, &seekable, NULL, NULL);
  GST_DEBUG_OBJECT (self, "upstream: live %d, seekable %d", is_live, seekable);
  g_atomic_int_set (&self->is_live, is_live);
  g_clear_pointer (&self->parts.idle_timer, gst_mng_idle_timer_free);
  if (!seekable)
    self->parts.idle_timer =
        gst_mng_idle_timer_new (GST_ELEMENT (self), drain_if_idle);
}

static GstFlowReturn
gst_mng_dec_handle_frame (GstVideoDecoder *decoder, GstVideoCodecFrame *frame)
{
  GstMngDec *self = GST_MNG_DEC (decoder);
  Parts *parts = &self->parts;
  GstFlowReturn flow;

  /* In reverse play, an empty buffer starts each run. */
  if (decoder->input_segment.rate < 0 &&
      gst_buffer_get_size (frame->input_buffer) == 0)
    return gst_mng_sender_skip (parts->sender, frame);
  if (!gst_mng_negotiator_is_ready (parts->negotiator)) {
    inspect_upstream (self);
    gst_mng_negotiator_note_first_buffer (
        parts->negotiator, frame->input_buffer);
  }
  if (parts->idle_timer)
    gst_mng_idle_timer_pause (parts->idle_timer);
  flow = gst_mng_frame_queue_push (
      parts->queue, frame, g_atomic_int_get (&self->is_live));
  if (flow == GST_FLOW_OK && parts->idle_timer &&
      !gst_mng_frame_queue_is_empty (parts->queue) &&
      !gst_mng_idle_timer_resume (parts->idle_timer))
    flow = gst_mng_frame_queue_drain (parts->queue);
  return flow;
}

static GstFlowReturn
gst_mng_dec_drain (GstVideoDecoder *decoder)
{
  return gst_mng_frame_queue_drain (get_parts (decoder)->queue);
}

/* In reverse play the base class calls this around each run, and the next run
 * may build on this one. So frames are dropped only in handle_flush_stop(). */
static gboolean
gst_mng_dec_flush (GstVideoDecoder *decoder)
{
  gst_mng_negotiator_end_run (get_parts (decoder)->negotiator);
  return TRUE;
}

/* Caps */

static gboolean
gst_mng_dec_set_format (GstVideoDecoder *decoder, GstVideoCodecState *input)
{
  Parts *parts = get_parts (decoder);
  MngProblem problem = { 0 };

  GST_DEBUG_OBJECT (decoder, "input caps %" GST_PTR_FORMAT, input->caps);
  gst_mng_frame_queue_drain (parts->queue);
  if (gst_mng_negotiator_set_input (parts->negotiator, input, &problem))
    return TRUE;
  gst_mng_sender_fail (parts->sender, &problem);
  return FALSE;
}

/* The base class would pass downstream's frame rate on to upstream. We convert
 * to that rate, so it does not restrict the input. */
static GstCaps *
gst_mng_dec_getcaps (GstVideoDecoder *decoder, GstCaps *filter)
{
  g_autoptr (GstCaps) caps = gst_pad_get_pad_template_caps (decoder->sinkpad);

  return filter
      ? gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST)
      : gst_caps_ref (caps);
}

static gboolean
gst_mng_dec_negotiate (GstVideoDecoder *decoder)
{
  return gst_mng_negotiator_negotiate (get_parts (decoder)->negotiator);
}

static gboolean
gst_mng_dec_decide_allocation (GstVideoDecoder *decoder, GstQuery *query)
{
  return gst_mng_negotiator_decide_allocation (
      get_parts (decoder)->negotiator, query);
}

/* Events */

static void
finish_frames_before (GstVideoDecoder *decoder, GstEventType type)
{
  Parts *parts = get_parts (decoder);

  GST_VIDEO_DECODER_STREAM_LOCK (decoder);
  gst_mng_frame_queue_drain (parts->queue);
  if (type == GST_EVENT_STREAM_START)
    gst_mng_negotiator_start_stream (parts->negotiator);
  else if (type != GST_EVENT_SEGMENT &&
      !gst_mng_sender_has_output (parts->sender))
    gst_mng_negotiator_ensure_caps (parts->negotiator);
  if (type == GST_EVENT_SEGMENT || type == GST_EVENT_GAP)
    gst_mng_frame_queue_end_segment (parts->queue);
  GST_VIDEO_DECODER_STREAM_UNLOCK (decoder);
}

/* In reverse play the base class gathers its input, until a DISCONT buffer
 * makes it decode that. */
static void
decode_gathered_frames (GstVideoDecoder *decoder)
{
  GstBuffer *empty;

  if (decoder->input_segment.rate > 0 ||
      !gst_pad_has_current_caps (decoder->sinkpad))
    return;
  empty = gst_buffer_new ();
  GST_BUFFER_FLAG_SET (empty, GST_BUFFER_FLAG_DISCONT);
  gst_pad_chain (decoder->sinkpad, empty);
}

/* The base class sends a segment only along with a frame. */
static void
ensure_segment (GstVideoDecoder *decoder)
{
  g_autoptr (GstEvent) segment =
      gst_pad_get_sticky_event (decoder->sinkpad, GST_EVENT_SEGMENT, 0);
  g_autoptr (GstEvent) sent =
      gst_pad_get_sticky_event (decoder->srcpad, GST_EVENT_SEGMENT, 0);

  if (segment && segment != sent &&
      decoder->input_segment.format == GST_FORMAT_TIME)
    gst_pad_push_event (decoder->srcpad, g_steal_pointer (&segment));
}

/* A segment without output is no error here, as it is for the base class: a
 * seek may go to the very end, and EOS may come on the way to its target. */
static gboolean
handle_end (GstVideoDecoder *decoder, GstEvent *event)
{
  const GstMngSender *sender = get_parts (decoder)->sender;

  if (!gst_mng_sender_has_output (sender))
    decode_gathered_frames (decoder);
  finish_frames_before (decoder, GST_EVENT_TYPE (event));
  if (gst_mng_sender_has_output (sender))
    return GST_VIDEO_DECODER_CLASS (parent_class)->sink_event (decoder, event);
  ensure_segment (decoder);
  return gst_pad_push_event (decoder->srcpad, event);
}

/* The base class comes first, to keep the sticky events of the frames. */
static gboolean
handle_flush_stop (GstVideoDecoder *decoder, GstEvent *event)
{
  gboolean result =
      GST_VIDEO_DECODER_CLASS (parent_class)->sink_event (decoder, event);
  Parts *parts = get_parts (decoder);

  GST_VIDEO_DECODER_STREAM_LOCK (decoder);
  gst_mng_frame_queue_flush (parts->queue);
  if (parts->idle_timer)
    gst_mng_idle_timer_reset (parts->idle_timer);
  GST_VIDEO_DECODER_STREAM_UNLOCK (decoder);
  interrupt (GST_MNG_DEC (decoder), FALSE);
  return result;
}

static gboolean
gst_mng_dec_sink_event (GstVideoDecoder *decoder, GstEvent *event)
{
  GST_DEBUG_OBJECT (decoder, "%" GST_PTR_FORMAT, event);
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_FLUSH_START:
      interrupt (GST_MNG_DEC (decoder), TRUE);
      break;
    case GST_EVENT_FLUSH_STOP:
      return handle_flush_stop (decoder, event);
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT:
    case GST_EVENT_GAP:
      finish_frames_before (decoder, GST_EVENT_TYPE (event));
      break;
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_EOS:
      return handle_end (decoder, event);
    default:
      break;
  }
  return GST_VIDEO_DECODER_CLASS (parent_class)->sink_event (decoder, event);
}

/* QoS events bypass the base class, which would drop a frame whose start is
 * late even if most of its duration is still to come. */
static gboolean
gst_mng_dec_src_event (GstVideoDecoder *decoder, GstEvent *event)
{
  Parts *parts = get_parts (decoder);
  GstClockTimeDiff lateness;
  GstClockTime time;
  gboolean enabled;

  GST_LOG_OBJECT (decoder, "%" GST_PTR_FORMAT, event);
  if (GST_EVENT_TYPE (event) != GST_EVENT_QOS)
    return GST_VIDEO_DECODER_CLASS (parent_class)->src_event (decoder, event);
  gst_event_parse_qos (event, NULL, NULL, &lateness, &time);
  g_object_get (decoder, "qos", &enabled, NULL);
  GST_OBJECT_LOCK (decoder);
  if (parts->sender)
    gst_mng_sender_set_earliest_time (parts->sender,
        enabled && GST_CLOCK_TIME_IS_VALID (time) && lateness > 0
            ? time + (GstClockTime) lateness
            : GST_CLOCK_TIME_NONE);
  GST_OBJECT_UNLOCK (decoder);
  return gst_pad_push_event (decoder->sinkpad, event);
}

/* Queries */

/* This must not take the stream lock, which a paused sink keeps held. */
static void
answer_status (GstMngDec *self, GstQuery *query)
{
  GstMngStatusQuery status;

  gst_mng_downstream_find_displays (GST_VIDEO_DECODER_SRC_PAD (self), &status);
  GST_OBJECT_LOCK (self);
  status.max_memory = self->settings.max_memory;
  GST_OBJECT_UNLOCK (self);
  gst_mng_query_set_status (query, &status);
}

/* Returns whether the query needs no other answer. */
static gboolean
answer_serialized (GstVideoDecoder *decoder, GstQuery *query)
{
  GstMngFrameQueue *queue = get_parts (decoder)->queue;
  guint32 file_id = 0;
  const GPtrArray *trial = gst_mng_query_parse_damage (query, &file_id);
  GstMngResumeQuery resume;
  gboolean is_resume = gst_mng_query_parse_resume (query, &resume);

  GST_VIDEO_DECODER_STREAM_LOCK (decoder);
  if (trial)
    gst_mng_query_set_damage (
        query, gst_mng_frame_queue_finds_damage (queue, file_id, trial));
  else if (is_resume)
    gst_mng_query_set_resume (
        query, gst_mng_frame_queue_restore_snapshot (queue, &resume));
  else if (gst_mng_query_wants_frames (query))
    gst_mng_frame_queue_drain (queue);
  GST_VIDEO_DECODER_STREAM_UNLOCK (decoder);
  return trial || is_resume;
}

static gboolean
gst_mng_dec_sink_query (GstVideoDecoder *decoder, GstQuery *query)
{
  if (gst_mng_query_is_status (query)) {
    answer_status (GST_MNG_DEC (decoder), query);
    return TRUE;
  }
  /* Unlike a buffer, a query reaches a pad that is no longer active. A
   * serialized one holds the pad's stream lock, so past this check we cannot be
   * stopped. */
  if (GST_QUERY_IS_SERIALIZED (query)) {
    if (gst_mng_pad_is_flushing (decoder->sinkpad))
      return FALSE;
    if (answer_serialized (decoder, query))
      return TRUE;
  }
  return GST_VIDEO_DECODER_CLASS (parent_class)->sink_query (decoder, query);
}

static gboolean
gst_mng_dec_src_query (GstVideoDecoder *decoder, GstQuery *query)
{
  gboolean is_live;

  /* The base class would convert by a frame rate, which uneven delays do not
   * have. */
  if (GST_QUERY_TYPE (query) == GST_QUERY_CONVERT &&
      gst_pad_peer_query (decoder->sinkpad, query))
    return TRUE;
  if (!GST_VIDEO_DECODER_CLASS (parent_class)->src_query (decoder, query))
    return FALSE;
  /* We add no latency, which is true only if we know of a live source. */
  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
    gst_query_parse_latency (query, &is_live, NULL, NULL);
    g_atomic_int_set (&GST_MNG_DEC (decoder)->is_live, is_live);
  }
  return TRUE;
}

/* The class */

static void
gst_mng_dec_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GST_OBJECT_LOCK (object);
  if (!gst_mng_dec_settings_set (&GST_MNG_DEC (object)->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
  GST_OBJECT_UNLOCK (object);
  gst_pad_mark_reconfigure (GST_VIDEO_DECODER_SRC_PAD (object));
}

static void
gst_mng_dec_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  GST_OBJECT_LOCK (object);
  if (!gst_mng_dec_settings_get (&GST_MNG_DEC (object)->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
  GST_OBJECT_UNLOCK (object);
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
  gst_mng_dec_settings_install (object_class);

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

  gst_mng_dec_settings_init (&self->settings);
  gst_video_decoder_set_packetized (decoder, TRUE);
  gst_video_decoder_set_needs_format (decoder, TRUE);
  gst_video_decoder_set_use_default_pad_acceptcaps (decoder, TRUE);
  GST_PAD_SET_ACCEPT_TEMPLATE (GST_VIDEO_DECODER_SINK_PAD (decoder));
}
