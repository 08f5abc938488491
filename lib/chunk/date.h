/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The dates that texts hold. */
#pragma once

#include <glib.h>

/* Reads ISO 8601 or RFC 1123; NULL for any other text. A time with no zone is
 * in UTC. Without @has_time, only the day was given. */
GDateTime *mng_date_parse (const char *text, gboolean *has_time);
