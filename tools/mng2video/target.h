/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where the output goes. It is written in a hidden folder beside its place, and
 * moved there only when it is sound, so a failure harms nothing. */
#pragma once

#include "guard.h"
#include "module/shared.h"
#include "plan.h"

typedef struct
{
  const gchar *name; /* for messages */
  gboolean is_stream; /* the standard output */
  guint64 n_files; /* in the hidden folder */

  /*< private >*/
  const Options *options;
  Guard *guard;
  const gchar *path;
  gchar *folder;
  gboolean numbered;
  gchar *prefix, *suffix; /* of a file's name, around its number */
  gint digits;
  gchar *stage; /* the hidden folder, once it is made */
} Target;

/* @target starts zeroed. Reports it if @path may not be written. */
gboolean target_init (
    Target *target, const Plan *plan, Guard *guard, const gchar *path);
/* Removes all that has not been committed. */
void target_clear (Target *target);

/* The path at which to write the next file, or NULL after a report. For the
 * standard output that is a temporary file, which the commit sends. */
gchar *target_stage_file (Target *target) SHARED (target_stage_file);
/* Where a file is until the commit. */
gchar *target_get_staged_path (const Target *target, guint64 number);
gboolean target_commit (Target *target);
/* The final path of a file. Numbers start at 1. */
gchar *target_get_path (const Target *target, guint64 number);

/* Renames a finished file, which takes the permissions of one it replaces. */
gboolean target_move_file (const gchar *from, const gchar *to);
