/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks that change the attributes of a range: MOVE, CLIP and SHOW. */

#include "scene/private.h"

static MngObject *
visit (MngScene *scene, MngObjectIter *iter)
{
  scene->progress.steps++;
  return mng_object_iter_next (iter);
}

static void
place (MngScene *scene, MngObject *object, guint32 type, const MngPlace *how)
{
  MngAttributes *attrs = &object->attrs;

  if (type == MNG_CLIP) {
    attrs->clip =
        how->relative ? mng_rect_add (attrs->clip, how->rect) : how->rect;
  } else {
    attrs->x = mng_coord_add (how->rect.left, how->relative ? attrs->x : 0);
    attrs->y = mng_coord_add (how->rect.top, how->relative ? attrs->y : 0);
  }
  scene->frozen_changed |= object->frozen;
  scene->changes +=
      how->relative && !mng_rect_equal (how->rect, (MngRect){ 0 });
}

gboolean
mng_scene_place (MngScene *scene, const MngChunk *chunk)
{
  MngObjectIter iter;
  MngPlace how;

  if (!mng_parse_place (chunk, &how))
    return mng_chunk_malformed (chunk, scene->problem);
  if (how.range.first == 0)
    place (scene, &scene->object0, chunk->type, &how);
  iter = mng_objects_iterate (&scene->objects, how.range);
  for (MngObject *object; (object = visit (scene, &iter));)
    place (scene, object, chunk->type, &how);
  return TRUE;
}

static void
set_visible (MngScene *scene, MngObject *object, gboolean visible)
{
  scene->frozen_changed |= object->frozen && object->attrs.visible != visible;
  object->attrs.visible = visible;
}

static gboolean
visibility_after (const MngObject *object, MngShowMode mode)
{
  if (mode == MNG_SHOW_TOGGLE || mode == MNG_SHOW_TOGGLE_DISPLAY)
    return !object->attrs.visible;
  return mode == MNG_SHOW_DISPLAY_VISIBLE ? object->attrs.visible
                                          : mode != MNG_SHOW_HIDE;
}

gboolean
mng_scene_would_show (
    const MngScene *scene, const MngObject *object, MngShowMode mode)
{
  return mode % 2 == 0 && visibility_after (object, mode) &&
      mng_scene_is_viewable (scene, object);
}

static gboolean
cycle (MngScene *scene, const MngShow *show)
{
  MngObjectIter iter = mng_objects_iterate (&scene->objects, show->range);
  MngObject *first = NULL, *next = NULL;
  gboolean passed_visible = FALSE;

  for (MngObject *object; (object = visit (scene, &iter));) {
    if (mng_scene_is_viewable (scene, object)) {
      if (!first)
        first = object;
      if (!next && passed_visible)
        next = object;
      passed_visible |= object->attrs.visible;
    }
    set_visible (scene, object, FALSE);
  }
  if (!next)
    next = first;
  if (next) {
    set_visible (scene, next, TRUE);
    scene->changes++;
  }
  return show->mode == MNG_SHOW_CYCLE || mng_scene_add_layer (scene, next);
}

gboolean
mng_scene_show (MngScene *scene, const MngChunk *chunk)
{
  MngObjectIter iter;
  MngShow show;

  if (!mng_parse_show (chunk, &show))
    return mng_chunk_malformed (chunk, scene->problem);
  if (show.mode >= MNG_SHOW_CYCLE_DISPLAY)
    return cycle (scene, &show);
  iter = mng_objects_iterate (&scene->objects, show.range);
  for (MngObject *object; (object = visit (scene, &iter));) {
    set_visible (scene, object, visibility_after (object, show.mode));
    scene->changes += show.mode >= MNG_SHOW_TOGGLE_DISPLAY;
    if (show.mode % 2 == 0 && !mng_scene_display (scene, object))
      return FALSE;
  }
  return TRUE;
}
