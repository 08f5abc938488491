/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Starts GStreamer with the elements that are linked in, which take the place
 * of any that are installed. */
#pragma once

#include <glib.h>

/* May start the program anew with @argv, so call it before any work. FALSE
 * after an error, which is reported. */
gboolean elements_register (gchar **argv);
