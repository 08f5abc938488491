/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/backlog.h"

#include <string.h>

/* Smaller pieces are merged, since their overhead would exceed their data. */
#define MIN_ENTRY 2048

typedef struct
{
  guint64 offset, end;
  GBytes *bytes;
} Entry;

static Entry *
get_entry (const MngBacklog *self, guint n)
{
  return n < self->entries->len ? &g_array_index (self->entries, Entry, n)
                                : NULL;
}

static void
clear_entry (gpointer entry)
{
  g_clear_pointer (&((Entry *) entry)->bytes, g_bytes_unref);
}

void
mng_backlog_init (MngBacklog *self)
{
  *self = (MngBacklog){ .entries = g_array_new (FALSE, FALSE, sizeof (Entry)),
    .tail = g_byte_array_new () };
  g_array_set_clear_func (self->entries, clear_entry);
}

void
mng_backlog_clear (MngBacklog *self)
{
  g_array_unref (self->entries);
  g_byte_array_unref (self->tail);
}

void
mng_backlog_restart (MngBacklog *self, guint64 offset)
{
  g_array_set_size (self->entries, 0);
  g_byte_array_set_size (self->tail, 0);
  self->first = 0;
  self->start = self->end = offset;
}

static void
close_tail (MngBacklog *self)
{
  guint size = self->tail->len;

  if (size == 0)
    return;
  g_array_append_vals (self->entries,
      &(Entry){
          self->end - size, self->end, g_bytes_new (self->tail->data, size) },
      1);
  g_byte_array_set_size (self->tail, 0);
}

void
mng_backlog_append (MngBacklog *self, GBytes *piece)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (piece, &size);

  if (size >= MIN_ENTRY) {
    close_tail (self);
    g_array_append_vals (self->entries,
        &(Entry){ self->end, self->end + size, g_bytes_ref (piece) }, 1);
  } else if (size > 0) {
    g_byte_array_append (self->tail, data, (guint) size);
  }
  self->end += size;
  if (self->tail->len >= MIN_ENTRY)
    close_tail (self);
}

void
mng_backlog_drop_before (MngBacklog *self, guint64 offset)
{
  for (Entry *entry;
       (entry = get_entry (self, self->first)) && entry->end <= offset;
       self->first++) {
    self->start = entry->end;
    clear_entry (entry);
  }
  /* Moving the rest only now and then keeps the time linear. */
  if (self->first > self->entries->len / 2) {
    g_array_remove_range (self->entries, 0, self->first);
    self->first = 0;
  }
}

/* The first entry that ends after @offset. */
static guint
find_entry (const MngBacklog *self, guint64 offset)
{
  guint low = self->first, high = self->entries->len;

  while (low < high) {
    guint middle = (low + high) / 2;

    if (get_entry (self, middle)->end <= offset)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

GBytes *
mng_backlog_get (
    const MngBacklog *self, guint64 offset, gsize size, guint64 *start)
{
  guint n = find_entry (self, offset);
  const Entry *entry = get_entry (self, n);
  guint64 at = offset, end = offset + size;
  guint8 *data;

  if (entry && end <= entry->end) {
    *start = entry->offset;
    return g_bytes_ref (entry->bytes);
  }
  if (!(data = g_try_malloc (MAX (size, 1))))
    return NULL;
  for (; entry && at < end; entry = get_entry (self, ++n)) {
    const guint8 *from = g_bytes_get_data (entry->bytes, NULL);
    gsize length = MIN (end, entry->end) - at;

    memcpy (data + (at - offset), from + (at - entry->offset), length);
    at += length;
  }
  if (at < end)
    memcpy (data + (at - offset),
        self->tail->data + self->tail->len - (self->end - at), end - at);
  *start = offset;
  return g_bytes_new_take (data, size);
}
