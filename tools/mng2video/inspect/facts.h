/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What --info tells of a file, beyond the fields of its survey. */
#pragma once

#include "read/survey.h"

typedef struct
{
  MngFeatures flag;
  const gchar *key, *words;
} Feature;

/* It ends with a flag of 0. */
extern const Feature facts_features[];

/* Frames in a row that are equally long. */
typedef void (*DelayFunc) (guint64 count, gdouble seconds, gpointer data);

/* A still has none. */
void facts_foreach_delay (Survey *survey, DelayFunc func, gpointer data);
/* When the name of @entry is reached. */
gdouble facts_get_seconds (const Survey *survey, const MngMetadataEntry *entry);
