/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks an input for damage and for broken rules. It is read three times: a
 * walk looks at each chunk, a count at the frames, and a play at the pictures.
 */
#pragma once

#include "check/findings.h"
#include "chunk/source.h"

/* Checks every file in the input, which has @size bytes. */
MngFindings *mng_check (MngSource *source, guint64 size);
