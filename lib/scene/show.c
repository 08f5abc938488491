/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks that change the attributes of a range: MOVE, CLIP and SHOW. */

#include "scene/private.h"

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
  if (object->frozen && !object->changed)
    mng_scene_mark_changed (scene, object);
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
  iter = mng_objects_iterate (&scene->objects, how.range, MNG_OBJECTS_ALL);
  for (MngObject *object; (object = mng_scene_visit (scene, &iter));)
    place (scene, object, chunk->type, &how);
  return TRUE;
}

static void
set_visible (MngScene *scene, MngObject *object, gboolean visible)
{
  if (object->attrs.visible == visible)
    return;
  object->attrs.visible = visible;
  mng_scene_mark_changed (scene, object);
}

static gboolean
visibility_after (const MngObject *object, MngShowMode mode)
{
  if (mode == MNG_SHOW_TOGGLE || mode == MNG_SHOW_TOGGLE_DISPLAY)
    return !object->attrs.visible;
  return mode == MNG_SHOW_DISPLAY_VISIBLE ? object->attrs.visible
                                          : mode != MNG_SHOW_HIDE;
}

guint
mng_show_mode_get_displayed (MngShowMode mode)
{
  if (mode % 2 == 1)
    return 0;
  if (mode == MNG_SHOW_DISPLAY_VISIBLE)
    return MNG_OBJECTS_VISIBLE_IMAGE;
  return mode == MNG_SHOW_TOGGLE_DISPLAY ? MNG_OBJECTS_HIDDEN_IMAGE
                                         : MNG_OBJECTS_VIEWABLE;
}

/* The kinds of object whose visibility a SHOW in @mode changes. */
static guint
get_changed (MngShowMode mode)
{
  if (mode == MNG_SHOW_TOGGLE || mode == MNG_SHOW_TOGGLE_DISPLAY)
    return MNG_OBJECTS_ALL;
  if (mode == MNG_SHOW_DISPLAY_VISIBLE)
    return 0;
  return mode == MNG_SHOW_HIDE ? MNG_OBJECTS_VISIBLE : MNG_OBJECTS_HIDDEN;
}

/* The viewable object after the first visible one, or else the first. */
static MngObject *
find_next_in_cycle (MngScene *scene, MngRange range)
{
  MngObjectIter iter =
      mng_objects_iterate (&scene->objects, range, MNG_OBJECTS_VISIBLE_IMAGE);
  MngObject *next;

  if (mng_scene_visit (scene, &iter)) {
    iter.kinds = MNG_OBJECTS_VIEWABLE;
    if ((next = mng_scene_visit (scene, &iter)))
      return next;
  }
  iter = mng_objects_iterate (&scene->objects, range, MNG_OBJECTS_VIEWABLE);
  return mng_scene_visit (scene, &iter);
}

static gboolean
cycle (MngScene *scene, const MngShow *show)
{
  MngObject *next = find_next_in_cycle (scene, show->range);
  MngObjectIter iter =
      mng_objects_iterate (&scene->objects, show->range, MNG_OBJECTS_VISIBLE);

  for (MngObject *object; (object = mng_scene_visit (scene, &iter));)
    set_visible (scene, object, FALSE);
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
  iter = mng_objects_iterate (&scene->objects, show.range,
      get_changed (show.mode) | mng_show_mode_get_displayed (show.mode));
  for (MngObject *object; (object = mng_scene_visit (scene, &iter));) {
    set_visible (scene, object, visibility_after (object, show.mode));
    scene->changes += show.mode >= MNG_SHOW_TOGGLE_DISPLAY;
    if (show.mode % 2 == 0 && !mng_scene_display (scene, object))
      return FALSE;
  }
  return TRUE;
}

gboolean
mng_scene_get_object_size (const MngScene *scene, guint16 id, MngSize *size)
{
  const MngObject *object = mng_objects_find (&scene->objects, id);
  const MngFormat *format;

  if (!object || !mng_scene_is_viewable (scene, object))
    return FALSE;
  format = &mng_scene_buffer (scene, object)->lineage.format;
  *size = (MngSize){ format->width, format->height };
  return size->width > 0;
}
