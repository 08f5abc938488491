/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ICC profiles whose effect can be worked out by hand. */
#pragma once

#include <glib.h>

/* @kind is "srgb", "linear" (sRGB's primaries with a gamma of 1), "swapped"
 * (sRGB with red and green exchanged) or "gray" (with a gamma of 1). */
GBytes *icc_profile_new (const char *kind);
