/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Creates and copies scenes, dispatches chunks, and handles those that set
 * defaults. */

#include "base/limit.h"
#include "chunk/text.h"
#include "scene/private.h"

static void
clear_color_info (gpointer color_info)
{
  mng_color_info_clear (color_info);
}

static void
release_color_info (MngColorInfo *color_info)
{
  g_atomic_rc_box_release_full (color_info, clear_color_info);
}

static void
clear_defaults (MngDefaults *defaults)
{
  g_clear_pointer (&defaults->color_info, release_color_info);
  g_clear_pointer (&defaults->back_color_info, release_color_info);
}

static MngDefaults
share_defaults (const MngDefaults *defaults)
{
  if (defaults->color_info)
    g_atomic_rc_box_acquire (defaults->color_info);
  if (defaults->back_color_info)
    g_atomic_rc_box_acquire (defaults->back_color_info);
  return *defaults;
}

static void
clear (MngScene *scene)
{
  clear_defaults (&scene->defaults);
  clear_defaults (&scene->saved);
  mng_objects_clear (&scene->objects);
}

MngScene *
mng_scene_new (void)
{
  MngScene *scene = g_new0 (MngScene, 1);

  mng_objects_init (&scene->objects);
  return scene;
}

MngScene *
mng_scene_copy (const MngScene *scene)
{
  MngScene *copy = g_memdup2 (scene, sizeof *scene);

  mng_scene_listen (copy, NULL, NULL);
  copy->defaults = share_defaults (&scene->defaults);
  copy->saved = share_defaults (&scene->saved);
  mng_objects_copy (&copy->objects, &scene->objects);
  return copy;
}

void
mng_scene_free (MngScene *scene)
{
  clear (scene);
  g_free (scene);
}

static gsize
color_info_size (const MngColorInfo *color_info, const MngColorInfo *shared)
{
  if (!color_info || color_info == shared)
    return 0;
  return sizeof *color_info +
      (color_info->tags.profile ? g_bytes_get_size (color_info->tags.profile)
                                : 0);
}

gsize
mng_scene_size (const MngScene *scene, const MngScene *neighbour)
{
  gsize size = sizeof *scene + mng_objects_size (&scene->objects);

  if (neighbour)
    size += color_info_size (
                scene->defaults.color_info, neighbour->defaults.color_info) +
        color_info_size (scene->defaults.back_color_info,
            neighbour->defaults.back_color_info);
  return size;
}

void
mng_scene_listen (MngScene *scene, MngOpFunc func, gpointer data)
{
  scene->func = func;
  scene->data = data;
}

/* Resets the state that starts afresh in each file and each segment. */
static void
reset_segment_state (MngScene *scene)
{
  scene->subframe = scene->defaults.subframe;
  scene->subframe_has_layer = FALSE;
  /* A segment must not rely on the one before, so it starts the same whether
   * or not that was played. */
  scene->needs_background |= !scene->frame_is_open;
  scene->object0 =
      (MngObject){ .attrs = { .visible = TRUE, .clip = scene->frame } };
  scene->object0_magn = (MngMagn){ 0 };
  scene->current_id = scene->saved_id;
  scene->target_x = scene->target_y = 0;
}

static gboolean
reset (MngScene *scene, guint32 width, guint32 height)
{
  if (!mng_limit_check_canvas (width, height, scene->problem))
    return FALSE;
  clear (scene);
  *scene = (MngScene){ .func = scene->func,
    .data = scene->data,
    .problem = scene->problem,
    .progress = scene->progress,
    .has_header = TRUE,
    .frame = mng_rect_at (0, 0, MAX (width, 1), MAX (height, 1)) };
  scene->defaults = (MngDefaults){ .color_info =
                                       g_atomic_rc_box_new (MngColorInfo),
    .mode = 1,
    .subframe = { .delay = 1, .timeout = MNG_INFINITY, .clip = scene->frame },
    .aspect = { 1, 1 } };
  scene->header_frame = scene->frame;
  mng_color_info_init (scene->defaults.color_info);
  mng_objects_init (&scene->objects);
  reset_segment_state (scene);
  return mng_scene_emit (
      scene, &(MngOp){ .type = MNG_OP_RESET, .rect = scene->frame });
}

