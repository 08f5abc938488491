/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A private element that repeats pixels and pads to a given size. videobox
 * pads in a few fixed colours only, which would draw a line along an odd edge.
 */
#pragma once

#include <gst/gst.h>

/* It takes formats of four bytes a pixel. The padding is opaque @color, which
 * is 0xRRGGBB. */
GstElement *enlarge_new (gint factor, gint width, gint height, guint32 color);
