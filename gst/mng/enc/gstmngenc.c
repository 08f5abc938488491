/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-mngenc
 * @title: mngenc
 * @see_also: mngmux, mngdec, jngenc
 *
 * Encodes video as the frames of an MNG animation, of which #mngmux makes a
 * file. It is lossless, with alpha and 16 bits, unless #GstMngEnc:quality is
 * lowered. Only what changes is stored, and equal frames become one.
 *
 * ## Example launch line
 *
 * |[
 * gst-launch-1.0 videotestsrc num-buffers=50 pattern=ball ! mngenc \
 *     ! mngmux loop-count=-1 ! filesink location=out.mng
 * ]|
 * Writes an animation that repeats for ever.
 */

#include "enc/gstmngenc.h"

#include "enc/gstmngrawvideo.h"
#include "encode/encoder.h"

GST_DEBUG_CATEGORY_STATIC (gst_mng_enc_debug);
#define GST_CAT_DEFAULT gst_mng_enc_debug

/* How long the frames of a live source wait for later ones. */
#define LIVE_LATENCY (GST_SECOND / 2)

G_STATIC_ASSERT (MNG_ENCODE_NO_TIME == GST_CLOCK_TIME_NONE);

enum
{
  PROP_PROFILE = 1,
  PROP_EFFORT,
  PROP_QUALITY,
  PROP_KEY_INTERVAL,
  PROP_N_THREADS,
};

typedef struct
{
  MngEncoder *encoder; /* NULL before the first frame */
  gboolean has_failed;
  gboolean warned_of_times;
} Stream;

struct _GstMngEnc
{
  GstVideoEncoder parent;

  MngEncodeSettings settings; /* guarded by the object lock */

  /* Guarded by the stream lock. */
  GstVideoInfo info;
  gboolean is_live;
  Stream stream;
};

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink",
    GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_MNG_RAW_VIDEO_CAPS));

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("video/x-mng, parsed = (boolean) true"));

