/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Prints what --info finds, for people. */
#pragma once

#include "read/survey.h"

/* The heading for one of several inputs. */
void info_print_name (const gchar *name, gboolean is_first);
void info_print (Survey *survey);
void info_print_further_file (const Survey *survey, gboolean is_playable);
