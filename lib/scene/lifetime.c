/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks that make and discard objects: DEFI, CLON and DISC. */

#include "scene/private.h"

MngObject *
mng_scene_ensure_object (MngScene *scene, guint16 id)
{
  MngObject *object;

  if (id == 0)
    return &scene->object0;
  if ((object = mng_objects_find (&scene->objects, id)))
    return object;
  return mng_objects_add (&scene->objects,
      &(MngObject){ .id = id,
          .attrs = { .visible = TRUE, .clip = scene->header_frame } });
}

gboolean
mng_scene_defi (MngScene *scene, const MngChunk *chunk)
{
  MngObject *object;
  MngDefi defi;

  if (!mng_parse_defi (chunk, &defi))
    return mng_chunk_malformed (chunk, scene->problem);
  object = mng_scene_ensure_object (scene, defi.id);
  scene->current_id = defi.id;
  if (defi.has_visible)
    object->attrs.visible = defi.visible;
  if (defi.has_concrete)
    object->attrs.concrete = defi.concrete && defi.id != 0;
  if (defi.has_location) {
    object->attrs.x = defi.x;
    object->attrs.y = defi.y;
  }
  if (defi.has_clip)
    object->attrs.clip = defi.clip;
  mng_scene_mark_changed (scene, object);
  return TRUE;
}

/* A frozen object stays, and loses only an image that it got after SAVE. */
static gboolean
discard (MngScene *scene, MngObject *object)
{
  guint slot = object->slot;

  if (!object->frozen) {
    mng_objects_remove (&scene->objects, object);
  } else if (slot && !mng_scene_buffer (scene, object)->frozen) {
    object->slot = 0;
    mng_objects_update (&scene->objects, object);
  } else {
    return TRUE;
  }
  return !mng_objects_release_slot (&scene->objects, slot) ||
      mng_scene_emit (scene, &(MngOp){ .type = MNG_OP_DROP, .slot = slot });
}

static gboolean
copy_buffer (MngScene *scene, MngObject *clone)
{
  guint source = clone->slot;
  MngBufferInfo *buffer;

  clone->slot = mng_objects_take_slot (&scene->objects);
  buffer = mng_scene_buffer (scene, clone);
  *buffer = *mng_objects_buffer (&scene->objects, source);
  buffer->users = 1;
  buffer->frozen = FALSE;
  return mng_scene_emit (scene,
      &(MngOp){ .type = MNG_OP_COPY, .slot = clone->slot, .source = source });
}

gboolean
mng_scene_clon (MngScene *scene, const MngChunk *chunk)
{
  MngObject *source, *clone;
  MngClon clon;

  if (!mng_parse_clon (chunk, &clon))
    return mng_chunk_malformed (chunk, scene->problem);
  if (!(source = mng_objects_find (&scene->objects, clon.source)))
    return mng_problem_damaged (scene->problem,
        "a CLON chunk names object %u, which does not exist", clon.source);
  if (mng_objects_find (&scene->objects, clon.id))
    return mng_problem_damaged (scene->problem,
        "a CLON chunk makes object %u, which exists already", clon.id);

  clone = mng_scene_ensure_object (scene, clon.id);
  clone->slot = source->slot;
  clone->attrs = (MngAttributes){
    .visible = clon.has_visible ? clon.visible : source->attrs.visible,
    .concrete = source->attrs.concrete && !clon.abstract,
    .x = mng_coord_add (clon.x, clon.relative ? source->attrs.x : 0),
    .y = mng_coord_add (clon.y, clon.relative ? source->attrs.y : 0),
    .clip = source->attrs.clip,
  };
  if (clone->slot && clon.type != MNG_CLONE_FULL)
    mng_scene_buffer (scene, clone)->users++;
  else if (clone->slot && !copy_buffer (scene, clone))
    return FALSE;
  mng_scene_mark_changed (scene, clone);
  if (clon.type == MNG_CLONE_RENUMBER && !source->frozen) {
    scene->changes += clon.relative && (clon.x || clon.y);
    if (!discard (scene, source))
      return FALSE;
  }
  return mng_scene_display (scene, clone);
}

gboolean
mng_scene_discard_unfrozen (MngScene *scene)
{
  MngObjectIter iter = mng_objects_iterate (
      &scene->objects, MNG_ALL_IDS, MNG_OBJECTS_DISCARDABLE);

  for (MngObject *object; (object = mng_scene_visit (scene, &iter));) {
    if (!discard (scene, object))
      return FALSE;
  }
  return TRUE;
}

gboolean
mng_scene_disc (MngScene *scene, const MngChunk *chunk)
{
  if (chunk->length % 2 != 0 || chunk->length > 2 * (G_MAXUINT16 + 1))
    return mng_chunk_malformed (chunk, scene->problem);
  if (chunk->length == 0)
    return mng_scene_discard_unfrozen (scene);
  for (gsize at = 0; at < chunk->length; at += 2, scene->progress.steps++) {
    MngObject *object =
        mng_objects_find (&scene->objects, mng_read_u16 (chunk->data + at));

    if (object && !discard (scene, object))
      return FALSE;
  }
  return TRUE;
}
