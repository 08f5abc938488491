/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Conversion to sRGB through Little CMS. Without it, no profile opens. */
#pragma once

#include "base/budget.h"
#include "image/colortags.h"

#define MNG_DISPLAY_GAMMA 2.2

extern const guint32 mng_srgb_chromaticities[8];

typedef struct _MngProfile MngProfile;

/* For RGBA pixels with samples of @bytes. Each gives NULL if the tags are of no
 * use, and the first may then have set a fatal problem. */
MngProfile *mng_profile_from_iccp (
    GBytes *iccp, gboolean gray, guint bytes, MngBudget *budget);

MngProfile *mng_profile_from_primaries (const MngColorTags *tags, guint bytes);
void mng_profile_free (MngProfile *profile);

/* In place; any thread may call it. */
void mng_profile_apply (const MngProfile *profile, guint8 *pixels, gsize n);
