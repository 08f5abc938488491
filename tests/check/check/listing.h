/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "check/check.h"

MngFindings *check_bytes (const guint8 *data, gsize size);
/* "CODE:CHUNK" for each finding, with spaces between them. */
char *list_findings (const GByteArray *file);
/* Fails the test unless @script, in the notation of dialect/script.h, has just
 * these findings. */
void assert_findings (const char *script, const char *expected);
