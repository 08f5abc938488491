/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pipeline that an element is in, and its state. */
#pragma once

#include <gst/gst.h>

/* A new reference to the outermost bin, or to @element if it is in none. */
GstElement *gst_mng_get_pipeline (GstElement *element);
GstState gst_mng_get_pipeline_state (GstElement *element, GstState *pending);

/* A pipeline stops from its sinks upwards. An element that has half stopped
 * refuses events, which upstream gets as a flow error that means nothing. */
gboolean gst_mng_pipeline_is_stopping (GstElement *element);
