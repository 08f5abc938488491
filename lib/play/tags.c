/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/tags.h"

#include "chunk/date.h"

typedef struct
{
  MngTags tags;
  GHashTable *seen[MNG_N_TAG_KINDS]; /* the strings that `tags` own */
} Gathering;

static void
add_text (Gathering *self, MngTextKind kind, const char *text)
{
  char *copy;

  if (!self->seen[kind]) {
    self->seen[kind] = g_hash_table_new (g_str_hash, g_str_equal);
    self->tags.texts[kind] = g_ptr_array_new_with_free_func (g_free);
  }
  if (g_hash_table_contains (self->seen[kind], text))
    return;
  copy = g_strdup (text);
  g_hash_table_add (self->seen[kind], copy);
  g_ptr_array_add (self->tags.texts[kind], copy);
}

static void
add_date (Gathering *self, const MngMetadataEntry *entry)
{
  gboolean is_creation = entry->kind == MNG_TEXT_CREATED, has_time;
  g_autoptr (GDateTime) date = mng_date_parse (entry->text, &has_time);
  g_autofree char *other = NULL;

  if (date && (is_creation || !self->tags.date)) {
    g_clear_pointer (&self->tags.date, g_date_time_unref);
    self->tags.date = g_steal_pointer (&date);
    self->tags.has_time = has_time;
  } else if (is_creation) {
    other = g_strconcat ("Creation Time=", entry->text, NULL);
    add_text (self, MNG_TEXT_OTHER, other);
  }
}

static void
add_entry (const MngMetadataEntry *entry, gpointer self)
{
  if (entry->kind == MNG_TEXT_CREATED || entry->kind == MNG_TEXT_MODIFIED)
    add_date (self, entry);
  else if (!mng_text_is_name (entry->kind))
    add_text (self, entry->kind, entry->text);
}

static MngTags
finish (Gathering *self)
{
  for (guint kind = 0; kind < MNG_N_TAG_KINDS; kind++)
    g_clear_pointer (&self->seen[kind], g_hash_table_unref);
  return self->tags;
}

MngTags
mng_tags_of_file (MngMetadata *metadata)
{
  Gathering gathering = { 0 };

  mng_metadata_foreach (metadata, add_entry, &gathering);
  return finish (&gathering);
}

MngTags
mng_tags_of_frame (GBytes *chunks)
{
  Gathering gathering = { 0 };

  mng_metadata_foreach_in_images (g_bytes_get_data (chunks, NULL),
      g_bytes_get_size (chunks), add_entry, &gathering);
  return finish (&gathering);
}

void
mng_tags_clear (MngTags *self)
{
  for (guint kind = 0; kind < MNG_N_TAG_KINDS; kind++)
    g_clear_pointer (&self->texts[kind], g_ptr_array_unref);
  g_clear_pointer (&self->date, g_date_time_unref);
  self->has_time = FALSE;
}

static gboolean
texts_equal (const GPtrArray *a, const GPtrArray *b)
{
  if (!a || !b || a->len != b->len)
    return a == b;
  for (guint i = 0; i < a->len; i++) {
    if (!g_str_equal (a->pdata[i], b->pdata[i]))
      return FALSE;
  }
  return TRUE;
}

gboolean
mng_tags_equal (const MngTags *a, const MngTags *b)
{
  for (guint kind = 0; kind < MNG_N_TAG_KINDS; kind++) {
    if (!texts_equal (a->texts[kind], b->texts[kind]))
      return FALSE;
  }
  if (!a->date || !b->date)
    return a->date == b->date;
  return a->has_time == b->has_time && g_date_time_equal (a->date, b->date);
}
