/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#define GST_TYPE_JNG_ENC (gst_jng_enc_get_type ())
G_DECLARE_FINAL_TYPE (GstJngEnc, gst_jng_enc, GST, JNG_ENC, GstVideoEncoder)

GST_ELEMENT_REGISTER_DECLARE (jngenc);