static gboolean
handle_mhdr (MngScene *scene, const MngChunk *chunk)
{
  MngMhdr mhdr;

  if (!mng_parse_mhdr (chunk, &mhdr))
    return mng_chunk_malformed (chunk, scene->problem);
  return reset (scene, mhdr.width, mhdr.height);
}

/* A JNG file is a frame of its image's size. */
static gboolean
begin_standalone (MngScene *scene, const MngChunk *chunk)
{
  MngImage image;

  mng_image_begin (&image, chunk);
  if (mng_image_is_damaged (&image)) {
    *scene->problem = image.damage;
    return FALSE;
  }
  if (!reset (scene, image.format.width, image.format.height))
    return FALSE;
  scene->standalone = TRUE;
  return TRUE;
}

/* The top-level colour info is shared, so a change is made to a copy. */
static MngColorInfo *
renew_color_info (MngScene *scene)
{
  MngColorInfo *color_info = g_atomic_rc_box_new (MngColorInfo);

  scene->progress.steps += sizeof *color_info / MNG_STEP_BYTES;
  mng_color_info_copy (color_info, scene->defaults.color_info);
  release_color_info (scene->defaults.color_info);
  scene->defaults.color_info = color_info;
  return color_info;
}

static void
take_back_color_space (MngScene *scene)
{
  g_clear_pointer (&scene->defaults.back_color_info, release_color_info);
  scene->defaults.back_color_info =
      g_atomic_rc_box_acquire (scene->defaults.color_info);
}

static gboolean
handle_back (MngScene *scene, const MngChunk *chunk)
{
  if (!mng_parse_back (chunk, &scene->defaults.back))
    return mng_chunk_malformed (chunk, scene->problem);
  scene->defaults.has_back = TRUE;
  take_back_color_space (scene);
  return TRUE;
}

/* The top level has 16-bit RGB (MNG-LC 4.6), and a JNG has 8-bit grey or RGB
 * (JNG 1.2). A malformed chunk is ignored. */
static void
handle_bkgd (MngScene *scene, const MngChunk *chunk)
{
  gboolean in_jng = scene->in_image, gray = in_jng && chunk->length == 2;
  MngBack back = { 0 };

  if (scene->defaults.has_back)
    return;
  if (chunk->length == 0)
    g_clear_pointer (&scene->defaults.back_color_info, release_color_info);
  if (chunk->length != 6 && !gray)
    return;
  for (gsize c = 0; c < 3; c++) {
    guint value = mng_read_u16 (chunk->data + (gray ? 0 : 2 * c));

    if (in_jng && value > G_MAXUINT8)
      return;
    back.color[c] = (guint16) (in_jng ? value * 257 : value);
  }
  scene->defaults.back = back;
  take_back_color_space (scene);
}

static void
handle_phyg (MngScene *scene, const MngChunk *chunk)
{
  MngAspect aspect;

  if (mng_parse_phyg (chunk, &aspect))
    scene->defaults.aspect = aspect;
}

/* A clip that was the whole canvas stays so when the canvas has another size.
 */
static void
follow_canvas (MngRect *clip, MngRect old_frame, MngRect new_frame)
{
  if (mng_rect_equal (*clip, old_frame))
    *clip = new_frame;
}

static gboolean
handle_cvas (MngScene *scene, const MngChunk *chunk)
{
  MngRect old_frame = scene->frame;
  MngCvas cvas;

  if (!mng_parse_cvas (chunk, &cvas))
    return mng_chunk_malformed (chunk, scene->problem);
  if (cvas.resizes &&
      !mng_limit_check_canvas (cvas.width, cvas.height, scene->problem))
    return FALSE;
  scene->needs_background = TRUE;
  if (!cvas.resizes)
    return TRUE;
  scene->frame = mng_rect_at (0, 0, cvas.width, cvas.height);
  follow_canvas (&scene->defaults.subframe.clip, old_frame, scene->frame);
  follow_canvas (&scene->subframe.clip, old_frame, scene->frame);
  follow_canvas (&scene->object0.attrs.clip, old_frame, scene->frame);
  return mng_scene_emit (
      scene, &(MngOp){ .type = MNG_OP_RESIZE, .rect = scene->frame });
}

