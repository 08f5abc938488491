/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lays one RGBA raster on another of the same depth. */
#pragma once

#include "chunk/fields.h"
#include "render/object/buffer.h"

/* What @picture would touch of @raster. */
MngRect mng_compose_extent (const MngRaster *raster, const MngPicture *picture,
    const MngPlacement *placement);

/* The work for each pixel. */
guint mng_compose_cost (
    const MngPicture *picture, const MngPlacement *placement);
/* Paints @rect, which lies inside the extent. The two share no memory. */
void mng_compose_rows (MngRaster *raster, const MngPicture *picture,
    const MngPlacement *placement, MngRect rect);

/* @n pixels of @src over @dst. */
void mng_compose_over (guint8 *dst, const guint8 *src, gsize n, guint bytes);
