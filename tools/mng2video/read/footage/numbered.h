/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Files whose names differ only in a number, such as frame%04d.png. */
#pragma once

#include <glib.h>

typedef struct
{
  guint64 number;
  gchar *path;
} NumberedFile;

/* Finds %d or %0Nd in @name, and gives its bounds and its least digits. */
gboolean numbered_split (
    const gchar *name, gint *start, gint *end, gint *digits);
/* Whether @path places a number, and is not itself the name of a file. */
gboolean numbered_is_pattern (const gchar *path);
/* The NumberedFile of each file that such a @pattern names, in rising order. */
GArray *numbered_find (const gchar *pattern);
