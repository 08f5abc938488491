/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A naive compositor, which makes up a file and paints it pixel by pixel. */
#pragma once

#include "support/picture.h"

/* Returns the file, and adds a Picture for each of its frames to @frames. Each
 * blend is rounded to @depth bits. */
GByteArray *model_make (guint32 seed, guint depth, GPtrArray *frames);
/* Puts @top over @bottom (MNG 10.2). */
void model_blend (guint16 *bottom, const guint16 *top, guint depth);
