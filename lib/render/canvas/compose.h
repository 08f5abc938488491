/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Composites one RGBA raster onto another of the same depth. */
#pragma once

#include "chunk/fields.h"
#include "render/object/buffer.h"

/* The part of @raster that @picture covers. */
MngRect mng_compose_extent (const MngRaster *raster, const MngPicture *picture,
    const MngPlacement *placement);

/* The cost of one pixel, in the work units of MngBudget. */
guint mng_compose_cost (
    const MngPicture *picture, const MngPlacement *placement);
/* Paints @rect, which lies inside mng_compose_extent(). @raster and @picture
 * must not share memory. */
void mng_compose_rows (MngRaster *raster, const MngPicture *picture,
    const MngPlacement *placement, MngRect rect);

/* Whether the result does not depend on what was there before. */
gboolean mng_compose_replaces (
    const MngPicture *picture, const MngPlacement *placement);
/* Whether the picture is 8-bit RGBA that is laid down row by row as it is. */
gboolean mng_compose_is_plain (
    const MngPicture *picture, const MngPlacement *placement);
/* As mng_compose_rows() for a plain picture, but blends it over @below, which
 * is 8-bit RGBA that holds @rect too, and only writes to @raster. */
void mng_compose_rows_onto (MngRaster *raster, const MngRaster *below,
    const MngPicture *picture, const MngPlacement *placement, MngRect rect);

/* @n pixels of @src over @dst. */
void mng_compose_over (guint8 *dst, const guint8 *src, gsize n, guint bytes);
