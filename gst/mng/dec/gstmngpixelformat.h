/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The decoder's pixel formats, and the choice of one for downstream's caps. */
#pragma once

#include <gst/video/video.h>

#include "render/canvas/output.h"

#define GST_MNG_RGB_FORMATS "RGBA, BGRA, RGBx, BGRx, RGB, RGBA64_LE, RGBA64_BE"
#define GST_MNG_YUV_FORMATS "I420, NV12, Y444, A420"
/* In order of preference. */
#define GST_MNG_PIXEL_FORMATS \
  "{ " GST_MNG_RGB_FORMATS ", " GST_MNG_YUV_FORMATS " }"

typedef struct
{
  GstVideoFormat format;
  gboolean has_alpha;
  GstVideoColorimetry colorimetry;
  GstVideoChromaSite chroma_site;
  MngLayout layout; /* for YUV, that of the pixels it is made from */
  MngYuvLayout yuv;
} GstMngPixelFormat;

/* Intersects @caps with @filter, and takes @filter. If nothing would be left,
 * returns FALSE and leaves @caps as they are. */
gboolean gst_mng_caps_narrow (GstCaps **caps, GstCaps *filter);
/* Whether @caps allow some formats, and none of them has alpha. */
gboolean gst_mng_caps_refuse_alpha (const GstCaps *caps);
/* Whether the first choice in @caps is a format with alpha, or any format. A
 * converter lists the formats of the element behind it first. */
gboolean gst_mng_caps_prefer_alpha (GstCaps *caps);

/* The part of @downstream, the answer to a caps query without a filter, that is
 * worth giving for frames of the size of @input: all RGB or all YUV. It is
 * empty if no format fits. With @prefers_rgb, it is YUV only if it has to be.
 */
GstCaps *gst_mng_pixel_format_filter (
    GstCaps *downstream, const GstVideoInfo *input, gboolean prefers_rgb);
/* Chooses from the first structure of @caps, which are a part of those. */
GstMngPixelFormat gst_mng_pixel_format_fixate (
    const GstCaps *caps, const GstVideoInfo *input);

/* Describes frames of @info, whose format is the YUV one in @format. */
MngYuvFormat gst_mng_pixel_format_get_yuv (
    const GstMngPixelFormat *format, const GstVideoInfo *info);
