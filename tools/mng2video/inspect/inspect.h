/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* --info and --check, for any number of inputs. */
#pragma once

#include "inspect/verdict.h"
#include "options.h"

/* Returns the worst verdict. Without --check, an input is taken to be sound if
 * it can be described. */
Verdict inspect (const Options *options);
