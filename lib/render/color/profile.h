/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Conversion to sRGB through Little CMS. In a build without it, the
 * constructors return NULL. */
#pragma once

#include "base/budget.h"
#include "image/colortags.h"

#define MNG_DISPLAY_GAMMA 2.2

extern const guint32 mng_srgb_chromaticities[8];

typedef struct _MngProfile MngProfile;

/* Both are for RGBA pixels with @bytes per sample, and return NULL if the data
 * is unusable. The first may then have set a fatal problem in @budget. */
MngProfile *mng_profile_from_iccp (
    GBytes *iccp, gboolean gray, guint bytes, MngBudget *budget);

MngProfile *mng_profile_from_primaries (const MngColorTags *tags, guint bytes);
void mng_profile_free (MngProfile *profile);

/* In place; any thread may call it. */
void mng_profile_apply (const MngProfile *profile, guint8 *pixels, gsize n);
