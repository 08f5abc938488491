/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A buffer as it reached the sink. */
#pragma once

#include <gst/video/video.h>

typedef struct
{
  GstClockTime pts, duration;
  GstSegment segment;
  GstCaps *caps;
  guint32 checksum;
  gconstpointer pool;
  GstBuffer *buffer; /* a copy, if it was a pool's */
} Shot;

/* 0xRRGGBBAA, from any format. */
guint32 shot_pixel (const Shot *shot, guint x, guint y);
/* Checks that it is a whole frame of a film, and gives its number. */
guint shot_number (const Shot *shot);
void shot_expect_caps (const Shot *shot, const gchar *subset_of);
