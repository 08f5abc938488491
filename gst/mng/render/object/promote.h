/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PROM: more channels or more bits for an object. */
#pragma once

#include "render/object/buffer.h"

/* @color_type is of PNG or of JNG, as the object is, and a valid promotion. */
gboolean mng_promote (MngObjectBuffer *buffer, guint color_type, guint depth,
    gboolean zero_fill, MngBudget *budget);
