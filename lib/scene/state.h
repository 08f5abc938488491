/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The settings of a scene as a value, and the chunks that lead from one such
 * value to another. A writer uses them to say only what has changed. */
#pragma once

#include "scene/scene.h"

/* What top-level chunks have set for all images and backgrounds. */
typedef struct
{
  MngColorInfo *color_info; /* a reference; immutable */
  MngColorInfo *back_color_info; /* the same; NULL without BACK and bKGD */
  MngBack back;
  gboolean has_back; /* if not, the colour is that of a bKGD */
  MngAspect aspect;
} MngGlobals;

/* Where the next whole image goes. */
typedef struct
{
  guint16 id;
  /* The rest is of object 0. */
  gboolean visible;
  gint32 x, y;
  MngRect clip;
  MngMagn magn;
} MngDestination;

/* @globals is zeroed or holds a value, which is released. */
void mng_scene_get_globals (const MngScene *scene, MngGlobals *globals);
void mng_globals_assign (MngGlobals *globals, const MngGlobals *from);
void mng_globals_clear (MngGlobals *globals);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (MngGlobals, mng_globals_clear)

/* Writes what differs, and updates @written. No chunk cancels a BACK, so an
 * advisory black one stands in for none. */
void mng_globals_write_change (
    MngGlobals *written, const MngGlobals *wanted, GByteArray *out);

static inline MngDestination
mng_destination_default (MngRect frame)
{
  return (MngDestination){ .visible = TRUE, .clip = frame };
}

MngDestination mng_scene_get_destination (const MngScene *scene);
/* The same for a destination. Object 0 is left alone unless it is wanted. */
void mng_destination_write_change (MngDestination *written,
    const MngDestination *wanted, MngRect frame, GByteArray *out);

/* That of the last PAST. */
void mng_scene_get_target (const MngScene *scene, gint32 *x, gint32 *y);
/* The object that BACK names, or 0. */
guint16 mng_scene_get_back_image (const MngScene *scene);
gboolean mng_scene_is_visible (const MngScene *scene, guint16 id);
/* That of the object's image; 0 if it has none. */
guint mng_scene_get_color_type (const MngScene *scene, guint16 id);
/* The highest id of a frozen object in @range, or 0. */
guint16 mng_scene_find_frozen (const MngScene *scene, MngRange range);
/* Writes the chunks that give frozen objects their saved attributes back. */
void mng_scene_write_frozen_attributes (const MngScene *scene, GByteArray *out);
/* Writes a DISC that lists the objects which a SEEK discards, if there are any.
 */
void mng_scene_write_discards (const MngScene *scene, GByteArray *out);
