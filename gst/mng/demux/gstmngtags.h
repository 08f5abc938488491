/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A file's text as tags, and its named segments and subframes as chapters. */
#pragma once

#include <gst/gst.h>

#include "play/file.h"

GstTagList *gst_mng_make_stream_tags (const MngSummary *summary);
GstTagList *gst_mng_make_global_tags (
    const MngSummary *summary, MngMetadata *metadata, GstSample *preview);
/* From the text inside the images of a frame; NULL if there is none. */
GstTagList *gst_mng_make_frame_tags (GstBuffer *frame);
/* @file is a whole PNG or JNG. */
GstSample *gst_mng_make_image_sample (GBytes *file, MngSignature signature);
/* NULL if there is no chapter. */
GstToc *gst_mng_make_toc (const MngFile *file);
