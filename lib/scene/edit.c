/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks that change the pixels of object buffers: MAGN and PAST. */

#include "base/limit.h"
#include "scene/magnsize.h"
#include "scene/private.h"

gboolean
mng_scene_magnify (
    MngScene *scene, guint slot, const MngMagn *magn, gboolean concrete)
{
  MngBufferInfo *buffer = mng_objects_buffer (&scene->objects, slot);
  MngFormat *format = &buffer->lineage.format;
  guint64 width = mng_magn_size (&magn->x, format->width);
  guint64 height = mng_magn_size (&magn->y, format->height);

  if (!mng_limit_check (MNG_LIMIT_MAGN_PIXELS,
          MIN (width, G_MAXUINT32) * MIN (height, G_MAXUINT32),
          scene->problem) ||
      !mng_limit_check (
          MNG_LIMIT_IMAGE_SIDE, MAX (width, height), scene->problem))
    return FALSE;
  format->width = (guint32) width;
  format->height = (guint32) height;
  /* Indices cannot be interpolated, so their colours are. */
  buffer->exact &= concrete &&
      !(format->color_type == MNG_INDEXED &&
          (mng_magn_interpolates (&magn->x, FALSE) ||
              mng_magn_interpolates (&magn->y, FALSE)));
  return mng_scene_emit (scene,
      &(MngOp){ .type = MNG_OP_MAGNIFY,
          .slot = slot,
          .magn = magn,
          .concrete = buffer->exact });
}

gboolean
mng_scene_can_magnify (const MngScene *scene, const MngObject *object)
{
  return object->slot != 0 && !mng_scene_buffer (scene, object)->frozen;
}

gboolean
mng_scene_magn (MngScene *scene, const MngChunk *chunk)
{
  guint64 since = scene->changes;
  MngObjectIter iter;
  MngMagn magn;

  if (!mng_parse_magn (chunk, &magn))
    return mng_chunk_malformed (chunk, scene->problem);
  if (magn.range.first == 0) {
    scene->object0_magn = magn;
    scene->object0_magn.range.last = 0;
  }
  if (!mng_magn_is_active (&magn))
    return TRUE;
  iter = mng_objects_iterate (
      &scene->objects, magn.range, MNG_OBJECTS_DISCARDABLE);
  for (MngObject *object; (object = mng_scene_visit (scene, &iter));) {
    MngBufferInfo *buffer = mng_scene_buffer (scene, object);

    if (!mng_scene_can_magnify (scene, object))
      continue;
    /* Partial clones share a buffer, which grows once. */
    if (buffer->magnified <= since) {
      buffer->magnified = ++scene->changes;
      if (!mng_scene_magnify (
              scene, object->slot, &magn, object->attrs.concrete))
        return FALSE;
    }
    if (!mng_scene_display (scene, object))
      return FALSE;
  }
  return TRUE;
}

/* Pastes into @slot, of which @area gives the place in the destination. */
static gboolean
paste_sources (MngScene *scene, const MngChunk *chunk, const MngPast *past,
    guint slot, MngRect area)
{
  for (guint n = 0; n < past->n_sources; n++, scene->progress.steps++) {
    MngOp op = { .type = MNG_OP_PASTE, .slot = slot };
    MngPlacement *placement = &op.placement;
    guint16 id = mng_parse_past_source (
        chunk, n, scene->target_x, scene->target_y, placement);
    const MngObject *source = mng_objects_find (&scene->objects, id);

    if (!source || !mng_scene_is_viewable (scene, source))
      continue;
    op.source = source->slot;
    placement->x = mng_coord_add (placement->x, -area.left);
    placement->y = mng_coord_add (placement->y, -area.top);
    placement->clip = mng_rect_move (
        mng_rect_intersect (placement->clip, area), -area.left, -area.top);
    if (!mng_scene_emit (scene, &op))
      return FALSE;
  }
  return TRUE;
}

/* Object 0 has no size of its own, so paste into a temporary buffer that covers
 * its visible area. */
static gboolean
paste_to_object0 (MngScene *scene, const MngChunk *chunk, const MngPast *past)
{
  MngObject scratch = scene->object0;
  gint32 x = MAX (scratch.attrs.x, G_MININT32 + 1),
         y = MAX (scratch.attrs.y, G_MININT32 + 1);
  MngRect seen =
      mng_rect_intersect (mng_rect_intersect (scratch.attrs.clip, scene->frame),
          (MngRect){ x, G_MAXINT32, y, G_MAXINT32 });

  if (!scratch.attrs.visible)
    return TRUE;
  if (mng_rect_is_empty (seen))
    return mng_scene_add_layer (scene, NULL);
  scratch.attrs.x = seen.left;
  scratch.attrs.y = seen.top;
  *mng_scene_buffer (scene, &scratch) = (MngBufferInfo){ 0 };
  return mng_scene_emit (
             scene, &(MngOp){ .type = MNG_OP_BLANK, .rect = seen }) &&
      paste_sources (scene, chunk, past, 0, mng_rect_move (seen, -x, -y)) &&
      mng_scene_add_layer (scene, &scratch) &&
      mng_scene_emit (scene, &(MngOp){ .type = MNG_OP_DROP });
}

static void
move_target (MngScene *scene, MngAttributes *destination, const MngPast *past)
{
  gint32 x = 0, y = 0;

  if (past->target == MNG_TARGET_FROM_OBJECT) {
    x = destination->target_x;
    y = destination->target_y;
  } else if (past->target == MNG_TARGET_FROM_PREVIOUS) {
    x = scene->target_x;
    y = scene->target_y;
  }
  scene->target_x = destination->target_x = mng_coord_add (x, past->x);
  scene->target_y = destination->target_y = mng_coord_add (y, past->y);
}

gboolean
mng_scene_past (MngScene *scene, const MngChunk *chunk)
{
  MngObject *object;
  MngBufferInfo *buffer;
  MngPast past;

  if (!mng_parse_past (chunk, &past))
    return mng_chunk_malformed (chunk, scene->problem);
  if (!mng_limit_check (MNG_LIMIT_FRAME_STEPS, past.n_sources, scene->problem))
    return FALSE;
  object =
      past.id ? mng_objects_find (&scene->objects, past.id) : &scene->object0;
  if (!object ||
      (past.id &&
          (!object->slot || object->attrs.concrete ||
              mng_scene_buffer (scene, object)->frozen)))
    return mng_problem_damaged (scene->problem,
        "a PAST chunk pastes into object %u, which is missing, concrete or "
        "frozen",
        past.id);

  move_target (scene, &object->attrs, &past);
  scene->changes++;
  if (past.id == 0)
    return paste_to_object0 (scene, chunk, &past);
  buffer = mng_scene_buffer (scene, object);
  buffer->exact = buffer->opaque = FALSE;
  return paste_sources (scene, chunk, &past, object->slot,
             mng_rect_at (0, 0, buffer->lineage.format.width,
                 buffer->lineage.format.height)) &&
      mng_scene_display (scene, object);
}
