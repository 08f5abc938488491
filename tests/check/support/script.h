/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The statements of a case that write chunks. See cases/README.md. */
#pragma once

#include <glib.h>

/* Decimal or, after 0x, hex. Aborts on anything else. */
gint64 script_number (const char *word);
/* @words ends with NULL. */
void script_write (GByteArray *file, char **words);