static void
handle_save (MngScene *scene)
{
  MngObjectIter iter =
      mng_objects_iterate (&scene->objects, MNG_ALL_IDS, MNG_OBJECTS_ALL);

  if (scene->is_saved)
    return;
  scene->is_saved = TRUE;
  scene->saved = share_defaults (&scene->defaults);
  follow_canvas (
      &scene->saved.subframe.clip, scene->frame, scene->header_frame);
  for (MngObject *object; (object = mng_object_iter_next (&iter));) {
    object->frozen = TRUE;
    object->saved = object->attrs;
    mng_scene_buffer (scene, object)->frozen = object->slot != 0;
    mng_objects_update (&scene->objects, object);
    /* A DEFI that still waits for its image is in force in each segment. */
    if (object->id == scene->current_id && !object->slot)
      scene->saved_id = object->id;
    scene->n_frozen++;
  }
}

static gboolean
handle_seek (MngScene *scene)
{
  MngObjectIter iter =
      mng_objects_iterate (&scene->objects, MNG_ALL_IDS, MNG_OBJECTS_CHANGED);

  handle_save (scene);
  for (MngObject *object; (object = mng_scene_visit (scene, &iter));) {
    object->attrs = object->saved;
    object->changed = FALSE;
    mng_objects_update (&scene->objects, object);
  }
  scene->frame_is_open &= !mng_scene_follows_draft (scene);
  clear_defaults (&scene->defaults);
  scene->defaults = share_defaults (&scene->saved);
  follow_canvas (
      &scene->defaults.subframe.clip, scene->header_frame, scene->frame);
  scene->after_seek = TRUE;
  reset_segment_state (scene);
  return mng_scene_discard_unfrozen (scene);
}

/* Some chunks of a JNG file describe the frame too, as they would at the top
 * level. Its colour space is needed for its bKGD. */
static void
describe_standalone (MngScene *scene, const MngChunk *chunk)
{
  if (chunk->type == MNG_pHYs && mng_chunk_is_intact (chunk)) {
    handle_phyg (scene, chunk);
  } else if (chunk->type == MNG_bKGD && mng_chunk_is_intact (chunk)) {
    handle_bkgd (scene, chunk);
  } else if (mng_chunk_is_color (chunk->type)) {
    MngProblem left_to_the_image;

    mng_color_tags_read (
        &renew_color_info (scene)->tags, chunk, &left_to_the_image);
    if (scene->defaults.back_color_info)
      take_back_color_space (scene);
  }
}

static gboolean
feed_image (MngScene *scene, const MngChunk *chunk)
{
  if (!mng_image_takes (&scene->image, chunk->type))
    return mng_problem_damaged (scene->problem, "an image has no IEND chunk");
  mng_image_add (&scene->image, chunk);
  if (chunk->type == MNG_drFT && mng_chunk_is_intact (chunk))
    scene->defaults.draft = TRUE;
  if (scene->standalone)
    describe_standalone (scene, chunk);
  if (chunk->type != MNG_IEND)
    return TRUE;
  scene->in_image = FALSE;
  return mng_scene_end_image (scene);
}

