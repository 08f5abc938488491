/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From decoded pictures to those that are written: cropped, turned, scaled,
 * padded, and in the writer's pixel format. */
#pragma once

#include "module/shared.h"
#include "picture.h"
#include "plan.h"

typedef struct Scaler Scaler;

/* With @warns, it says once what the pictures lose. */
Scaler *scaler_new (const Plan *plan, gboolean warns) SHARED (scaler_new);
void scaler_free (Scaler *scaler) SHARED (scaler_free);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Scaler, scaler_free)

/* Replaces the frame's picture, if it needs any change. */
gboolean scaler_apply (Scaler *scaler, Frame *frame) SHARED (scaler_apply);
