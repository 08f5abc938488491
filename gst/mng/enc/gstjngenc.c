/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-jngenc
 * @title: jngenc
 * @see_also: mngenc, jpegenc
 *
 * Encodes each frame as a JNG file: JPEG with an alpha channel.
 *
 * ## Example launch line
 *
 * |[
 * gst-launch-1.0 filesrc location=in.png ! pngdec ! videoconvert \
 *     ! jngenc quality=90 ! filesink location=out.jng
 * ]|
 * Converts a PNG, and keeps its alpha exactly.
 */

#include "enc/gstjngenc.h"

#include "enc/gstmngrawvideo.h"
#include "encode/jng.h"

#define DEFAULT_QUALITY 85

enum
{
  PROP_QUALITY = 1,
  PROP_ALPHA_QUALITY,
};

struct _GstJngEnc
{
  GstVideoEncoder parent;

  MngJngSettings settings; /* guarded by the object lock */
  GstVideoInfo info; /* guarded by the stream lock */
};

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink",
    GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_MNG_RAW_VIDEO_CAPS));

static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE (
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS ("image/x-jng"));

G_DEFINE_TYPE (GstJngEnc, gst_jng_enc, GST_TYPE_VIDEO_ENCODER)
GST_ELEMENT_REGISTER_DEFINE (
    jngenc, "jngenc", GST_RANK_PRIMARY, GST_TYPE_JNG_ENC)

static gboolean
gst_jng_enc_set_format (GstVideoEncoder *encoder, GstVideoCodecState *input)
{
  GST_JNG_ENC (encoder)->info = input->info;
  gst_mng_set_encoded_caps (
      encoder, gst_static_pad_template_get_caps (&src_template), input);
  return TRUE;
}

static GstFlowReturn
encode (GstJngEnc *self, GstVideoCodecFrame *frame)
{
  GstVideoEncoder *encoder = GST_VIDEO_ENCODER (self);
  g_auto (MngPixels) pixels = { 0 };
  g_autoptr (GBytes) file = NULL;
  MngJngSettings settings;
  MngRawPicture picture;
  GstVideoFrame mapped;
  MngProblem problem;

  GST_OBJECT_LOCK (self);
  settings = self->settings;
  GST_OBJECT_UNLOCK (self);
  settings.aspect =
      (MngAspect){ (guint32) self->info.par_n, (guint32) self->info.par_d };
  if (!gst_mng_map_raw_video (
          encoder, &self->info, frame->input_buffer, &mapped, &picture))
    return GST_FLOW_ERROR;
  if (mng_pixels_import (&pixels, &picture, &problem))
    file = mng_jng_make_file (&pixels, &settings, &problem);
  gst_video_frame_unmap (&mapped);
  if (!file)
    return gst_mng_post_encode_error (encoder, &problem);
  frame->output_buffer = gst_buffer_new_wrapped_bytes (file);
  GST_VIDEO_CODEC_FRAME_SET_SYNC_POINT (frame);
  return GST_FLOW_OK;
}

static GstFlowReturn
gst_jng_enc_handle_frame (GstVideoEncoder *encoder, GstVideoCodecFrame *frame)
{
  GstFlowReturn flow = encode (GST_JNG_ENC (encoder), frame);
  GstFlowReturn pushed = gst_video_encoder_finish_frame (encoder, frame);

  return flow != GST_FLOW_OK ? flow : pushed;
}

static guint *
find_setting (GstJngEnc *self, guint id)
{
  return id == PROP_QUALITY ? &self->settings.quality
                            : &self->settings.alpha_quality;
}

static void
gst_jng_enc_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GST_OBJECT_LOCK (object);
  *find_setting (GST_JNG_ENC (object), id) = g_value_get_uint (value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_jng_enc_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  GST_OBJECT_LOCK (object);
  g_value_set_uint (value, *find_setting (GST_JNG_ENC (object), id));
  GST_OBJECT_UNLOCK (object);
}

static void
gst_jng_enc_class_init (GstJngEncClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstVideoEncoderClass *encoder_class = GST_VIDEO_ENCODER_CLASS (klass);
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;

  object_class->set_property = gst_jng_enc_set_property;
  object_class->get_property = gst_jng_enc_get_property;
  g_object_class_install_property (object_class, PROP_QUALITY,
      g_param_spec_uint ("quality", "Quality", "JPEG quality of the colours", 0,
          100, DEFAULT_QUALITY, flags));
  g_object_class_install_property (object_class, PROP_ALPHA_QUALITY,
      g_param_spec_uint ("alpha-quality", "Alpha quality",
          "JPEG quality of the alpha (100 = lossless)", 0, MNG_LOSSLESS,
          MNG_LOSSLESS, flags));

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "JNG image encoder",
      "Codec/Encoder/Image", "Encodes frames as JPEG with an alpha channel",
      "The gst-mng developers");

  encoder_class->set_format = gst_jng_enc_set_format;
  encoder_class->handle_frame = gst_jng_enc_handle_frame;
  encoder_class->getcaps = gst_mng_get_raw_caps;
  encoder_class->propose_allocation = gst_mng_propose_raw_allocation;
}

static void
gst_jng_enc_init (GstJngEnc *self)
{
  self->settings = (MngJngSettings){ .quality = DEFAULT_QUALITY,
    .alpha_quality = MNG_LOSSLESS,
    .effort = MNG_DEFAULT_EFFORT };
  GST_PAD_SET_ACCEPT_TEMPLATE (GST_VIDEO_ENCODER_SINK_PAD (self));
}
