/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The objects that exist, in order of id, and the buffers that they share. */
#pragma once

#include "chunk/fields.h"
#include "image/lineage.h"

typedef struct
{
  gboolean visible, concrete;
  gint32 x, y;
  MngRect clip;
  gint32 target_x, target_y; /* of the last PAST */
} MngAttributes;

typedef struct
{
  guint16 id;
  gboolean frozen;
  guint slot; /* 0 until it has an image */
  MngAttributes attrs, saved;
} MngObject;

typedef struct
{
  guint users;
  guint next_free;
  /* The format that a delta builds on; 0x0 if the image was damaged. */
  MngLineage lineage;
  gboolean viewable;
  gboolean opaque; /* known to have no transparent pixel */
  gboolean exact; /* still has the samples that a delta expects */
  gboolean frozen;
  guint64 magnified; /* the scene's `changes` at its last MAGN */
} MngBufferInfo;

typedef struct
{
  GTree *tree; /* MngObject; object 0 is not in it */
  GArray *buffers; /* MngBufferInfo by slot */
  guint first_free;
} MngObjects;

void mng_objects_init (MngObjects *objects);
void mng_objects_clear (MngObjects *objects);
void mng_objects_copy (MngObjects *objects, const MngObjects *from);
gsize mng_objects_size (const MngObjects *objects);

MngObject *mng_objects_find (const MngObjects *objects, guint id);
/* Adds a copy of @object, whose id is not in use. */
MngObject *mng_objects_add (MngObjects *objects, const MngObject *object);
void mng_objects_remove (MngObjects *objects, MngObject *object);

/* Returns a free slot, with a zeroed buffer that has one user. Invalidates
 * pointers to buffers. */
guint mng_objects_take_slot (MngObjects *objects);
/* TRUE if that was its last user. */
gboolean mng_objects_release_slot (MngObjects *objects, guint slot);

static inline MngBufferInfo *
mng_objects_buffer (const MngObjects *objects, guint slot)
{
  return &g_array_index (objects->buffers, MngBufferInfo, slot);
}

/* Steps through a range at a cost that follows the objects in it. No object
 * may be added or removed meanwhile. */
typedef struct
{
  GTreeNode *node;
  MngRange range;
} MngObjectIter;

MngObjectIter mng_objects_iterate (const MngObjects *objects, MngRange range);
MngObject *mng_object_iter_next (MngObjectIter *iter);
