/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Layers, subframes and frames (MNG-LC 4.3.2). */

#include "scene/private.h"

static gboolean
restores_background (const MngScene *scene)
{
  return scene->defaults.mode >= 3;
}

static gboolean
delays_each_layer (const MngScene *scene)
{
  return scene->defaults.mode % 2 == 1;
}

gboolean
mng_scene_layers_may_be_frames (const MngScene *scene)
{
  return delays_each_layer (scene) &&
      (scene->subframe.delay > 0 ||
          (scene->defaults.draft && scene->defaults.subframe.delay > 0));
}

static MngPlacement
place (const MngObject *object, MngRect clip)
{
  return (MngPlacement){ .x = object->attrs.x,
    .y = object->attrs.y,
    .clip = mng_rect_intersect (object->attrs.clip, clip) };
}

static gboolean
add_background (MngScene *scene)
{
  const MngDefaults *defaults = &scene->defaults;
  MngOp op = { .type = MNG_OP_BACKGROUND,
    .rect = scene->frame,
    .color_info = defaults->back_color_info,
    .back = defaults->back_color_info ? &defaults->back : NULL };
  const MngObject *image =
      op.back ? mng_objects_find (&scene->objects, op.back->image_id) : NULL;

  if (!scene->needs_background)
    op.rect = mng_rect_intersect (op.rect, scene->subframe.clip);
  scene->needs_background = FALSE;
  scene->frame_is_open = TRUE;
  scene->progress.backgrounds++;
  scene->progress.covered |= mng_rect_contains (op.rect, scene->frame);
  if (!mng_scene_emit (scene, &op))
    return FALSE;
  if (!image || !(image->attrs.visible || defaults->draft) ||
      !mng_scene_is_viewable (scene, image))
    return TRUE;

  op.type = MNG_OP_BACKGROUND_IMAGE;
  op.slot = image->slot;
  op.placement = place (image, op.rect);
  op.placement.tiled = op.back->tiled;
  return mng_scene_emit (scene, &op);
}

static void
apply_delay (MngScene *scene)
{
  if (scene->subframe.delay > 0) {
    scene->progress.delay = scene->subframe.delay;
    scene->progress.timeout = scene->subframe.timeout;
    scene->progress.condition = scene->subframe.condition;
    scene->progress.signals = scene->subframe.signals;
    scene->frame_is_open = FALSE;
  }
}

static gboolean
paint (MngScene *scene, const MngObject *object)
{
  const MngBufferInfo *buffer = mng_scene_buffer (scene, object);
  const MngFormat *format = &buffer->lineage.format;
  MngOp op = { .type = MNG_OP_LAYER,
    .slot = object->slot,
    .opaque = buffer->opaque,
    .placement = place (
        object, mng_rect_intersect (scene->frame, scene->subframe.clip)) };
  MngRect extent = mng_rect_at (
      object->attrs.x, object->attrs.y, format->width, format->height);
  gboolean spans = mng_rect_contains (
      mng_rect_intersect (extent, op.placement.clip), scene->frame);

  op.rect = mng_rect_intersect (extent, place (object, scene->frame).clip);
  /* Only where each image is a frame does its pHYs count (MNG 0.91, 4.2.3). */
  scene->progress.aspect = scene->defaults.draft && delays_each_layer (scene)
      ? buffer->aspect
      : (MngAspect){ 0 };
  scene->progress.spanned |= spans;
  scene->progress.covered |= spans && buffer->opaque;
  return mng_scene_emit (scene, &op);
}

static gboolean
is_background_due (const MngScene *scene)
{
  return scene->needs_background ||
      (restores_background (scene) &&
          (delays_each_layer (scene) || !scene->subframe_has_layer));
}

gboolean
mng_scene_add_layer (MngScene *scene, const MngObject *object)
{
  if (is_background_due (scene) && !add_background (scene))
    return FALSE;
  if (object && !paint (scene, object))
    return FALSE;
  scene->subframe_has_layer = scene->frame_is_open = TRUE;
  scene->progress.foregrounds++;
  if (!delays_each_layer (scene))
    return TRUE;
  apply_delay (scene);
  /* In 0.91 each image is a subframe, so one-off changes end with it. */
  if (scene->defaults.draft)
    scene->subframe = scene->defaults.subframe;
  return TRUE;
}

