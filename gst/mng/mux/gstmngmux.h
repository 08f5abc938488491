/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#define GST_TYPE_MNG_MUX (gst_mng_mux_get_type ())
G_DECLARE_FINAL_TYPE (GstMngMux, gst_mng_mux, GST, MNG_MUX, GstElement)
GST_ELEMENT_REGISTER_DECLARE (mngmux);
