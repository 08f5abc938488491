/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The values of options, from text. Each returns FALSE if it is not one. */
#pragma once

#include <gst/gst.h>

#include "base/rect.h"

#define MAX_FPS 1000

/* 1 or more. */
gboolean parse_count (const gchar *text, gint *count);
/* From 0 to @max. */
gboolean parse_up_to (const gchar *text, gint max, gint *value);
/* WxH, Wx, W or xH. A side that is left out is 0. */
gboolean parse_size (const gchar *text, gint *width, gint *height);
/* WxH. */
gboolean parse_whole_size (const gchar *text, MngSize *size);
/* WxH+X+Y. */
gboolean parse_rect (const gchar *text, MngRect *rect);
/* 90, 180 or 270. */
gboolean parse_rotation (const gchar *text, gint *degrees);
/* W:H or W/H in whole numbers, or a decimal number. */
gboolean parse_aspect (const gchar *text, gint *num, gint *den);
/* [[hours:]minutes:]seconds, with decimals. */
gboolean parse_time (const gchar *text, GstClockTime *time);
/* The same, with a sign or without. */
gboolean parse_offset (const gchar *text, GstClockTimeDiff *offset);
/* A decimal number or a fraction, above 0 and up to MAX_FPS. */
gboolean parse_rate (const gchar *text, gint *num, gint *den);
/* A name, #rgb or #rrggbb, as 0xRRGGBB. */
gboolean parse_color (const gchar *text, guint32 *color);