gboolean
mng_scene_display (MngScene *scene, const MngObject *object)
{
  return !object->attrs.visible || !mng_scene_is_viewable (scene, object) ||
      mng_scene_add_layer (scene, object);
}

gboolean
mng_scene_subframe_is_open (const MngScene *scene, guint32 closer)
{
  if (scene->subframe_has_layer)
    return !delays_each_layer (scene);
  if (closer == MNG_SEEK || (closer == MNG_MEND && scene->only_closed))
    return FALSE;
  return restores_background (scene) && !scene->after_seek;
}

guint8
mng_scene_split_fram (
    const MngScene *scene, const MngChunk *chunk, MngFram *end)
{
  MngFram fram;

  if (chunk->type != MNG_FRAM || scene->subframe.delay == 0 ||
      !mng_scene_subframe_is_open (scene, MNG_FRAM) ||
      (chunk->length == 0 && scene->subframe_has_layer) ||
      !mng_parse_fram (chunk, &fram) ||
      (fram.mode ? fram.mode : scene->defaults.mode) < 3 ||
      !mng_chunk_is_intact (chunk))
    return 0;
  /* The clip is kept, since that of @chunk may be relative to it. */
  *end = (MngFram){
    .mode = 1, .change_clip = MNG_CHANGE_ONCE, .clip = scene->subframe.clip
  };
  return scene->defaults.mode;
}

gboolean
mng_scene_get_closing_delay (const MngScene *scene, MngProgress *progress)
{
  *progress = (MngProgress){ .delay = scene->subframe.delay,
    .timeout = scene->subframe.timeout };
  return progress->delay > 0 && mng_scene_subframe_is_open (scene, MNG_FRAM);
}

gboolean
mng_scene_frame_is_open (const MngScene *scene)
{
  return scene->frame_is_open;
}

gboolean
mng_scene_follows_draft (const MngScene *scene)
{
  return scene->defaults.draft;
}

gboolean
mng_scene_needs_background (const MngScene *scene)
{
  return scene->needs_background;
}

gboolean
mng_scene_fram (MngScene *scene, const MngChunk *chunk)
{
  MngSubframe *defaults = &scene->defaults.subframe;
  MngFram fram;

  if (!mng_parse_fram (chunk, &fram))
    return mng_chunk_malformed (chunk, scene->problem);
  if (mng_scene_subframe_is_open (scene, MNG_FRAM)) {
    if (!scene->subframe_has_layer && !add_background (scene))
      return FALSE;
    apply_delay (scene);
  }
  scene->only_closed = chunk->length == 0 && scene->subframe_has_layer;
  scene->subframe_has_layer = scene->after_seek = FALSE;

  if (fram.mode)
    scene->defaults.mode = fram.mode;
  if (fram.change_clip && fram.relative) {
    fram.clip = mng_rect_add (scene->subframe.clip, fram.clip);
    scene->changes++;
  }
  /* A time past the range is a writer's mistake, so the default applies. */
  if (fram.delay > MNG_INFINITY)
    fram.change_delay = MNG_CHANGE_NO;
  if (fram.timeout > MNG_INFINITY)
    fram.change_timeout = MNG_CHANGE_NO;
  if (fram.change_delay == MNG_CHANGE_DEFAULT)
    defaults->delay = fram.delay;
  if (fram.change_timeout == MNG_CHANGE_DEFAULT) {
    defaults->timeout = fram.timeout;
    defaults->condition = fram.condition;
  }
  if (fram.change_signals == MNG_CHANGE_DEFAULT)
    defaults->signals = fram.signals;
  if (fram.change_clip == MNG_CHANGE_DEFAULT)
    defaults->clip = fram.clip;
  scene->subframe.delay = fram.change_delay ? fram.delay : defaults->delay;
  scene->subframe.timeout =
      fram.change_timeout ? fram.timeout : defaults->timeout;
  scene->subframe.condition =
      fram.change_timeout ? fram.condition : defaults->condition;
  scene->subframe.signals =
      fram.change_signals ? fram.signals : defaults->signals;
  scene->subframe.clip = fram.change_clip ? fram.clip : defaults->clip;
  return TRUE;
}
