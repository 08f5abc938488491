/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The objects that exist, in order of id, and the buffers that they share. */
#pragma once

#include "chunk/fields.h"
#include "image/lineage.h"
#include "scene/idsets.h"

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
  gboolean changed; /* it is frozen, and `attrs` may differ from `saved` */
  guint slot; /* 0 until it has an image */
  MngAttributes attrs, saved;
} MngObject;

typedef struct
{
  guint users;
  guint next_free;
  /* The format that a delta builds on; 0x0 if the image was damaged. */
  MngLineage lineage;
  MngAspect aspect; /* of the image's pHYs; or 0/0 */
  gboolean viewable;
  gboolean opaque; /* known to have no transparent pixel */
  gboolean exact; /* still has the samples that a delta expects */
  gboolean frozen;
  guint64 magnified; /* the scene's `changes` at its last MAGN */
} MngBufferInfo;

/* The objects are indexed by these kinds, so that a chunk visits only those
 * that it changes or shows. Each object is of one of the first four. */
typedef enum
{
  MNG_OBJECTS_VISIBLE_IMAGE = 1 << 0, /* potentially visible, and viewable */
  MNG_OBJECTS_HIDDEN_IMAGE = 1 << 1,
  MNG_OBJECTS_VISIBLE_EMPTY = 1 << 2, /* potentially visible, not viewable */
  MNG_OBJECTS_HIDDEN_EMPTY = 1 << 3,
  /* It is not frozen, or was frozen with no image and has got one since. */
  MNG_OBJECTS_DISCARDABLE = 1 << 4,
  MNG_OBJECTS_CHANGED = 1 << 5,

  MNG_OBJECTS_VIEWABLE = MNG_OBJECTS_VISIBLE_IMAGE | MNG_OBJECTS_HIDDEN_IMAGE,
  MNG_OBJECTS_VISIBLE = MNG_OBJECTS_VISIBLE_IMAGE | MNG_OBJECTS_VISIBLE_EMPTY,
  MNG_OBJECTS_HIDDEN = MNG_OBJECTS_HIDDEN_IMAGE | MNG_OBJECTS_HIDDEN_EMPTY,
  MNG_OBJECTS_ALL = MNG_OBJECTS_VISIBLE | MNG_OBJECTS_HIDDEN,
} MngObjectKinds;

typedef struct
{
  GHashTable *table; /* MngObject by id; object 0 is not in it */
  MngIdSets kinds;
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
/* Call after any change that may make @object of another kind. */
void mng_objects_update (MngObjects *objects, const MngObject *object);
gboolean mng_objects_have (const MngObjects *objects, guint kinds);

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

#define MNG_ALL_IDS ((MngRange){ 1, G_MAXUINT16 })

/* Steps through the objects of some kinds in a range, in the range's direction,
 * at a constant cost for each. Objects may be changed or removed meanwhile. */
typedef struct
{
  const MngObjects *objects;
  guint kinds;
  MngRange range;
  gint next;
} MngObjectIter;

MngObjectIter mng_objects_iterate (
    const MngObjects *objects, MngRange range, guint kinds);
MngObject *mng_object_iter_next (MngObjectIter *iter);
