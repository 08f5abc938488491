/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A file that is being written. Calls that return FALSE have reported why. */
#pragma once

#include "target.h"

typedef struct
{
  const gchar *name; /* NULL unless it is open */
  gint fd;
  gboolean is_staged; /* otherwise it is the standard output itself */
  guint64 size;
} Output;

/* Opens the target's next file. With @rewrites, it is always staged. */
gboolean output_open (Output *output, Target *target, gboolean rewrites);
gboolean output_write (Output *output, gconstpointer data, gsize size);
gboolean output_write_bytes (Output *output, GBytes *bytes);
/* In a staged file. */
gboolean output_seek (Output *output, guint64 offset);
/* Replaces the first bytes of a staged file. Only closing may follow. */
gboolean output_rewrite (Output *output, gconstpointer data, gsize size);
gboolean output_close (Output *output);
/* Closes it if that was not done, and reports nothing. */
void output_clear (Output *output);
