/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decides which files may be overwritten. One guard serves all inputs of a
 * command, and no check takes longer for there being many. */
#pragma once

#include "options.h"

typedef struct Guard Guard;

Guard *guard_new (const Options *options);
void guard_free (Guard *guard);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Guard, guard_free)

/* Reports it if @path is an input or an earlier output, is no regular file, or
 * needs --force. */
gboolean guard_check_path (const Guard *guard, const gchar *path);
/* Reports it if the standard output, called @name, leads into an input. */
gboolean guard_check_stream (const Guard *guard, const gchar *name);

/* No later input may overwrite the file at @path. */
void guard_add_output (Guard *guard, const gchar *path);
gboolean guard_is_output (const Guard *guard, const gchar *path);

/* The names in @folder that start with @prefix, which the guard owns. All
 * outputs go to one folder, so it is read only at the first call. */
GPtrArray *guard_find_old_names (
    Guard *guard, const gchar *folder, const gchar *prefix);
