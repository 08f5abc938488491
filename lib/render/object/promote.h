/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PROM: gives an object more channels or more bits. */
#pragma once

#include "render/object/buffer.h"

/* The scene has checked that the promotion is valid. @color_type is one of
 * JNG's for a JNG object. */
gboolean mng_promote (MngObjectBuffer *buffer, guint color_type, guint depth,
    gboolean zero_fill, MngBudget *budget);
