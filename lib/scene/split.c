/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes a SHOW or a MAGN apart, so that no chunk spans two frames. */

#include "chunk/writer.h"
#include "scene/private.h"

/* Returns the first object in the range that makes a layer, if at least two do.
 * Otherwise the chunk need not be split, and it returns NULL. */
static const MngObject *
find_cut (MngScene *scene, const MngSplit *split)
{
  gboolean is_magn = split->type == MNG_MAGN;
  MngObjectIter iter = mng_objects_iterate (&scene->objects, split->show.range,
      is_magn ? MNG_OBJECTS_DISCARDABLE
              : mng_show_mode_get_displayed (split->show.mode));
  const MngObject *first = NULL;

  for (const MngObject *object; (object = mng_scene_visit (scene, &iter));) {
    if (is_magn &&
        !(mng_scene_can_magnify (scene, object) && object->attrs.visible &&
            mng_scene_is_viewable (scene, object)))
      continue;
    if (first)
      return first;
    first = object;
  }
  return NULL;
}

gboolean
mng_scene_split (MngScene *scene, const MngChunk *chunk, MngSplit *split)
{
  return mng_scene_layers_may_be_frames (scene) &&
      mng_scene_split_layers (scene, chunk, split);
}

gboolean
mng_scene_split_layers (MngScene *scene, const MngChunk *chunk, MngSplit *split)
{
  MngSplit found = { .type = chunk->type, .since = scene->changes };

  if (chunk->type == MNG_MAGN && mng_parse_magn (chunk, &found.magn) &&
      mng_magn_is_active (&found.magn))
    found.show = (MngShow){ found.magn.range, MNG_SHOW_DISPLAY_VISIBLE };
  else if (chunk->type != MNG_SHOW || !mng_parse_show (chunk, &found.show) ||
      found.show.mode >= MNG_SHOW_CYCLE_DISPLAY)
    return FALSE;
  if (!find_cut (scene, &found) || !mng_chunk_is_intact (chunk))
    return FALSE;
  *split = found;
  return TRUE;
}

/* Shrinks the range to the ids after @id. */
static void
advance (MngSplit *split, guint16 id)
{
  MngRange *range = &split->show.range;

  if (id == range->last)
    split->type = 0;
  else
    range->first = (guint16) (id < range->last ? id + 1 : id - 1);
}

static gboolean
next_magn (MngScene *scene, MngSplit *split, GByteArray *out)
{
  MngObjectIter iter = mng_objects_iterate (
      &scene->objects, split->show.range, MNG_OBJECTS_DISCARDABLE);
  const MngObject *object = &scene->object0;

  if (split->show.range.first != 0) {
    do {
      object = mng_scene_visit (scene, &iter);
    } while (object && !mng_scene_can_magnify (scene, object));
  }
  if (!object) {
    split->type = 0;
    return FALSE;
  }
  split->magn.range = (MngRange){ object->id, object->id };
  if (object->id != 0 &&
      mng_scene_buffer (scene, object)->magnified > split->since)
    mng_write_show (
        out, &(MngShow){ split->magn.range, MNG_SHOW_DISPLAY_VISIBLE });
  else
    mng_write_magn (out, &split->magn);
  advance (split, object->id);
  return TRUE;
}

gboolean
mng_scene_split_next (MngScene *scene, MngSplit *split, GByteArray *out)
{
  const MngObject *cut;
  guint16 last;

  if (split->type != MNG_SHOW)
    return split->type == MNG_MAGN && next_magn (scene, split, out);
  cut = find_cut (scene, split);
  last = cut ? cut->id : split->show.range.last;
  mng_write_show (
      out, &(MngShow){ { split->show.range.first, last }, split->show.mode });
  advance (split, last);
  return TRUE;
}
