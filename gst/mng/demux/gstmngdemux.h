/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#define GST_TYPE_MNG_DEMUX (gst_mng_demux_get_type ())
G_DECLARE_FINAL_TYPE (GstMngDemux, gst_mng_demux, GST, MNG_DEMUX, GstElement)
GST_ELEMENT_REGISTER_DECLARE (mngdemux);
