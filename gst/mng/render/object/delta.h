/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Applies a Delta-PNG to the pixels of its object. */
#pragma once

#include "render/object/buffer.h"

/* @data holds the decoded samples, which are taken. Without any, after damage,
 * the object changes only so far as later deltas rely on it. */
gboolean mng_delta_apply (MngObjectBuffer *buffer, const MngImage *image,
    MngSamples *data, const MngColorInfo *global, MngBudget *budget);
