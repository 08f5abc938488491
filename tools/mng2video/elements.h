/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Starts GStreamer with the elements that are linked in, which take the place
 * of any that are installed. */
#pragma once

#include <glib.h>

/* May start the program anew with @argv, so call it before any work. Only a job
 * that @has_sound can count on more than GStreamer's core elements. FALSE after
 * an error, which is reported. */
gboolean elements_register (gchar **argv, gboolean has_sound);
