/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is known of other elements, where their caps do not tell. An element of
 * which nothing is known gets the safe choice: a display gets opaque frames,
 * and an encoder or a muxer gets a constant rate. */
#pragma once

#include <gst/gst.h>

typedef enum
{
  /* Sinks. */
  GST_MNG_FACT_DISPLAYS = 1 << 0,
  GST_MNG_FACT_HONORS_ALPHA = 1 << 1, /* as straight alpha */
  /* Encoders. */
  GST_MNG_FACT_ENCODES = 1 << 2,
  GST_MNG_FACT_MAKES_IMAGES = 1 << 3,
  GST_MNG_FACT_KEEPS_DURATIONS = 1 << 4,
  GST_MNG_FACT_WRITES_TIMES = 1 << 5, /* into its own stream */
  /* Muxers. */
  GST_MNG_FACT_MUXES = 1 << 6,
  GST_MNG_FACT_STORES_IMAGE_TIMES = 1 << 7, /* of raw frames too */
  GST_MNG_FACT_STORES_VIDEO_TIMES = 1 << 8,
  /* Filters. */
  GST_MNG_FACT_MIXES = 1 << 9,
  GST_MNG_FACT_FREEZES = 1 << 10,
  GST_MNG_FACT_CONVERTS_RATE = 1 << 11,
  /* Making YUV has to be left to a converter. */
  GST_MNG_FACT_NEEDS_RGB = 1 << 12,
} GstMngFacts;

/* The facts that hold for @element, with its properties as they are now. */
GstMngFacts gst_mng_get_element_facts (GstElement *element);

/* A boolean, integer or enum property as a number; 0 if there is none. */
gint gst_mng_get_element_property (GstElement *element, const gchar *name);
