/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pieces of files that the robustness tests and the fuzzing seeds share. */
#pragma once

#include "support/writer.h"

/* JHDR for 8-bit JPEG data, with @alpha_depth bits of alpha in IDAT or none. */
void part_jhdr (GByteArray *file, guint width, guint height, guint color_type,
    guint alpha_depth);

/* JPEG data of a pattern. */
GBytes *part_jpeg (
    guint width, guint height, guint channels, gboolean progressive);

/* A visible or hidden stored object of one colour, which costs few bytes. */
void part_basis (
    GByteArray *file, guint id, guint width, guint height, gboolean visible);

/* An iCCP chunk whose profile, for "GRAY" or "RGB ", has one tag. */
void part_iccp (GByteArray *file, const char *space, const char *tag,
    const GByteArray *data);

/* Appends a 32-bit big-endian integer for each of @n further arguments. */
void part_words (GByteArray *out, guint n, ...);
