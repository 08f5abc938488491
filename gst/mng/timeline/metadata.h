/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The tags and chapters that a file's parsers have found. Thread-safe. */
#pragma once

#include "chunk/text.h"

typedef struct _MngMetadata MngMetadata;

typedef struct
{
  MngTextKind kind;
  char *text;
  guint64 ticks; /* the time of its chunk */
} MngMetadataEntry;

typedef void (*MngMetadataFunc) (const MngMetadataEntry *entry, gpointer data);

MngMetadata *mng_metadata_new (void);
void mng_metadata_free (MngMetadata *metadata);

/* Whether a text or SEEK chunk is worth loading. */
gboolean mng_metadata_want (MngMetadata *metadata, const MngChunk *chunk);
/* Fails only at a limit, and then fails for every parser that adds this
 * chunk. */
gboolean mng_metadata_add (MngMetadata *metadata, const MngChunk *chunk,
    guint64 ticks, MngProblem *problem);

void mng_metadata_count (
    MngMetadata *metadata, guint *n_tags, guint *n_chapters);
/* In file order. @func must not call back. */
void mng_metadata_foreach (
    MngMetadata *metadata, MngMetadataFunc func, gpointer data);