static gboolean
feed_top_level (MngScene *scene, const MngChunk *chunk)
{
  switch (chunk->type) {
    case MNG_MHDR:
      return handle_mhdr (scene, chunk);
    case MNG_PLTE:
    case MNG_tRNS:
    case MNG_gAMA:
    case MNG_cHRM:
    case MNG_sRGB:
    case MNG_iCCP:
      return mng_color_info_set_global (
          renew_color_info (scene), chunk, scene->problem);
    case MNG_BACK:
      return handle_back (scene, chunk);
    case MNG_bKGD:
      handle_bkgd (scene, chunk);
      return TRUE;
    case MNG_pHYs: /* only a default for images that are extracted */
      return TRUE;
    case MNG_pHYg:
      handle_phyg (scene, chunk);
      return TRUE;
    case MNG_cvAS:
      return handle_cvas (scene, chunk);
    case MNG_drFT:
      scene->defaults.draft = TRUE;
      return TRUE;
    case MNG_SAVE:
      handle_save (scene);
      return TRUE;
    case MNG_SEEK:
      return handle_seek (scene);
    case MNG_nEED:
      return mng_text_check_needs (chunk, scene->problem);
    case MNG_FRAM:
      return mng_scene_fram (scene, chunk);
    case MNG_DEFI:
      return mng_scene_defi (scene, chunk);
    case MNG_CLON:
      return mng_scene_clon (scene, chunk);
    case MNG_DISC:
      return mng_scene_disc (scene, chunk);
    case MNG_MOVE:
    case MNG_CLIP:
      return mng_scene_place (scene, chunk);
    case MNG_SHOW:
      return mng_scene_show (scene, chunk);
    case MNG_MAGN:
      return mng_scene_magn (scene, chunk);
    case MNG_PAST:
      return mng_scene_past (scene, chunk);
    case MNG_LOOP:
    case MNG_ENDL:
    case MNG_TERM:
    case MNG_MEND:
      return TRUE;
    default:
      if (!mng_chunk_flags (chunk->type))
        return mng_chunk_unknown (chunk, scene->problem);
      return mng_problem_damaged (scene->problem,
          "a %s chunk stands outside any image",
          mng_chunk_name (chunk->type).text);
  }
}

static gboolean
feed (MngScene *scene, const MngChunk *chunk)
{
  gboolean critical = mng_chunk_is_critical (chunk->type);
  gboolean parsed = (mng_chunk_flags (chunk->type) & MNG_CHUNK_PARSED) != 0;

  scene->progress.steps += mng_chunk_steps (chunk, parsed);
  if (chunk->type == MNG_JHDR && (!scene->has_header || scene->standalone) &&
      !begin_standalone (scene, chunk))
    return FALSE;
  if (!scene->has_header && chunk->type != MNG_MHDR)
    return mng_problem_damaged (
        scene->problem, "it does not begin with a header chunk");
  if (scene->in_image)
    return feed_image (scene, chunk);
  if (mng_chunk_begins_image (chunk->type)) {
    scene->in_image = TRUE;
    mng_image_begin (&scene->image, chunk);
    return TRUE;
  }
  if (!critical && (!parsed || !mng_chunk_is_intact (chunk)))
    return TRUE;
  if (critical && chunk->data && !mng_chunk_check_crc (chunk, scene->problem))
    return FALSE;
  return feed_top_level (scene, chunk);
}

gboolean
mng_scene_feed (MngScene *scene, const MngChunk *chunk, MngProblem *problem)
{
  scene->problem = problem;
  if (feed (scene, chunk) &&
      mng_limit_check (MNG_LIMIT_FRAME_STEPS, scene->progress.steps, problem))
    return TRUE;
  mng_problem_locate (problem, chunk->type, chunk->offset);
  return FALSE;
}

void
mng_scene_begin_frame (MngScene *scene)
{
  scene->progress = (MngProgress){ 0 };
  scene->in_image = FALSE;
}

const MngProgress *
mng_scene_progress (const MngScene *scene)
{
  return &scene->progress;
}

gboolean
mng_scene_in_image (const MngScene *scene)
{
  return scene->in_image;
}

gboolean
mng_scene_lacks_iend (const MngScene *scene, guint32 type)
{
  return scene->in_image && !mng_image_takes (&scene->image, type);
}

guint64
mng_scene_changes (const MngScene *scene)
{
  return scene->changes;
}

gboolean
mng_scene_is_saved (const MngScene *scene)
{
  return scene->is_saved;
}

gboolean
mng_scene_has_frozen_objects (const MngScene *scene)
{
  return scene->n_frozen > 0;
}

MngAspect
mng_scene_get_aspect (const MngScene *scene)
{
  return scene->progress.aspect.num > 0 ? scene->progress.aspect
                                        : scene->defaults.aspect;
}

guint16
mng_scene_get_current_id (const MngScene *scene)
{
  return scene->current_id;
}

MngRect
mng_scene_get_frame (const MngScene *scene)
{
  return scene->frame;
}
