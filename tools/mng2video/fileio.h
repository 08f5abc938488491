/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Whole writes and copies between file descriptors. Each reports its failure
 * with the name that it is given. */
#pragma once

#include <glib.h>

gboolean write_all (gint fd, gconstpointer data, gsize size, const gchar *name);
gboolean copy_all (
    gint from, const gchar *from_name, gint to, const gchar *to_name);
