/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The values of options, from text. Each returns FALSE if it is not one. */
#pragma once

#include <gst/gst.h>

#define MAX_FPS 1000

/* 1 or more. */
gboolean parse_count (const gchar *text, gint *count);
/* [[hours:]minutes:]seconds, with decimals. */
gboolean parse_time (const gchar *text, GstClockTime *time);
/* A decimal number or a fraction, above 0 and up to MAX_FPS. */
gboolean parse_rate (const gchar *text, gint *num, gint *den);
/* A name, #rgb or #rrggbb, as 0xRRGGBB. */
gboolean parse_color (const gchar *text, guint32 *color);
