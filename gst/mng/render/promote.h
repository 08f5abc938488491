/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PROM: more channels or more bits for an object. */
#pragma once

#include "render/stored.h"

/* @color_type is of PNG or of JNG, as the object is, and a valid promotion. */
gboolean mng_promote (MngStored *stored, guint color_type, guint depth,
    gboolean zero_fill, MngBudget *budget);
