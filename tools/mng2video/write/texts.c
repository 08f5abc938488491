/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/texts.h"

#include <string.h>

typedef struct
{
  TextFunc func;
  gpointer data;
  GHashTable *seen;
} Walk;

static void
take_entry (const MngMetadataEntry *entry, gpointer data)
{
  const Walk *walk = data;
  const gchar *keyword = mng_text_get_keyword (entry->kind);
  const gchar *text = entry->text;
  g_autofree gchar *own = NULL;

  if (entry->kind == MNG_TEXT_OTHER) {
    keyword = own = g_strndup (text, strcspn (text, "="));
    text += strlen (own) + 1;
  }
  if (keyword &&
      g_hash_table_add (walk->seen, g_strconcat (keyword, "=", text, NULL)))
    walk->func (entry->kind, keyword, text, walk->data);
}

void
texts_foreach (const Playlist *playlist, TextFunc func, gpointer data)
{
  g_autoptr (GHashTable) seen =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < playlist->clips->len; i++)
    mng_metadata_foreach (
        mng_index_metadata (playlist_at (playlist, i)->survey.index),
        take_entry, &(Walk){ func, data, seen });
}
