/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scene/objects.h"

/* About what the hash table and the allocator add to each object. */
#define ENTRY_BYTES 48

static void
insert (MngObjects *objects, MngObject *object)
{
  g_hash_table_insert (objects->table, GUINT_TO_POINTER (object->id), object);
}

void
mng_objects_init (MngObjects *objects)
{
  *objects =
      (MngObjects){ .table = g_hash_table_new_full (NULL, NULL, NULL, g_free),
        .buffers = g_array_new (FALSE, TRUE, sizeof (MngBufferInfo)) };
  g_array_set_size (objects->buffers, 1);
}

void
mng_objects_clear (MngObjects *objects)
{
  g_clear_pointer (&objects->table, g_hash_table_unref);
  g_clear_pointer (&objects->buffers, g_array_unref);
  mng_id_sets_clear (&objects->kinds);
}

void
mng_objects_copy (MngObjects *objects, const MngObjects *from)
{
  MngObjectIter iter = mng_objects_iterate (from, MNG_ALL_IDS, MNG_OBJECTS_ALL);

  mng_objects_init (objects);
  g_array_set_size (objects->buffers, 0);
  g_array_append_vals (
      objects->buffers, from->buffers->data, from->buffers->len);
  objects->first_free = from->first_free;
  mng_id_sets_copy (&objects->kinds, &from->kinds);
  for (const MngObject *object; (object = mng_object_iter_next (&iter));)
    insert (objects, g_memdup2 (object, sizeof *object));
}

gsize
mng_objects_size (const MngObjects *objects)
{
  return (g_hash_table_size (objects->table) + 2) *
      (sizeof (MngObject) + ENTRY_BYTES) +
      objects->buffers->len * sizeof (MngBufferInfo) +
      mng_id_sets_size (&objects->kinds);
}

MngObject *
mng_objects_find (const MngObjects *objects, guint id)
{
  return g_hash_table_lookup (objects->table, GUINT_TO_POINTER (id));
}

MngObject *
mng_objects_add (MngObjects *objects, const MngObject *object)
{
  MngObject *copy = g_memdup2 (object, sizeof *object);

  insert (objects, copy);
  mng_objects_update (objects, copy);
  return copy;
}

void
mng_objects_remove (MngObjects *objects, MngObject *object)
{
  mng_id_sets_assign (&objects->kinds, object->id, 0);
  g_hash_table_remove (objects->table, GUINT_TO_POINTER (object->id));
}

void
mng_objects_update (MngObjects *objects, const MngObject *object)
{
  const MngBufferInfo *buffer = mng_objects_buffer (objects, object->slot);
  guint kinds =
      object->attrs.visible ? MNG_OBJECTS_VISIBLE : MNG_OBJECTS_HIDDEN;

  if (object->id == 0)
    return;
  kinds &= object->slot && buffer->viewable ? MNG_OBJECTS_VIEWABLE
                                            : ~MNG_OBJECTS_VIEWABLE;
  if (!object->frozen || (object->slot && !buffer->frozen))
    kinds |= MNG_OBJECTS_DISCARDABLE;
  if (object->changed)
    kinds |= MNG_OBJECTS_CHANGED;
  mng_id_sets_assign (&objects->kinds, object->id, kinds);
}

gboolean
mng_objects_have (const MngObjects *objects, guint kinds)
{
  return mng_id_sets_find (&objects->kinds, kinds, 0, TRUE) >= 0;
}

guint
mng_objects_take_slot (MngObjects *objects)
{
  guint slot = objects->first_free;

  if (slot) {
    objects->first_free = mng_objects_buffer (objects, slot)->next_free;
  } else {
    slot = objects->buffers->len;
    g_array_set_size (objects->buffers, slot + 1);
  }
  *mng_objects_buffer (objects, slot) = (MngBufferInfo){ .users = 1 };
  return slot;
}

gboolean
mng_objects_release_slot (MngObjects *objects, guint slot)
{
  MngBufferInfo *buffer = mng_objects_buffer (objects, slot);

  if (slot == 0 || --buffer->users > 0)
    return FALSE;
  buffer->next_free = objects->first_free;
  objects->first_free = slot;
  return TRUE;
}

MngObjectIter
mng_objects_iterate (const MngObjects *objects, MngRange range, guint kinds)
{
  return (MngObjectIter){ objects, kinds, range, range.first };
}

MngObject *
mng_object_iter_next (MngObjectIter *iter)
{
  gboolean upward = iter->range.first <= iter->range.last;
  gint id =
      mng_id_sets_find (&iter->objects->kinds, iter->kinds, iter->next, upward);

  if (id < 0 || (upward ? id > iter->range.last : id < iter->range.last))
    return NULL;
  iter->next = upward ? id + 1 : id - 1;
  return mng_objects_find (iter->objects, (guint) id);
}
