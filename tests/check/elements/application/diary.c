/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "diary.h"

#define N_PICTURES_AT_EDGE 3

static void
clear_entry (gpointer data)
{
  Entry *entry = data;

  g_free (entry->text);
  if (entry->kind == ENTRY_PICTURE)
    g_bytes_unref (entry->picture.pixels);
}

void
diary_init (Diary *diary)
{
  g_mutex_init (&diary->lock);
  diary->entries = g_array_new (FALSE, FALSE, sizeof (Entry));
  g_array_set_clear_func (diary->entries, clear_entry);
}

void
diary_clear (Diary *diary)
{
  g_array_unref (diary->entries);
  g_mutex_clear (&diary->lock);
}

void
diary_add (Diary *diary, const Entry *entry)
{
  g_mutex_lock (&diary->lock);
  g_array_append_vals (diary->entries, entry, 1);
  g_mutex_unlock (&diary->lock);
}

void
diary_say (Diary *diary, EntryKind kind, const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  diary_add (diary, &(Entry){ kind, .text = g_strdup_vprintf (format, args) });
  va_end (args);
}

gdouble
to_ms (GstClockTime time)
{
  return GST_CLOCK_TIME_IS_VALID (time) ? (gdouble) time / GST_MSECOND : -1;
}

static gboolean
is_amid_pictures (const Entry *entries, guint i, guint n)
{
  if (i < N_PICTURES_AT_EDGE || i + N_PICTURES_AT_EDGE >= n)
    return FALSE;
  for (guint k = i - N_PICTURES_AT_EDGE; k <= i + N_PICTURES_AT_EDGE; k++) {
    if (entries[k].kind != ENTRY_PICTURE)
      return FALSE;
  }
  return TRUE;
}

static void
print_entry (const Entry *entry)
{
  const Picture *picture = &entry->picture;

  if (entry->kind == ENTRY_PICTURE)
    g_print ("      %.10g to %.10g ms, %s %dx%d at %d/%d\n",
        to_ms (picture->start), to_ms (picture->end),
        GST_VIDEO_INFO_NAME (&picture->info), picture->info.width,
        picture->info.height, picture->info.fps_n, picture->info.fps_d);
  else if (entry->text)
    g_print ("%*s%s\n", entry->kind < ENTRY_FLUSH ? 2 : 6, "", entry->text);
}

void
diary_print (Diary *diary, guint n)
{
  const Entry *entries;

  g_mutex_lock (&diary->lock);
  entries = (const Entry *) diary->entries->data;
  n = MIN (n, diary->entries->len);
  for (guint i = 0; i < n; i++) {
    if (!is_amid_pictures (entries, i, n))
      print_entry (&entries[i]);
    else if (!is_amid_pictures (entries, i - 1, n))
      g_print ("      ...\n");
  }
  g_mutex_unlock (&diary->lock);
}
