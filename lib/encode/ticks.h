/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses a tick rate, and turns times into ticks. Times are in nanoseconds
 * since the first frame. */
#pragma once

#include "encode/settings.h"

#define MNG_ENCODE_SECOND G_GUINT64_CONSTANT (1000000000)

/* @ends has the time at which each of the first frames ends. Unless those are
 * all, the rate leaves room for frames of other lengths. */
guint32 mng_ticks_choose_rate (const MngEncodeSettings *settings,
    const guint64 *ends, guint n_ends, gboolean are_all);
/* The nearest tick. @is_far is set if that is off by more than a millisecond.
 */
guint64 mng_ticks_from_time (const MngEncodeSettings *settings, guint32 rate,
    guint64 time, gboolean *is_far);
