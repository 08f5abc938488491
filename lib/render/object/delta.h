/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Applies a Delta-PNG to the pixels of its object. */
#pragma once

#include "render/object/buffer.h"

/* @data holds the delta's decoded samples, and a full replacement takes them
 * over. If it is empty because decoding failed, only the changes of format that
 * later deltas rely on are made. */
gboolean mng_delta_apply (MngObjectBuffer *buffer, const MngImage *image,
    MngSamples *data, const MngColorInfo *global, MngBudget *budget);
