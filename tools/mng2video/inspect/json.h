/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Prints what --info and --check find as JSON, one object on a line. */
#pragma once

#include "check/findings.h"
#include "read/survey.h"

/* Call these in this order, the second once for each further file. @survey
 * is NULL for a file that cannot be played. */
void json_begin (const gchar *path, Survey *survey);
void json_add_further_file (guint index, guint64 offset, Survey *survey);
void json_end (const MngFindings *findings);