#define GST_TYPE_MNG_PROFILE (gst_mng_profile_get_type ())
static GType
gst_mng_profile_get_type (void)
{
  static const GEnumValue values[] = {
    { MNG_ENCODE_LC, "MNG-LC, which nearly all readers know", "lc" },
    { MNG_ENCODE_VLC, "MNG-VLC: plain images at a constant rate", "vlc" },
    { MNG_ENCODE_FULL, "All of MNG, with Delta-PNG: the smallest", "full" },
    { 0, NULL, NULL },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (&type, g_enum_register_static ("GstMngProfile", values));
  return type;
}

#define gst_mng_enc_parent_class parent_class
G_DEFINE_TYPE (GstMngEnc, gst_mng_enc, GST_TYPE_VIDEO_ENCODER)
GST_ELEMENT_REGISTER_DEFINE (
    mngenc, "mngenc", GST_RANK_PRIMARY, GST_TYPE_MNG_ENC)

/* The next frame starts a new MNG. */
static gboolean
gst_mng_enc_reset (GstVideoEncoder *encoder)
{
  GstMngEnc *self = GST_MNG_ENC (encoder);

  g_clear_pointer (&self->stream.encoder, mng_encoder_free);
  self->stream = (Stream){ 0 };
  return TRUE;
}

static void
start_stream (GstMngEnc *self)
{
  const GstVideoInfo *info = &self->info;
  MngEncodeSettings settings;

  GST_OBJECT_LOCK (self);
  settings = self->settings;
  GST_OBJECT_UNLOCK (self);
  if (settings.n_threads == 0)
    settings.n_threads = g_get_num_processors ();
  settings.max_latency = self->is_live ? LIVE_LATENCY : 0;
  settings.rate_num = (guint32) info->fps_n;
  settings.rate_den = (guint32) info->fps_d;
  settings.aspect = (MngAspect){ (guint32) info->par_n, (guint32) info->par_d };
  GST_DEBUG_OBJECT (self, "starting with %u threads%s", settings.n_threads,
      self->is_live ? ", live" : "");
  self->stream.encoder = mng_encoder_new (&settings);
}

static GstFlowReturn
fail (GstMngEnc *self, const MngProblem *problem)
{
  self->stream.has_failed = TRUE;
  return gst_mng_post_encode_error (GST_VIDEO_ENCODER (self), problem);
}

/* The packet's times are running times. */
static GstFlowReturn
push_packet (GstMngEnc *self, GstVideoCodecFrame *frame, GstClockTime pts,
    const MngPacket *packet)
{
  const gdouble rate = ABS (GST_VIDEO_ENCODER_INPUT_SEGMENT (self).rate);

  if (GST_CLOCK_TIME_IS_VALID (pts))
    frame->pts = frame->dts =
        pts + (GstClockTime) (rate * (gdouble) packet->offset);
  /* Each packet has a tick, and the muxer does not show one of no length. */
  frame->duration = GST_CLOCK_TIME_IS_VALID (packet->duration)
      ? MAX ((GstClockTime) (rate * (gdouble) packet->duration), 1)
      : GST_CLOCK_TIME_NONE;
  gst_clear_buffer (&frame->output_buffer);
  frame->output_buffer = gst_buffer_new_wrapped_bytes (packet->chunks);
  if (packet->is_sync)
    GST_VIDEO_CODEC_FRAME_SET_SYNC_POINT (frame);
  else
    GST_VIDEO_CODEC_FRAME_UNSET_SYNC_POINT (frame);
  GST_LOG_OBJECT (self, "%" G_GSIZE_FORMAT " bytes at %" GST_TIME_FORMAT "%s",
      g_bytes_get_size (packet->chunks), GST_TIME_ARGS (frame->pts),
      packet->is_sync ? ", a sync point" : "");
  return gst_video_encoder_finish_frame (
      GST_VIDEO_ENCODER (self), gst_video_codec_frame_ref (frame));
}

static void
warn_of_times (GstMngEnc *self)
{
  if (self->stream.warned_of_times ||
      !mng_encoder_has_moved_frames (self->stream.encoder))
    return;
  self->stream.warned_of_times = TRUE;
  GST_ELEMENT_WARNING (self, STREAM, ENCODE,
      ("Some frames are out of order or do not start on a tick of the MNG, and "
       "are moved to the nearest free one."),
      (NULL));
}

/* All packets are pulled even if they cannot be pushed, so none piles up. */
static GstFlowReturn
push_due_packets (GstMngEnc *self)
{
  GstVideoCodecFrame *frame = NULL;
  GstFlowReturn flow = GST_FLOW_OK;
  GstClockTime pts = 0;
  MngProblem problem;
  MngPacket packet;
  gboolean ok;

  warn_of_times (self);
  while ((ok = mng_encoder_pull (self->stream.encoder, &packet, &problem)) &&
      packet.chunks) {
    if (!frame) {
      frame = gst_video_encoder_get_frame (
          GST_VIDEO_ENCODER (self), (gint) packet.id);
      pts = frame->pts;
    }
    flow = push_packet (self, frame, pts, &packet);
    g_bytes_unref (packet.chunks);
    if (packet.is_last)
      g_clear_pointer (&frame, gst_video_codec_frame_unref);
  }
  g_clear_pointer (&frame, gst_video_codec_frame_unref);
  return ok ? flow : fail (self, &problem);
}

/* The file follows the running time, which also goes on across segments. */
static void
set_times (GstMngEnc *self, const GstVideoCodecFrame *frame, MngRawFrame *raw)
{
  const GstSegment *segment = &GST_VIDEO_ENCODER_INPUT_SEGMENT (self);
  GstClockTime start = frame->pts;

  raw->duration = frame->duration;
  if (GST_CLOCK_TIME_IS_VALID (frame->duration)) {
    raw->duration =
        (GstClockTime) ((gdouble) frame->duration / ABS (segment->rate));
    if (segment->rate < 0 && GST_CLOCK_TIME_IS_VALID (start))
      start += frame->duration;
  }
  raw->start = gst_segment_to_running_time (segment, GST_FORMAT_TIME, start);
}

static GstFlowReturn
add_frame (GstMngEnc *self, GstVideoCodecFrame *frame, gboolean *is_merged)
{
  MngRawFrame raw = { .id = frame->system_frame_number,
    .wants_sync = GST_VIDEO_CODEC_FRAME_IS_FORCE_KEYFRAME (frame) };
  g_autoptr (GstBuffer) metadata = NULL;
  GstVideoFrame mapped;
  MngProblem problem;
  gboolean ok;

  if (self->stream.has_failed ||
      !gst_mng_map_raw_video (GST_VIDEO_ENCODER (self), &self->info,
          frame->input_buffer, &mapped, &raw.picture))
    return GST_FLOW_ERROR;
  if (!self->stream.encoder)
    start_stream (self);
  set_times (self, frame, &raw);
  ok = mng_encoder_push (self->stream.encoder, &raw, is_merged, &problem);
  gst_video_frame_unmap (&mapped);

  /* The picture is copied, and upstream's pool may need its buffer back. */
  metadata = gst_buffer_copy_region (
      frame->input_buffer, GST_BUFFER_COPY_METADATA, 0, (gsize) -1);
  gst_buffer_replace (&frame->input_buffer, metadata);
  return ok ? GST_FLOW_OK : fail (self, &problem);
}

/* The base class takes a frame with no buffer for lost, and posts a QoS
 * message. Only from 1.26 on can it release one instead. So a merged frame gets
 * an empty buffer, which is stopped before it goes out. */
static void
finish_merged_frame (GstVideoEncoder *encoder, GstVideoCodecFrame *frame)
{
  frame->output_buffer = gst_buffer_new ();
  frame->duration = 0; /* the bitrate has counted it with the frame before */
  gst_video_encoder_finish_frame (encoder, frame);
}

static GstFlowReturn
gst_mng_enc_pre_push (GstVideoEncoder *encoder, GstVideoCodecFrame *frame)
{
  return gst_buffer_get_size (frame->output_buffer) > 0
      ? GST_FLOW_OK
      : GST_FLOW_CUSTOM_SUCCESS;
}

static GstFlowReturn
gst_mng_enc_handle_frame (GstVideoEncoder *encoder, GstVideoCodecFrame *frame)
{
  GstMngEnc *self = GST_MNG_ENC (encoder);
  gboolean is_merged = FALSE;
  GstFlowReturn flow = add_frame (self, frame, &is_merged);

  /* With no output, the frame is dropped. Otherwise the base class keeps it. */
  if (flow != GST_FLOW_OK)
    gst_video_encoder_finish_frame (encoder, frame);
  else if (is_merged)
    finish_merged_frame (encoder, frame);
  else
    gst_video_codec_frame_unref (frame);
  return flow == GST_FLOW_OK ? push_due_packets (self) : flow;
}

static GstFlowReturn
drain (GstMngEnc *self, gboolean is_end)
{
  MngProblem problem;

  if (self->stream.has_failed)
    return GST_FLOW_ERROR;
  if (!self->stream.encoder)
    return GST_FLOW_OK;
  return mng_encoder_drain (self->stream.encoder, is_end, &problem)
      ? push_due_packets (self)
      : fail (self, &problem);
}

static void
set_latency (GstMngEnc *self)
{
  GstVideoEncoder *encoder = GST_VIDEO_ENCODER (self);
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  const GstVideoInfo *info = &self->info;
  GstClockTime latency = LIVE_LATENCY;

  self->is_live = FALSE;
  if (gst_pad_peer_query (GST_VIDEO_ENCODER_SINK_PAD (self), query))
    gst_query_parse_latency (query, &self->is_live, NULL, NULL);
  if (info->fps_n > 0)
    latency += gst_util_uint64_scale_int (GST_SECOND, info->fps_d, info->fps_n);
  if (self->is_live)
    gst_video_encoder_set_latency (encoder, latency, latency);
}

/* Within an MNG, only a new pixel aspect is news for downstream. */
static gboolean
gst_mng_enc_set_format (GstVideoEncoder *encoder, GstVideoCodecState *input)
{
  GstMngEnc *self = GST_MNG_ENC (encoder);
  const gboolean has_new_aspect = input->info.par_n != self->info.par_n ||
      input->info.par_d != self->info.par_d;

  self->info = input->info;
  if (!self->stream.encoder)
    set_latency (self);
  else if (has_new_aspect)
    drain (self, FALSE);
  else
    return TRUE;
  gst_mng_set_encoded_caps (
      encoder, gst_static_pad_template_get_caps (&src_template), input);
  return TRUE;
}

static GstFlowReturn
gst_mng_enc_finish (GstVideoEncoder *encoder)
{
  GstFlowReturn flow = drain (GST_MNG_ENC (encoder), TRUE);

  gst_mng_enc_reset (encoder);
  return flow;
}

/* The frames of a segment have to go out before the next one is announced. */
static gboolean
gst_mng_enc_sink_event (GstVideoEncoder *encoder, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT ||
      GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT_DONE) {
    GST_VIDEO_ENCODER_STREAM_LOCK (encoder);
    drain (GST_MNG_ENC (encoder), FALSE);
    GST_VIDEO_ENCODER_STREAM_UNLOCK (encoder);
  }
  return GST_VIDEO_ENCODER_CLASS (parent_class)->sink_event (encoder, event);
}

