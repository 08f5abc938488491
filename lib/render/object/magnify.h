/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* MAGN: enlarges the samples of an object. */
#pragma once

#include "chunk/fields.h"
#include "render/object/buffer.h"

/* The scene has checked the new size against the limits. A concrete object
 * keeps its sample format and is rounded as in libmng, since later deltas may
 * rely on those exact values. */
gboolean mng_magnify (MngObjectBuffer *buffer, const MngMagn *magn,
    gboolean concrete, MngBudget *budget);
