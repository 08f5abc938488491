/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the application does between a start of its pipeline and the stop. */
#pragma once

#include "straight.h"
#include "subject.h"

/* How many numbers are drawn never depends on what the threads do, so a seed
 * always gives the same actions. */
void act_at_random (Stage *stage, const Subject *subject,
    const Straight *straight, const Settings *settings, GRand *rand);
