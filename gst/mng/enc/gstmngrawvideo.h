/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The input of both encoders, and their errors. */
#pragma once

#include <gst/video/video.h>

#include "encode/import.h"

#define GST_MNG_RAW_VIDEO_CAPS                                                \
  GST_VIDEO_CAPS_MAKE ("{ RGBA, BGRA, ARGB, ABGR, RGB, BGR, RGBx, BGRx, "     \
                       "xRGB, xBGR, GRAY8, RGBA64_BE, RGBA64_LE, GRAY16_BE, " \
                       "GRAY16_LE, ARGB64 }")

/* @picture is valid until @frame is unmapped. Posts an error if it fails. */
gboolean gst_mng_map_raw_video (GstVideoEncoder *encoder, GstVideoInfo *info,
    GstBuffer *buffer, GstVideoFrame *frame, MngRawPicture *picture);
/* A getcaps from which videoconvert picks a format that loses nothing. */
GstCaps *gst_mng_get_raw_caps (GstVideoEncoder *encoder, GstCaps *filter);
/* A propose_allocation that takes any stride. */
gboolean gst_mng_propose_raw_allocation (
    GstVideoEncoder *encoder, GstQuery *query);

/* Sets the output state, for @caps with the input's size, rate and aspect.
 * Takes ownership of @caps. */
void gst_mng_set_encoded_caps (
    GstVideoEncoder *encoder, GstCaps *caps, GstVideoCodecState *input);

GstFlowReturn gst_mng_post_encode_error (
    GstVideoEncoder *encoder, const MngProblem *problem);
