/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scene/state.h"

#include <string.h>

#include "chunk/writer.h"
#include "scene/private.h"

static void
release (MngColorInfo *color_info)
{
  if (color_info)
    g_atomic_rc_box_release_full (
        color_info, (GDestroyNotify) mng_color_info_clear);
}

void
mng_globals_clear (MngGlobals *globals)
{
  release (globals->color_info);
  release (globals->back_color_info);
  *globals = (MngGlobals){ 0 };
}

void
mng_globals_assign (MngGlobals *globals, const MngGlobals *from)
{
  MngGlobals copy = *from;

  if (copy.color_info)
    g_atomic_rc_box_acquire (copy.color_info);
  if (copy.back_color_info)
    g_atomic_rc_box_acquire (copy.back_color_info);
  mng_globals_clear (globals);
  *globals = copy;
}

void
mng_scene_get_globals (const MngScene *scene, MngGlobals *globals)
{
  const MngDefaults *defaults = &scene->defaults;

  mng_globals_assign (globals,
      &(MngGlobals){ defaults->color_info, defaults->back_color_info,
          defaults->back, defaults->has_back, defaults->aspect });
}

/* NULL stands for the state at the start of a file. */
static const MngColorTags *
get_tags (const MngColorInfo *color_info)
{
  static const MngColorTags none;

  return color_info ? &color_info->tags : &none;
}

static void
write_tags (const MngColorTags *from, const MngColorTags *to, GByteArray *out)
{
  if (mng_color_tags_equal (from, to))
    return;
  /* sRGB cancels the other three. */
  if (to->srgb) {
    mng_write_srgb (out);
    return;
  }
  if (from->srgb)
    mng_write_empty (out, MNG_sRGB);
  if (to->gamma)
    mng_write_gama (out, to->gamma);
  else if (from->gamma)
    mng_write_empty (out, MNG_gAMA);
  if (to->has_chromaticities)
    mng_write_chrm (out, to->chromaticities);
  else if (from->has_chromaticities)
    mng_write_empty (out, MNG_cHRM);
  if (to->profile)
    mng_write_chunk (out, MNG_iCCP, g_bytes_get_data (to->profile, NULL),
        g_bytes_get_size (to->profile));
  else if (from->profile)
    mng_write_empty (out, MNG_iCCP);
}

/* The data of PLTE and tRNS. */
typedef struct
{
  gsize n_colors, n_alphas;
  guint8 colors[3 * 256], alphas[256];
} Palette;

static void
read_palette (const MngColorInfo *color_info, Palette *palette)
{
  *palette = (Palette){ .n_colors = color_info ? color_info->n_colors : 0 };
  for (gsize i = 0; color_info && i < palette->n_colors; i++) {
    memcpy (palette->colors + 3 * i, color_info->palette[i], 3);
    if ((palette->alphas[i] = color_info->palette[i][3]) != G_MAXUINT8)
      palette->n_alphas = i + 1;
  }
}

static void
write_palette (
    const MngColorInfo *from, const MngColorInfo *to, GByteArray *out)
{
  Palette before, after;

  if (from == to)
    return;
  read_palette (from, &before);
  read_palette (to, &after);
  if (memcmp (&before, &after, sizeof before) == 0)
    return;
  if (after.n_alphas == 0 && before.n_alphas > 0)
    mng_write_empty (out, MNG_tRNS);
  /* An empty PLTE would cancel the palette, but libmng refuses it. No image
   * asks for one that is left standing. */
  if (after.n_colors > 0)
    mng_write_chunk (out, MNG_PLTE, after.colors, 3 * after.n_colors);
  if (after.n_alphas > 0)
    mng_write_chunk (out, MNG_tRNS, after.alphas, after.n_alphas);
}

static gboolean
backs_are_equal (const MngGlobals *a, const MngGlobals *b)
{
  if (!a->back_color_info || !b->back_color_info)
    return a->back_color_info == b->back_color_info;
  return a->has_back == b->has_back &&
      memcmp (a->back.color, b->back.color, sizeof a->back.color) == 0 &&
      a->back.color_mandatory == b->back.color_mandatory &&
      a->back.image_mandatory == b->back.image_mandatory &&
      a->back.image_id == b->back.image_id && a->back.tiled == b->back.tiled &&
      mng_color_tags_equal (
          &a->back_color_info->tags, &b->back_color_info->tags);
}

static void
write_back (const MngGlobals *globals, GByteArray *out)
{
  guint start;

  if (globals->has_back) {
    mng_write_back (out, &globals->back);
    return;
  }
  start = mng_write_begin (out, MNG_bKGD);
  for (guint c = 0; c < 3; c++)
    mng_write_u16 (out, globals->back.color[c]);
  mng_write_end (out, start);
}

