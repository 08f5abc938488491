/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes a frame of an image file, without decoding it. */
#pragma once

#include "base/rect.h"
#include "chunk/chunk.h"

/* @image is a PNG, a JPEG, or a JNG with or without its signature. @canvas is
 * 0 by 0 before the first frame, which sets it. Each frame replaces the one
 * before. NULL for a failure. */
GBytes *mng_wrap_image (GBytes *image, MngSize *canvas, MngProblem *problem);
