/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* RGBA to 4:2:0 with the decoder's kernels, for pictures that were resampled or
 * padded. GStreamer's converter has only 8 bits of precision in its matrix, an
 * error that costs a lossy encoder a seventh of its file size. */
#pragma once

#include "picture.h"

/* @in is RGBA and @out is I420 or A420, of the same even size. The result has
 * limited range. Its chroma is centred: the mean of 2x2 pixels, so at an even
 * scale no colour crosses a pixel's edge. */
void yuv_convert (const Picture *in, Picture *out, GstVideoColorMatrix matrix);