void
mng_globals_write_change (
    MngGlobals *written, const MngGlobals *wanted, GByteArray *out)
{
  const MngColorTags *tags = get_tags (written->color_info);
  MngGlobals next = *wanted;

  /* An empty bKGD would cancel that chunk, but libmng refuses it. */
  if (written->back_color_info && !next.back_color_info) {
    next.back_color_info = written->back_color_info;
    next.back = (MngBack){ 0 };
  }
  next.has_back |= written->has_back;
  /* A background is in the colour space that precedes it. */
  if (!backs_are_equal (written, &next)) {
    write_tags (tags, get_tags (next.back_color_info), out);
    tags = get_tags (next.back_color_info);
    write_back (&next, out);
  }
  write_tags (tags, get_tags (next.color_info), out);
  write_palette (written->color_info, next.color_info, out);
  if ((guint64) written->aspect.num * next.aspect.den !=
      (guint64) written->aspect.den * next.aspect.num)
    mng_write_phyg (out, &next.aspect);
  mng_globals_assign (written, &next);
}

MngDestination
mng_scene_get_destination (const MngScene *scene)
{
  const MngAttributes *attrs = &scene->object0.attrs;

  return (MngDestination){ scene->current_id, attrs->visible, attrs->x,
    attrs->y, attrs->clip, scene->object0_magn };
}

static gboolean
axes_are_equal (const MngMagnAxis *a, const MngMagnAxis *b)
{
  return a->method == b->method &&
      (a->method == MNG_MAGN_NONE ||
          (a->first == b->first && a->inner == b->inner && a->last == b->last));
}

void
mng_destination_write_change (MngDestination *written,
    const MngDestination *wanted, MngRect frame, GByteArray *out)
{
  MngDefi defi = mng_defi_full (
      0, wanted->visible, FALSE, wanted->x, wanted->y, wanted->clip);

  if (wanted->id != 0) {
    if (written->id != wanted->id)
      mng_write_defi (out, &(MngDefi){ .id = wanted->id });
    written->id = wanted->id;
    return;
  }
  /* Decoders differ on what an omitted clip means, unless it has always been
   * the default. */
  defi.has_clip = !mng_rect_equal (wanted->clip, frame) ||
      !mng_rect_equal (written->clip, frame);
  if (written->id != 0 || written->visible != wanted->visible ||
      written->x != wanted->x || written->y != wanted->y ||
      !mng_rect_equal (written->clip, wanted->clip))
    mng_write_defi (out, &defi);
  if (!axes_are_equal (&written->magn.x, &wanted->magn.x) ||
      !axes_are_equal (&written->magn.y, &wanted->magn.y)) {
    if (mng_magn_is_active (&wanted->magn))
      mng_write_magn (out, &wanted->magn);
    else
      mng_write_empty (out, MNG_MAGN);
  }
  *written = *wanted;
}

void
mng_scene_get_target (const MngScene *scene, gint32 *x, gint32 *y)
{
  *x = scene->target_x;
  *y = scene->target_y;
}

guint16
mng_scene_get_back_image (const MngScene *scene)
{
  return scene->defaults.has_back ? scene->defaults.back.image_id : 0;
}

gboolean
mng_scene_is_visible (const MngScene *scene, guint16 id)
{
  const MngObject *object = mng_objects_find (&scene->objects, id);

  return object && object->attrs.visible;
}

guint
mng_scene_get_color_type (const MngScene *scene, guint16 id)
{
  const MngObject *object = mng_objects_find (&scene->objects, id);

  return object && object->slot
      ? mng_scene_buffer (scene, object)->lineage.format.color_type
      : 0;
}

guint16
mng_scene_find_frozen (const MngScene *scene, MngRange range)
{
  MngObjectIter iter = mng_objects_iterate (
      &scene->objects, (MngRange){ range.last, range.first }, MNG_OBJECTS_ALL);

  for (const MngObject *object;
       scene->n_frozen > 0 && (object = mng_object_iter_next (&iter));) {
    if (object->frozen)
      return object->id;
  }
  return 0;
}

void
mng_scene_write_frozen_attributes (const MngScene *scene, GByteArray *out)
{
  MngObjectIter iter =
      mng_objects_iterate (&scene->objects, MNG_ALL_IDS, MNG_OBJECTS_CHANGED);

  for (const MngObject *object; (object = mng_object_iter_next (&iter));) {
    const MngAttributes *now = &object->attrs, *saved = &object->saved;
    MngRange range = { object->id, object->id };

    if (now->x != saved->x || now->y != saved->y)
      mng_write_place (out, MNG_MOVE,
          &(MngPlace){ range, FALSE, mng_rect_at (saved->x, saved->y, 0, 0) });
    if (!mng_rect_equal (now->clip, saved->clip))
      mng_write_place (out, MNG_CLIP, &(MngPlace){ range, FALSE, saved->clip });
    if (now->visible != saved->visible)
      mng_write_show (out,
          &(MngShow){ range, saved->visible ? MNG_SHOW_MARK : MNG_SHOW_HIDE });
  }
}

void
mng_scene_write_discards (const MngScene *scene, GByteArray *out)
{
  MngObjectIter iter = mng_objects_iterate (
      &scene->objects, MNG_ALL_IDS, MNG_OBJECTS_DISCARDABLE);
  guint start;

  if (!mng_objects_have (&scene->objects, MNG_OBJECTS_DISCARDABLE))
    return;
  start = mng_write_begin (out, MNG_DISC);
  for (const MngObject *object; (object = mng_object_iter_next (&iter));)
    mng_write_u16 (out, object->id);
  mng_write_end (out, start);
}