static void
gst_mng_enc_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  MngEncodeSettings *settings = &GST_MNG_ENC (object)->settings;

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_PROFILE:
      settings->profile = g_value_get_enum (value);
      break;
    case PROP_EFFORT:
      settings->effort = g_value_get_uint (value);
      break;
    case PROP_QUALITY:
      settings->quality = g_value_get_uint (value);
      break;
    case PROP_KEY_INTERVAL:
      settings->key_interval = g_value_get_uint64 (value);
      break;
    case PROP_N_THREADS:
      settings->n_threads = g_value_get_uint (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
      break;
  }
  GST_OBJECT_UNLOCK (object);
}

static void
gst_mng_enc_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  const MngEncodeSettings *settings = &GST_MNG_ENC (object)->settings;

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_PROFILE:
      g_value_set_enum (value, (gint) settings->profile);
      break;
    case PROP_EFFORT:
      g_value_set_uint (value, settings->effort);
      break;
    case PROP_QUALITY:
      g_value_set_uint (value, settings->quality);
      break;
    case PROP_KEY_INTERVAL:
      g_value_set_uint64 (value, settings->key_interval);
      break;
    case PROP_N_THREADS:
      g_value_set_uint (value, settings->n_threads);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
      break;
  }
  GST_OBJECT_UNLOCK (object);
}

