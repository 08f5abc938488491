/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Cached conversions from an image's colour space to sRGB. Thread-safe. */
#pragma once

#include "base/budget.h"
#include "image/colortags.h"

typedef struct _MngColorCache MngColorCache;
typedef struct _MngTransform MngTransform;

/* FALSE if the tags describe sRGB. A profile is not looked into. */
gboolean mng_color_tags_need_transform (const MngColorTags *tags);

MngColorCache *mng_color_cache_new (void);
void mng_color_cache_free (MngColorCache *cache);

/* For RGBA pixels with samples of @bytes. Sets @transform to a reference, or to
 * NULL if they need no change. A NULL @cache turns conversion off. */
gboolean mng_color_cache_find (MngColorCache *cache, const MngColorTags *tags,
    gboolean gray, guint bytes, MngTransform **transform, MngBudget *budget);
void mng_transform_unref (MngTransform *transform);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngTransform, mng_transform_unref)

/* In place. @transform may be NULL. */
gboolean mng_transform_apply (
    const MngTransform *transform, guint8 *pixels, gsize n, MngBudget *budget);
