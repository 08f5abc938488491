/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scene/objects.h"

/* About what a tree node and the allocator add to each object. */
#define NODE_BYTES 80

static int
compare_ids (gconstpointer a, gconstpointer b, gpointer data)
{
  return *(const guint16 *) a - *(const guint16 *) b;
}

void
mng_objects_init (MngObjects *objects)
{
  *objects =
      (MngObjects){ .tree = g_tree_new_full (compare_ids, NULL, NULL, g_free),
        .buffers = g_array_new (FALSE, TRUE, sizeof (MngBufferInfo)) };
  g_array_set_size (objects->buffers, 1);
}

void
mng_objects_clear (MngObjects *objects)
{
  g_clear_pointer (&objects->tree, g_tree_unref);
  g_clear_pointer (&objects->buffers, g_array_unref);
}

void
mng_objects_copy (MngObjects *objects, const MngObjects *from)
{
  mng_objects_init (objects);
  g_array_set_size (objects->buffers, 0);
  g_array_append_vals (
      objects->buffers, from->buffers->data, from->buffers->len);
  objects->first_free = from->first_free;
  for (GTreeNode *node = g_tree_node_first (from->tree); node;
       node = g_tree_node_next (node))
    mng_objects_add (objects, g_tree_node_value (node));
}

gsize
mng_objects_size (const MngObjects *objects)
{
  return (g_tree_nnodes (objects->tree) + 1) *
      (sizeof (MngObject) + NODE_BYTES) +
      objects->buffers->len * sizeof (MngBufferInfo);
}

MngObject *
mng_objects_find (const MngObjects *objects, guint id)
{
  guint16 key = (guint16) id;

  return g_tree_lookup (objects->tree, &key);
}

MngObject *
mng_objects_add (MngObjects *objects, const MngObject *object)
{
  MngObject *copy = g_memdup2 (object, sizeof *object);

  g_tree_insert (objects->tree, &copy->id, copy);
  return copy;
}

void
mng_objects_remove (MngObjects *objects, MngObject *object)
{
  guint16 key = object->id;

  g_tree_remove (objects->tree, &key);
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
mng_objects_iterate (const MngObjects *objects, MngRange range)
{
  GTreeNode *node;

  if (range.first <= range.last)
    return (MngObjectIter){ g_tree_lower_bound (objects->tree, &range.first),
      range };
  node = g_tree_upper_bound (objects->tree, &range.first);
  return (MngObjectIter){
    node ? g_tree_node_previous (node) : g_tree_node_last (objects->tree), range
  };
}

MngObject *
mng_object_iter_next (MngObjectIter *iter)
{
  gboolean upward = iter->range.first <= iter->range.last;
  MngObject *object = iter->node ? g_tree_node_value (iter->node) : NULL;

  if (!object ||
      (upward ? object->id > iter->range.last : object->id < iter->range.last))
    return NULL;
  iter->node = upward ? g_tree_node_next (iter->node)
                      : g_tree_node_previous (iter->node);
  return object;
}
