/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#define GST_TYPE_MNG_DEC (gst_mng_dec_get_type ())
G_DECLARE_FINAL_TYPE (GstMngDec, gst_mng_dec, GST, MNG_DEC, GstVideoDecoder)
GST_ELEMENT_REGISTER_DECLARE (mngdec);
