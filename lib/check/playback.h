/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The last pass of a check: the file is played as any user's would be. */
#pragma once

#include "check/profile.h"
#include "chunk/source.h"

/* Plays at most @n_frames of the file, which has @size bytes. @profile may be
 * NULL. */
void mng_check_playback (MngSource *source, guint64 size, guint64 n_frames,
    MngProfileCheck *profile, MngFindings *findings);
