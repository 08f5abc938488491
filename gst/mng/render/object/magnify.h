/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* MAGN: enlarges the samples of an object. */
#pragma once

#include "chunk/fields.h"
#include "render/object/buffer.h"

/* The new size is within the limits. A concrete object keeps its kind of
 * samples, and gets the values that libmng would give, on which deltas may
 * build. */
gboolean mng_magnify (MngObjectBuffer *buffer, const MngMagn *magn,
    gboolean concrete, MngBudget *budget);
