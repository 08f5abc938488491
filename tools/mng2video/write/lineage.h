/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The ancillary chunks of an object, which each Delta-PNG passes on by the
 * copying rules (MNG 0.91 6.1.10 to 6.1.12). The decoder keeps only the chunks
 * that change a picture. */
#pragma once

#include "render/object/buffer.h"
#include "write/standalone.h"

typedef struct Lineage Lineage;

/* For an object that @image has defined under @top_level. */
Lineage *lineage_new (const MngImage *image, const MngObjectBuffer *object,
    const Inheritance *top_level);
/* Both take NULL. */
Lineage *lineage_copy (const Lineage *lineage);
void lineage_free (Lineage *lineage);

/* @object is the result. */
void lineage_apply_delta (
    Lineage *lineage, const MngImage *delta, const MngObjectBuffer *object);

/* FALSE if chunks were lost, for their number or for lack of memory. */
gboolean lineage_is_whole (const Lineage *lineage);
/* The object as an embedded PNG, from IHDR to IEND. NULL if memory runs out. */
GBytes *lineage_make_image (
    const Lineage *lineage, const MngObjectBuffer *object);
/* What that image inherits. */
const Inheritance *lineage_get_inheritance (const Lineage *lineage);
