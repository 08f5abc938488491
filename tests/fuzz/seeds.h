/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The files that fuzzing starts from. */
#pragma once

#include <glib.h>

/* Of GByteArray. */
GPtrArray *fuzz_seeds (void);
/* The same for the footage target, in the formats that the build reads. */
GPtrArray *fuzz_footage_seeds (void);
