/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The tags and names that a file's parsers have found. Thread-safe. */
#pragma once

#include "chunk/text.h"
#include "timeline/frame.h"

typedef struct _MngMetadata MngMetadata;

typedef struct
{
  MngTextKind kind;
  char *text;
  guint64 offset; /* of its chunk */
  MngPosition position; /* of the first frame that its chunk can bear on */
} MngMetadataEntry;

typedef void (*MngMetadataFunc) (const MngMetadataEntry *entry, gpointer data);

MngMetadata *mng_metadata_new (void);
void mng_metadata_free (MngMetadata *metadata);

/* Whether a chunk of text, or one with a name, is worth loading. */
gboolean mng_metadata_want (MngMetadata *metadata, const MngChunk *chunk);
/* Fails only at a limit, and then fails for every parser that adds this
 * chunk. */
gboolean mng_metadata_add (MngMetadata *metadata, const MngChunk *chunk,
    MngPosition position, MngProblem *problem);

/* Forgets what stands at @offset or later, so that it can be added anew. */
void mng_metadata_forget (MngMetadata *metadata, guint64 offset);

/* The first segment of that name, unless the next starts with the same frame.
 */
gboolean mng_metadata_find_segment (
    MngMetadata *metadata, const char *name, MngPosition *position);
/* The first snapshot that is named as a thumbnail. Its text lives as long as
 * @metadata. */
gboolean mng_metadata_find_thumbnail (
    MngMetadata *metadata, MngMetadataEntry *entry);

/* All names count as chapters. */
void mng_metadata_count (
    MngMetadata *metadata, guint *n_tags, guint *n_chapters);
/* In file order. @func must not call back. */
void mng_metadata_foreach (
    MngMetadata *metadata, MngMetadataFunc func, gpointer data);
/* The first texts inside the images of one frame, whose chunks @data holds. The
 * entries have no offset and no position. */
void mng_metadata_foreach_in_images (
    const guint8 *data, gsize size, MngMetadataFunc func, gpointer user_data);
