/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where the output goes. It is written in a hidden folder beside its place, and
 * moved there only when it is sound, so a failure harms nothing. */
#pragma once

#include "plan.h"

typedef struct
{
  const Options *options;
  gchar *folder;
  gboolean numbered;
  gchar *prefix, *suffix; /* of a file's name, around its number */
  gint digits;
  gchar *stage; /* the hidden folder, once it is made */
} Target;

/* Reports it if the output may not be written. */
gboolean target_init (Target *target, const Plan *plan);
/* Removes all that has not been committed. */
void target_clear (Target *target);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Target, target_clear)

gboolean target_open (Target *target);
/* For filesink or, if the target is numbered, for multifilesink. */
gchar *target_get_location (const Target *target);
/* @n_files is 1 unless the target is numbered. */
gboolean target_commit (Target *target, guint64 n_files);
/* The final path of a file. Numbers start at 1. */
gchar *target_get_path (const Target *target, guint64 number);
