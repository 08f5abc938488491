/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#define GST_TYPE_MNG_ENC (gst_mng_enc_get_type ())
G_DECLARE_FINAL_TYPE (GstMngEnc, gst_mng_enc, GST, MNG_ENC, GstVideoEncoder)

GST_ELEMENT_REGISTER_DECLARE (mngenc);
