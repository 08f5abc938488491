/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Small files of the older dialects, for tests and as fuzzing seeds. */
#pragma once

#include <glib.h>

/* GByteArray files of each dialect and PNF feature, which the array owns. All
 * play without a warning. */
GPtrArray *test_dialect_samples (void);
