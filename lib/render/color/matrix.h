/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Most RGB profiles, and all that cHRM describes, are three curves and a
 * matrix. This makes the tables with which a kernel applies them. */
#pragma once

#include <lcms2.h>

#include "dsp/dsp.h"

/* Returns a map, for g_free(), that does what @transform does to 8-bit RGBA
 * from @source to @target. NULL if the profiles are of another kind. @target
 * has the same curve for all channels. */
MngColorMap *mng_color_map_new (
    cmsHPROFILE source, cmsHPROFILE target, cmsHTRANSFORM transform);
