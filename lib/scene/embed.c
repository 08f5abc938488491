/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What an embedded image or a delta does to its object. A damaged one still
 * makes its layer, so that its time is kept. */

#include "scene/private.h"

static gboolean
emit_image (MngScene *scene, MngOpType type, guint slot)
{
  const MngImage *image = &scene->image;
  const MngObject *object =
      mng_objects_find (&scene->objects, scene->current_id);
  gboolean shown = type == MNG_OP_IMAGE &&
      (object ? object->attrs.visible
              : !mng_magn_is_active (&scene->object0_magn));

  if (mng_problem_is_fatal (&image->damage)) {
    *scene->problem = image->damage;
    mng_problem_locate (scene->problem, image->type, image->chunks.offset);
    return FALSE;
  }
  return mng_scene_emit (scene,
      &(MngOp){ .type = type,
          .slot = slot,
          .image = image,
          .shown = shown,
          .color_info = scene->defaults.color_info });
}

static gboolean
may_add_transparency (const MngScene *scene, guint color_type)
{
  const MngImage *image = &scene->image;
  gboolean inherits = image->has_empty_palette ||
      (image->type == MNG_IHDR && !image->has_palette);

  return color_type & MNG_TYPE_ALPHA || image->has_transparency ||
      (image->type == MNG_BASI && image->fill[3] != G_MAXUINT16) ||
      (color_type == MNG_INDEXED && inherits &&
          !mng_color_info_palette_is_opaque (scene->defaults.color_info));
}

/* Puts the finished image into the object buffer at @slot. */
static gboolean
store_image (MngScene *scene, guint slot)
{
  const MngImage *image = &scene->image;
  MngBufferInfo *buffer = mng_objects_buffer (&scene->objects, slot);

  *buffer =
      (MngBufferInfo){ .users = buffer->users, .viewable = image->viewable };
  if (mng_image_is_damaged (image))
    return emit_image (scene, MNG_OP_DAMAGED, slot) &&
        mng_scene_emit (scene, &(MngOp){ .type = MNG_OP_DROP, .slot = slot });
  buffer->lineage = mng_lineage_begin (&image->format);
  buffer->aspect = image->aspect;
  buffer->exact = TRUE;
  buffer->opaque = !may_add_transparency (scene, image->format.color_type);
  return emit_image (scene, MNG_OP_IMAGE, slot);
}

static gboolean
show_object0 (MngScene *scene)
{
  if (!scene->object0.attrs.visible || !scene->image.viewable)
    return !mng_image_is_damaged (&scene->image) ||
        emit_image (scene, MNG_OP_DAMAGED, 0);
  return store_image (scene, 0) &&
      (!mng_magn_is_active (&scene->object0_magn) ||
          mng_scene_magnify (scene, 0, &scene->object0_magn, FALSE)) &&
      mng_scene_add_layer (scene, &scene->object0) &&
      mng_scene_emit (scene, &(MngOp){ .type = MNG_OP_DROP });
}

/* Reports the image as damaged. A visible object still makes a layer, of its
 * old pixels if it has any. */
static gboolean
skip_damaged_image (MngScene *scene, const MngObject *object)
{
  if (!emit_image (scene, MNG_OP_DAMAGED, 0))
    return FALSE;
  if (object && !object->attrs.visible)
    return TRUE;
  return mng_scene_add_layer (
      scene, object && mng_scene_is_viewable (scene, object) ? object : NULL);
}

/* Call when the buffer of @object has new contents. Partial clones share it,
 * and are searched for only if it has become or ceased to be viewable. */
static void
update_users (MngScene *scene, MngObject *object, gboolean was_viewable)
{
  const MngBufferInfo *buffer = mng_scene_buffer (scene, object);
  MngObjectIter iter = mng_objects_iterate (
      &scene->objects, MNG_ALL_IDS, MNG_OBJECTS_DISCARDABLE);

  mng_scene_mark_changed (scene, object);
  if (buffer->users == 1 || buffer->viewable == was_viewable)
    return;
  for (MngObject *other; (other = mng_scene_visit (scene, &iter));) {
    if (other->slot == object->slot)
      mng_objects_update (&scene->objects, other);
  }
}

static gboolean
end_whole_image (MngScene *scene)
{
  MngObject *object = mng_scene_ensure_object (scene, scene->current_id);
  gboolean was_viewable = mng_scene_is_viewable (scene, object), ok;

  if (!mng_image_is_damaged (&scene->image))
    mng_image_finish (&scene->image, scene->defaults.color_info->n_colors > 0);
  if (object->id == 0)
    return show_object0 (scene);
  if (object->frozen && object->slot &&
      mng_scene_buffer (scene, object)->frozen) {
    mng_image_reject (&scene->image, "the image would replace a frozen object");
    return skip_damaged_image (scene, object);
  }
  /* A partial clone of a frozen object gets a buffer of its own. */
  if (!object->slot || mng_scene_buffer (scene, object)->frozen) {
    mng_objects_release_slot (&scene->objects, object->slot);
    object->slot = mng_objects_take_slot (&scene->objects);
  }
  ok = store_image (scene, object->slot);
  update_users (scene, object, was_viewable);
  return ok && mng_scene_display (scene, object);
}

static gboolean
end_delta (MngScene *scene)
{
  MngImage *image = &scene->image;
  MngObject *object = mng_objects_find (&scene->objects, image->delta.id);
  MngBufferInfo *buffer =
      object && object->slot ? mng_scene_buffer (scene, object) : NULL;

  scene->changes++;
  if (!buffer || !buffer->exact || !object->attrs.concrete || buffer->frozen) {
    mng_image_reject (
        image, "the delta's object is missing, damaged, abstract or frozen");
    return skip_damaged_image (scene, object);
  }
  if (mng_image_is_damaged (image) ||
      !mng_lineage_advance (&buffer->lineage, image))
    return skip_damaged_image (scene, object);
  if (!buffer->viewable) {
    buffer->viewable = TRUE;
    update_users (scene, object, FALSE);
  }
  if (image->aspect.num > 0)
    buffer->aspect = image->aspect;
  buffer->opaque &=
      !may_add_transparency (scene, buffer->lineage.format.color_type);
  return emit_image (scene, MNG_OP_DELTA, object->slot) &&
      mng_scene_display (scene, object);
}

gboolean
mng_scene_end_image (MngScene *scene)
{
  return scene->image.type == MNG_DHDR ? end_delta (scene)
                                       : end_whole_image (scene);
}
