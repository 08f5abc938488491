/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "enc/gstmngrawvideo.h"

gboolean
gst_mng_map_raw_video (GstVideoEncoder *encoder, GstVideoInfo *info,
    GstBuffer *buffer, GstVideoFrame *frame, MngRawPicture *picture)
{
  const GstVideoFormatInfo *format = info->finfo;

  if (!gst_video_frame_map (frame, info, buffer, GST_MAP_READ)) {
    GST_ELEMENT_ERROR (encoder, STREAM, FORMAT,
        ("A buffer does not hold the picture that its caps describe."), (NULL));
    return FALSE;
  }
  *picture = (MngRawPicture){ .data = GST_VIDEO_FRAME_PLANE_DATA (frame, 0),
    .stride = (gsize) GST_VIDEO_FRAME_PLANE_STRIDE (frame, 0),
    .size = { (guint32) info->width, (guint32) info->height },
    .pixel_size = (guint8) format->pixel_stride[0],
    .depth = (guint8) format->depth[0],
    .is_little_endian = GST_VIDEO_FORMAT_INFO_IS_LE (format),
    .has_alpha = GST_VIDEO_FORMAT_INFO_HAS_ALPHA (format) };
  for (guint c = 0; c < format->n_components; c++)
    picture->offsets[c] = (guint8) format->poffset[c];
  return TRUE;
}

static gboolean
move_size_to_end (
    GstCapsFeatures *features, GstStructure *fields, gpointer data)
{
  static const gchar *const names[] = { "width", "height",
    "pixel-aspect-ratio" };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    const GValue *value = gst_structure_get_value (fields, names[i]);
    GValue copy = G_VALUE_INIT;

    if (!value)
      continue;
    gst_value_init_and_copy (&copy, value);
    gst_structure_remove_field (fields, names[i]);
    gst_structure_take_value (fields, names[i], &copy);
  }
  return TRUE;
}

/* In GStreamer 1.22.0, videoconvert compares the formats only if that field
 * precedes the size. Otherwise it takes the first, and cuts deep video to 8
 * bits. */
GstCaps *
gst_mng_get_raw_caps (GstVideoEncoder *encoder, GstCaps *filter)
{
  GstCaps *caps = gst_caps_make_writable (
      gst_video_encoder_proxy_getcaps (encoder, NULL, filter));

  gst_caps_map_in_place (caps, move_size_to_end, NULL);
  return caps;
}

gboolean
gst_mng_propose_raw_allocation (GstVideoEncoder *encoder, GstQuery *query)
{
  GstVideoEncoderClass *base = g_type_class_peek (GST_TYPE_VIDEO_ENCODER);

  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return base->propose_allocation (encoder, query);
}

void
gst_mng_set_encoded_caps (
    GstVideoEncoder *encoder, GstCaps *caps, GstVideoCodecState *input)
{
  gst_video_codec_state_unref (
      gst_video_encoder_set_output_state (encoder, caps, input));
}

GstFlowReturn
gst_mng_post_encode_error (GstVideoEncoder *encoder, const MngProblem *problem)
{
  if (problem->kind == MNG_PROBLEM_MEMORY)
    GST_ELEMENT_ERROR (encoder, RESOURCE, NO_SPACE_LEFT,
        ("The video cannot be written: %s.", problem->text), (NULL));
  else
    GST_ELEMENT_ERROR (encoder, STREAM, ENCODE,
        ("The video cannot be written: %s.", problem->text), (NULL));
  return GST_FLOW_ERROR;
}
