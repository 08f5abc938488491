/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Ctrl-C, and the other signals that ask a program to end. */
#pragma once

#include <glib.h>

#include "module/shared.h"

/* A closed pipe or a file size limit makes the write fail instead of ending the
 * program, so that the output can be cleared away. */
void signals_ignore_write_errors (void);

/* Between these two calls a signal does not end the program. It is noted, and
 * interrupts a write that blocks. */
void signals_catch (void);
void signals_release (void);

/* The number of the first signal, or 0. It asks to keep what is done. */
gint signals_get_first (void) SHARED (signals_get_first);
/* Whether a second signal has come, which asks to give that up. One that
 * follows the first at once does not count. For any thread. */
gboolean signals_have_second (void) SHARED (signals_have_second);
/* FALSE, with a report, after a second signal. */
gboolean signals_allow_finishing (void) SHARED (signals_allow_finishing);
