/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks that the mutator can make up. */
#pragma once

#include <glib.h>

/* Appends a chunk, a whole image or a whole delta, with plausible fields. */
void fuzz_invent (GByteArray *out, GRand *rand);

/* A value of @size bytes: mostly a small one, sometimes one at an edge. */
guint32 fuzz_pick_value (GRand *rand, guint size);
