/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/metadata.h"

#include "base/limit.h"
#include "base/lock.h"

struct _MngMetadata
{
  GMutex lock; /* for all below */
  GArray *entries; /* MngMetadataEntry */
  guint n_tags, n_chapters;
  /* All text before this offset has been added, since every parser resumes from
   * a point that another has reached. */
  guint64 next_offset;
  guint64 text_bytes;
};

static void
clear_entry (gpointer entry)
{
  g_free (((MngMetadataEntry *) entry)->text);
}

MngMetadata *
mng_metadata_new (void)
{
  MngMetadata *metadata = g_new0 (MngMetadata, 1);

  g_mutex_init (&metadata->lock);
  metadata->entries = g_array_new (FALSE, FALSE, sizeof (MngMetadataEntry));
  g_array_set_clear_func (metadata->entries, clear_entry);
  return metadata;
}

void
mng_metadata_free (MngMetadata *metadata)
{
  g_array_unref (metadata->entries);
  g_mutex_clear (&metadata->lock);
  g_free (metadata);
}

static gboolean
wants (const MngMetadata *metadata, const MngChunk *chunk)
{
  if (chunk->offset < metadata->next_offset || chunk->length == 0)
    return FALSE;
  if (chunk->type == MNG_SEEK)
    return metadata->n_chapters < mng_limit (MNG_LIMIT_CHAPTERS);
  return metadata->n_tags < mng_limit (MNG_LIMIT_TAGS) &&
      MAX (metadata->text_bytes, chunk->length) < mng_limit (MNG_LIMIT_TEXT);
}

gboolean
mng_metadata_want (MngMetadata *metadata, const MngChunk *chunk)
{
  MNG_HOLD (&metadata->lock);

  return wants (metadata, chunk);
}

gboolean
mng_metadata_add (MngMetadata *metadata, const MngChunk *chunk, guint64 ticks,
    MngProblem *problem)
{
  MNG_HOLD (&metadata->lock);
  MngProblem failure = { 0 };
  MngMetadataEntry entry = { .ticks = ticks };
  guint64 spent = 0;

  if (!wants (metadata, chunk))
    return TRUE;
  entry.text = mng_text_parse (chunk, &entry.kind, &spent, &failure);
  if (failure.kind != MNG_PROBLEM_NONE) {
    *problem = failure;
    return FALSE;
  }
  metadata->next_offset = chunk->offset + 1;
  metadata->text_bytes += spent;
  if (!entry.text)
    return TRUE;
  g_array_append_val (metadata->entries, entry);
  if (entry.kind == MNG_TEXT_CHAPTER)
    metadata->n_chapters++;
  else
    metadata->n_tags++;
  return TRUE;
}

void
mng_metadata_count (MngMetadata *metadata, guint *n_tags, guint *n_chapters)
{
  MNG_HOLD (&metadata->lock);

  *n_tags = metadata->n_tags;
  *n_chapters = metadata->n_chapters;
}

void
mng_metadata_foreach (
    MngMetadata *metadata, MngMetadataFunc func, gpointer data)
{
  MNG_HOLD (&metadata->lock);

  for (guint i = 0; i < metadata->entries->len; i++)
    func (&g_array_index (metadata->entries, MngMetadataEntry, i), data);
}