static void
install_properties (GObjectClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  klass->set_property = gst_mng_enc_set_property;
  klass->get_property = gst_mng_enc_get_property;
  g_object_class_install_property (klass, PROP_PROFILE,
      g_param_spec_enum ("profile", "Profile", "The part of MNG that is used",
          GST_TYPE_MNG_PROFILE, MNG_ENCODE_LC, flags));
  g_object_class_install_property (klass, PROP_EFFORT,
      g_param_spec_uint ("effort", "Effort",
          "Time against size (0 = fastest, 9 = smallest)", 0, MNG_MAX_EFFORT,
          MNG_DEFAULT_EFFORT, flags));
  g_object_class_install_property (klass, PROP_QUALITY,
      g_param_spec_uint ("quality", "Quality",
          "JPEG quality of JNG frames (100 = lossless PNG frames)", 0,
          MNG_LOSSLESS, MNG_LOSSLESS, flags));
  g_object_class_install_property (klass, PROP_KEY_INTERVAL,
      g_param_spec_uint64 ("key-interval", "Key interval",
          "Nanoseconds between sync points (0 = where they cost little)", 0,
          G_MAXUINT64, 0, flags));
  g_object_class_install_property (klass, PROP_N_THREADS,
      g_param_spec_uint ("n-threads", "Threads",
          "Threads that encode (0 = one for each core)", 0, G_MAXINT, 0,
          flags));
  gst_type_mark_as_plugin_api (GST_TYPE_MNG_PROFILE, 0);
}

static void
gst_mng_enc_class_init (GstMngEncClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstVideoEncoderClass *encoder_class = GST_VIDEO_ENCODER_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (gst_mng_enc_debug, "mngenc", 0, "MNG encoder");
  install_properties (G_OBJECT_CLASS (klass));

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "MNG encoder",
      "Codec/Encoder/Video", "Encodes video as the frames of an MNG animation",
      "The gst-mng developers");

  encoder_class->stop = gst_mng_enc_reset;
  encoder_class->flush = gst_mng_enc_reset;
  encoder_class->set_format = gst_mng_enc_set_format;
  encoder_class->handle_frame = gst_mng_enc_handle_frame;
  encoder_class->pre_push = gst_mng_enc_pre_push;
  encoder_class->finish = gst_mng_enc_finish;
  encoder_class->sink_event = gst_mng_enc_sink_event;
  encoder_class->getcaps = gst_mng_get_raw_caps;
  encoder_class->propose_allocation = gst_mng_propose_raw_allocation;
}

static void
gst_mng_enc_init (GstMngEnc *self)
{
  self->settings = (MngEncodeSettings){ .profile = MNG_ENCODE_LC,
    .effort = MNG_DEFAULT_EFFORT,
    .quality = MNG_LOSSLESS };
  GST_PAD_SET_ACCEPT_TEMPLATE (GST_VIDEO_ENCODER_SINK_PAD (self));
}
