/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/metadata.h"

#include "base/limit.h"
#include "base/lock.h"
#include "image/image.h"

/* Of the text in one frame's images that is read. */
#define MAX_FRAME_TEXTS 32
#define MAX_FRAME_TEXT_BYTES 65536

struct _MngMetadata
{
  GMutex lock; /* for all below */
  GArray *entries; /* MngMetadataEntry */
  guint n_tags, n_chapters;
  guint
      n_segments; /* among the chapters; other names must not crowd them out */
  /* All text before this offset has been added, since every parser resumes from
   * a point that another has reached. */
  guint64 next_offset;
  guint64 text_bytes;
  MngMetadataEntry thumbnail; /* a copy of one of the entries, or zeroed */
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
  if (!mng_chunk_is_text (chunk->type))
    return (chunk->type == MNG_SEEK ? metadata->n_segments
                                    : metadata->n_chapters -
                       metadata->n_segments) < mng_limit (MNG_LIMIT_CHAPTERS);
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
mng_metadata_add (MngMetadata *metadata, const MngChunk *chunk,
    MngPosition position, MngProblem *problem)
{
  MNG_HOLD (&metadata->lock);
  MngProblem failure = { 0 };
  MngMetadataEntry entry = { .offset = chunk->offset, .position = position };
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
  if (entry.kind == MNG_TEXT_SNAPSHOT && !metadata->thumbnail.text &&
      g_str_has_prefix (entry.text, "thumbnail"))
    metadata->thumbnail = entry;
  metadata->n_segments += entry.kind == MNG_TEXT_CHAPTER;
  if (mng_text_is_name (entry.kind))
    metadata->n_chapters++;
  else
    metadata->n_tags++;
  return TRUE;
}

void
mng_metadata_forget (MngMetadata *metadata, guint64 offset)
{
  MNG_HOLD (&metadata->lock);
  GArray *entries = metadata->entries;

  /* The thumbnail's text may be in use. */
  if (metadata->thumbnail.text)
    offset = MAX (offset, metadata->thumbnail.offset + 1);
  for (; entries->len > 0; g_array_set_size (entries, entries->len - 1)) {
    const MngMetadataEntry *last =
        &g_array_index (entries, MngMetadataEntry, entries->len - 1);

    if (last->offset < offset)
      break;
    metadata->n_segments -= last->kind == MNG_TEXT_CHAPTER;
    if (mng_text_is_name (last->kind))
      metadata->n_chapters--;
    else
      metadata->n_tags--;
  }
  metadata->next_offset = MIN (metadata->next_offset, offset);
}

gboolean
mng_metadata_find_segment (
    MngMetadata *metadata, const char *name, MngPosition *position)
{
  MNG_HOLD (&metadata->lock);

  gboolean found = FALSE;

  for (guint i = 0; i < metadata->entries->len; i++) {
    const MngMetadataEntry *entry =
        &g_array_index (metadata->entries, MngMetadataEntry, i);

    if (entry->kind != MNG_TEXT_CHAPTER)
      continue;
    if (found)
      return entry->position.frame > position->frame;
    found = g_str_equal (entry->text, name);
    *position = entry->position;
  }
  return found;
}

gboolean
mng_metadata_find_thumbnail (MngMetadata *metadata, MngMetadataEntry *entry)
{
  MNG_HOLD (&metadata->lock);

  *entry = metadata->thumbnail;
  return entry->text != NULL;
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

void
mng_metadata_foreach_in_images (
    const guint8 *data, gsize size, MngMetadataFunc func, gpointer user_data)
{
  /* Starting near the limit for a file leaves a frame only its share. */
  guint64 spent = mng_limit (MNG_LIMIT_TEXT) - MAX_FRAME_TEXT_BYTES;
  MngChunkIter iter = { .at = data, .left = size };
  gboolean in_image = FALSE;
  MngProblem problem = { 0 };
  guint n_texts = 0;
  MngChunk chunk;

  while (n_texts < MAX_FRAME_TEXTS && spent < mng_limit (MNG_LIMIT_TEXT) &&
      problem.kind == MNG_PROBLEM_NONE && mng_chunk_iter_next (&iter, &chunk)) {
    MngMetadataEntry entry = { 0 };

    in_image = chunk.type != MNG_IEND &&
        (in_image || mng_chunk_begins_image (chunk.type));
    if (!in_image || !mng_chunk_is_text (chunk.type))
      continue;
    n_texts++;
    if ((entry.text = mng_text_parse (&chunk, &entry.kind, &spent, &problem)))
      func (&entry, user_data);
    g_free (entry.text);
  }
}
