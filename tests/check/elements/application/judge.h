/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Holds a diary against the straight play. The rules are true of every order in
 * which the threads may run. */
#pragma once

#include "straight.h"
#include "subject.h"

/* Reads the entries from *@at on, which begin with a start in @settings. Gives
 * the first fault, with *@at just past it, or NULL. Nothing may be flowing. */
gchar *judge_diary (const Diary *diary, guint *at, const Subject *subject,
    const Settings *settings, Straight *straight);
