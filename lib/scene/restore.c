/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes a scene's state as chunks, for a decoder that starts in mid-file. */

#include "chunk/writer.h"
#include "scene/private.h"

gboolean
mng_scene_is_restorable (const MngScene *scene)
{
  const MngAttributes *object0 = &scene->object0.attrs;

  return !mng_objects_have (
             &scene->objects, MNG_OBJECTS_DISCARDABLE | MNG_OBJECTS_CHANGED) &&
      scene->current_id == 0 &&
      !(scene->target_x | scene->target_y | object0->target_x |
          object0->target_y);
}

static void
write_fram (
    GByteArray *out, guint8 mode, MngChange change, const MngSubframe *subframe)
{
  mng_write_fram (out,
      &(MngFram){ .mode = mode,
          .change_delay = change,
          .change_timeout = change,
          .change_clip = change,
          .delay = subframe->delay,
          .timeout = subframe->timeout,
          .clip = subframe->clip });
}

/* An empty one cancels any that SEEK has restored. */
static void
write_bkgd (const MngDefaults *defaults, GByteArray *out)
{
  guint start = mng_write_begin (out, MNG_bKGD);

  for (guint c = 0; c < 3 && defaults->back_color_info; c++)
    mng_write_u16 (out, defaults->back.color[c]);
  mng_write_end (out, start);
}

static void
write_defaults (const MngDefaults *defaults, GByteArray *out)
{
  if (defaults->back_color_info)
    mng_color_tags_write (&defaults->back_color_info->tags, out);
  if (defaults->has_back)
    mng_write_back (out, &defaults->back);
  else
    write_bkgd (defaults, out);
  mng_color_info_write_global (defaults->color_info, out);
  mng_write_phyg (out, &defaults->aspect);
  if (defaults->draft)
    mng_write_empty (out, MNG_drFT);
}

void
mng_scene_write_prologue (const MngScene *scene, GByteArray *out)
{
  write_defaults (&scene->saved, out);
  write_fram (
      out, scene->saved.mode, MNG_CHANGE_DEFAULT, &scene->saved.subframe);
  mng_write_empty (out, MNG_SAVE);
}

void
mng_scene_write_state (const MngScene *scene, GByteArray *out)
{
  const MngAttributes *object0 = &scene->object0.attrs;
  MngDefi defi = mng_defi_full (
      0, object0->visible, FALSE, object0->x, object0->y, object0->clip);

  if (scene->is_saved)
    mng_write_empty (out, MNG_SEEK);
  if (!mng_rect_equal (scene->frame, scene->header_frame))
    mng_write_cvas (out,
        &(MngCvas){ TRUE, (guint32) scene->frame.right,
            (guint32) scene->frame.bottom });
  write_defaults (&scene->defaults, out);
  mng_write_defi (out, &defi);
  if (mng_magn_is_active (&scene->object0_magn))
    mng_write_magn (out, &scene->object0_magn);
  /* An empty subframe in mode 1 makes no layer. */
  write_fram (out, 1, MNG_CHANGE_DEFAULT, &scene->defaults.subframe);
  write_fram (out, scene->defaults.mode, MNG_CHANGE_ONCE, &scene->subframe);
}
