/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Ctrl-C, and the other signals that ask a program to end. */
#pragma once

#include <glib.h>

/* From now on they are only noted. */
void signals_catch (void);
/* The number of the first one, or 0. */
gint signals_get_first (void);
/* Whether another came a while after it. To be called regularly. */
gboolean signals_insist (void);
