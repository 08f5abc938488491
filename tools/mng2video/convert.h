/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a conversion from start to end. */
#pragma once

#include "plan.h"

/* Reports the outcome. After a signal, what was converted so far is kept. */
gboolean convert (Plan *plan);
