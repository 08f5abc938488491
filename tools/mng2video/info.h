/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* --info */
#pragma once

#include "read/survey.h"

void info_print (const Survey *survey);
