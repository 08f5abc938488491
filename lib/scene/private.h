/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shared by the files of scene/ only. */
#pragma once

#include "scene/objects.h"
#include "scene/scene.h"

typedef struct
{
  guint32 delay, timeout;
  MngRect clip;
  MngCondition condition;
  MngSignals signals;
} MngSubframe;

/* What SAVE keeps and SEEK restores. The colour infos are shared and
 * immutable. */
typedef struct
{
  MngColorInfo *color_info;
  /* The colour info at the time of BACK, or NULL if there was no BACK. */
  MngColorInfo *back_color_info;
  MngBack back;
  gboolean has_back; /* if not, a bKGD may stand in as an advisory BACK */
  guint8 mode;
  MngSubframe subframe;
  MngAspect aspect;
  gboolean draft; /* the framing rules are those of MNG 0.91 */
} MngDefaults;

struct _MngScene
{
  MngOpFunc func;
  gpointer data;
  MngProblem *problem; /* during mng_scene_feed() */
  MngProgress progress;
  guint64 changes;

  gboolean has_header, standalone;
  MngRect frame;
  MngRect header_frame; /* differs from it only after a cvAS */
  MngDefaults defaults, saved;
  gboolean is_saved;

  MngSubframe subframe;
  gboolean needs_background; /* the next layer starts on a full background */
  gboolean subframe_has_layer;
  gboolean only_closed; /* an empty FRAM has ended a subframe with layers */
  gboolean after_seek; /* between a SEEK and the next FRAM */
  gboolean frame_is_open; /* there are layers that no delay has followed */

  MngObjects objects;
  MngObject object0;
  MngMagn object0_magn;
  guint16 current_id;
  /* The object that is current at the start of each segment. */
  guint16 saved_id;
  guint n_frozen;
  gint32 target_x, target_y; /* of the last PAST */

  gboolean in_image;
  MngImage image;
};

static inline gboolean
mng_scene_emit (MngScene *scene, const MngOp *op)
{
  return !scene->func || scene->func (scene->data, op, scene->problem);
}

static inline MngBufferInfo *
mng_scene_buffer (const MngScene *scene, const MngObject *object)
{
  return mng_objects_buffer (&scene->objects, object->slot);
}

static inline gboolean
mng_scene_is_viewable (const MngScene *scene, const MngObject *object)
{
  return object->slot != 0 && mng_scene_buffer (scene, object)->viewable;
}

/* The next object of @iter, which counts as a step of work. */
static inline MngObject *
mng_scene_visit (MngScene *scene, MngObjectIter *iter)
{
  scene->progress.steps++;
  return mng_object_iter_next (iter);
}

/* Call after changing the attributes or the slot of @object. */
static inline void
mng_scene_mark_changed (MngScene *scene, MngObject *object)
{
  object->changed = object->frozen;
  mng_objects_update (&scene->objects, object);
}

/* Each handler takes an intact chunk of the type that it is named for. */

/* framing.c */
gboolean mng_scene_fram (MngScene *scene, const MngChunk *chunk);
/* Makes a foreground layer of @object, or an empty one for NULL. */
gboolean mng_scene_add_layer (MngScene *scene, const MngObject *object);
/* Adds a layer if @object has a buffer, is viewable and is potentially
 * visible. */
gboolean mng_scene_display (MngScene *scene, const MngObject *object);
gboolean mng_scene_layers_may_be_frames (const MngScene *scene);

/* lifetime.c */
gboolean mng_scene_defi (MngScene *scene, const MngChunk *chunk);
gboolean mng_scene_clon (MngScene *scene, const MngChunk *chunk);
gboolean mng_scene_disc (MngScene *scene, const MngChunk *chunk);
MngObject *mng_scene_ensure_object (MngScene *scene, guint16 id);
gboolean mng_scene_discard_unfrozen (MngScene *scene);

/* show.c */
gboolean mng_scene_place (MngScene *scene, const MngChunk *chunk);
gboolean mng_scene_show (MngScene *scene, const MngChunk *chunk);
/* The MngObjectKinds that a SHOW in @mode, one of 0 to 5, makes layers of. */
guint mng_show_mode_get_displayed (MngShowMode mode);

/* edit.c */
gboolean mng_scene_magn (MngScene *scene, const MngChunk *chunk);
gboolean mng_scene_past (MngScene *scene, const MngChunk *chunk);
gboolean mng_scene_can_magnify (const MngScene *scene, const MngObject *object);
gboolean mng_scene_magnify (
    MngScene *scene, guint slot, const MngMagn *magn, gboolean concrete);

/* embed.c */
gboolean mng_scene_end_image (MngScene *scene);
