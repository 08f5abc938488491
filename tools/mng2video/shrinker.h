/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shrinks pictures smoothly, a row at a time. Colours are weighted by their
 * alpha, so that those under transparent pixels do not seep into others. */
#pragma once

#include "picture.h"

typedef struct Shrinker Shrinker;

/* No side of @to may be longer than in @from. NULL after a report. */
Shrinker *shrinker_new (MngSize from, MngSize to);
void shrinker_free (Shrinker *shrinker);

gboolean shrinker_fits (const Shrinker *shrinker, MngSize from, MngSize to);
/* Fills the part @used of @out. Both pictures have one format: four samples of
 * 8 bits or of 16 in big-endian order, with alpha last. */
void shrinker_apply (
    Shrinker *shrinker, const Picture *in, Picture *out, MngRect used);
