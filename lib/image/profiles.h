/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The iCCP chunks of a BASI, and DBYK's choice among them (MNG 0.91 4.2.5 and
 * 6.1.11). The last one that has not been dropped is in force. */
#pragma once

#include "image/colorinfo.h"

/* Sets the spare profiles of @color_info to those of @basis. */
gboolean mng_profiles_keep_spares (
    MngColorInfo *color_info, const MngImage *basis, MngProblem *problem);
/* Applies the DBYK chunks of @delta. iCCP is the one chunk with a keyword that
 * bears on the picture. */
gboolean mng_profiles_select (
    MngColorInfo *color_info, const MngImage *delta, MngProblem *problem);
