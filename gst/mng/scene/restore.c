/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes a scene's state as chunks, for a decoder that starts in mid-file. */

#include "chunk/writer.h"
#include "scene/private.h"

gboolean
mng_scene_is_restorable (const MngScene *scene)
{
  const MngAttributes *zero = &scene->zero.now;

  return (guint) g_tree_nnodes (scene->objects.tree) == scene->n_frozen &&
      !scene->frozen_changed && scene->current_id == 0 &&
      !(scene->target_x | scene->target_y | zero->target_x | zero->target_y);
}

static void
write_fram (
    GByteArray *out, guint mode, MngChange change, const MngSubframe *subframe)
{
  mng_write_fields (out, MNG_FRAM, "bbbbbbwbr", mode, 0, change, 0, change, 0,
      subframe->delay, 0, subframe->clip);
}

static void
write_back (const MngDefaults *defaults, GByteArray *out)
{
  const MngBack *back = &defaults->back;

  mng_color_tags_write (&defaults->back_color_info->tags, out);
  mng_write_fields (out, MNG_BACK, back->image_id ? "hhhbhb" : "hhhb",
      back->color[0], back->color[1], back->color[2],
      (back->color_mandatory ? 1 : 0) | (back->image_mandatory ? 2 : 0),
      back->image_id, back->tiled);
}

static void
write_color_infos (const MngDefaults *defaults, GByteArray *out)
{
  if (defaults->back_color_info)
    write_back (defaults, out);
  mng_color_info_write_global (defaults->color_info, out);
  mng_write_fields (
      out, MNG_pHYg, "wwb", defaults->aspect_den, defaults->aspect_num, 0);
}

void
mng_scene_write_prologue (const MngScene *scene, GByteArray *out)
{
  write_color_infos (&scene->saved, out);
  write_fram (
      out, scene->saved.mode, MNG_CHANGE_DEFAULT, &scene->saved.subframe);
  mng_write_fields (out, MNG_SAVE, "");
}

void
mng_scene_write_state (const MngScene *scene, GByteArray *out)
{
  const MngAttributes *zero = &scene->zero.now;

  if (scene->is_saved)
    mng_write_fields (out, MNG_SEEK, "");
  write_color_infos (&scene->defaults, out);
  mng_write_fields (out, MNG_DEFI, "hbbwwr", 0, !zero->visible, 0, zero->x,
      zero->y, zero->clip);
  if (mng_magn_is_active (&scene->zero_magn))
    mng_write_magn (out, &scene->zero_magn);
  /* An empty subframe in mode 1 makes no layer. */
  write_fram (out, 1, MNG_CHANGE_DEFAULT, &scene->defaults.subframe);
  write_fram (out, scene->defaults.mode, MNG_CHANGE_ONCE, &scene->subframe);
}
