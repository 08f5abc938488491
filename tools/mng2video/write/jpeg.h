/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Codes JPEG images. For any thread. */
#pragma once

#include "picture.h"
#include "shape.h"

/* A whole file of @picture, which is opaque RGBA. NULL if memory runs out. */
GBytes *jpeg_make_file (
    const Picture *picture, const Shape *shape, gint quality);
