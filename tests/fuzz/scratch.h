/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the targets need that run GStreamer: the plugin, and files. */
#pragma once

#include <glib.h>

/* Starts GStreamer with the plugin's code that is linked in, and gives a new
 * folder that holds the input as "in". */
gchar *fuzz_scratch_new (const guint8 *data, gsize size);
/* Removes the folder and its files, and frees @folder. */
void fuzz_scratch_free (gchar *folder);
