/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Ctrl-C, and the other signals that ask a program to end. */
#pragma once

#include <glib.h>

/* A closed pipe or a file size limit makes the write fail instead of ending the
 * program, so that the output can be cleared away. */
void signals_ignore_write_errors (void);

/* Between these two they are only noted, and interrupt a write that blocks. */
void signals_catch (void);
void signals_release (void);

/* The number of the first one, or 0. */
gint signals_get_first (void);
/* Whether a second one has come. For any thread. */
gboolean signals_insist (void);
/* FALSE, with a report, if another came a while after it. */
gboolean signals_allow_finishing (void);
