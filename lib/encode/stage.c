/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/stage.h"

#include "chunk/writer.h"

#define MODE_OVER 1
#define MODE_CLEAR 3

/* The bits of the simplicity profile (MNG-LC 4.1.1). Later frames are not known
 * yet, so it admits all that the settings allow, and any transparency. */
enum
{
  PROFILE_VLC = 0x1c9,
  PROFILE_SIMPLE = 0x2,
  PROFILE_JNG = 0x10,
  PROFILE_OBJECTS_AND_DELTAS = 0x224,
};

static guint32
get_profile (const MngEncodeSettings *settings)
{
  guint32 profile = PROFILE_VLC;

  if (settings->profile != MNG_ENCODE_VLC)
    profile |= PROFILE_SIMPLE;
  if (settings->quality < MNG_LOSSLESS)
    profile |= PROFILE_JNG;
  else if (settings->profile == MNG_ENCODE_FULL)
    profile |= PROFILE_OBJECTS_AND_DELTAS;
  return profile;
}

void
mng_stage_open (MngStage *stage, GByteArray *out, MngSize size,
    guint32 tick_rate, const MngEncodeSettings *settings)
{
  const MngRect canvas = mng_rect_at (0, 0, size.width, size.height);

  *stage = (MngStage){ .canvas = canvas,
    .mode = MODE_OVER,
    .delay = 1,
    .clip = canvas,
    .knows_framing = TRUE,
    .knows_place = TRUE };
  mng_write_mhdr (out,
      &(MngMhdr){ .width = size.width,
          .height = size.height,
          .ticks_per_second = tick_rate,
          .profile = get_profile (settings) });
  if (settings->aspect.num != settings->aspect.den)
    mng_write_phyg (out, &settings->aspect);
  mng_write_empty (out, MNG_SAVE);
  mng_write_empty (out, MNG_SEEK);
}

/* Some players reset their state at SEEK and some do not, so what has been
 * changed is stated again. */
void
mng_stage_seek (MngStage *stage, GByteArray *out)
{
  mng_write_empty (out, MNG_SEEK);
  stage->has_object = FALSE;
  stage->knows_framing &= stage->mode == MODE_OVER && stage->delay == 1 &&
      mng_rect_equal (stage->clip, stage->canvas);
  stage->knows_place &= stage->x == 0 && stage->y == 0;
}

MngRect
mng_variant_get_clip (const MngVariant *variant, MngLayerKind kind)
{
  if (kind == MNG_LAYER_STRIP || kind == MNG_LAYER_SLIDE)
    return variant->image.rows.rect;
  return mng_rect_is_empty (variant->cleared)
      ? mng_pixels_get_rect (variant->image.rows.pictures)
      : variant->cleared;
}

/* Changes are defaults, since players differ on how long others last. */
static void
set_framing (
    MngStage *stage, GByteArray *out, guint8 mode, MngRect clip, guint32 delay)
{
  MngFram fram = { .mode = mode, .delay = delay, .clip = clip };

  if (!stage->knows_framing || !mng_rect_equal (clip, stage->clip))
    fram.change_clip = MNG_CHANGE_DEFAULT;
  if (!stage->knows_framing || delay != stage->delay)
    fram.change_delay = MNG_CHANGE_DEFAULT;
  if (fram.change_clip || fram.change_delay || mode != stage->mode)
    mng_write_fram (out, &fram);
  stage->mode = mode;
  stage->delay = delay;
  stage->clip = clip;
  stage->knows_framing = TRUE;
}

static void
define (GByteArray *out, guint16 id, gboolean concrete, MngRect at)
{
  MngDefi defi = mng_defi_full (id, TRUE, concrete, at.left, at.top, at);

  defi.has_clip = FALSE;
  mng_write_defi (out, &defi);
}

static void
slide (GByteArray *out, const MngRows *rows)
{
  const MngRect rect = rows->rect;
  MngPlace move = { .range = { MNG_STAGE_OBJECT, MNG_STAGE_OBJECT },
    .relative = TRUE };
  guint start;

  if (rows->is_stacked)
    move.rect.top = rect.top - rect.bottom;
  else
    move.rect.left = rect.left - rect.right;
  mng_write_place (out, MNG_MOVE, &move);
  start = mng_write_begin (out, MNG_SHOW);
  mng_write_u16 (out, MNG_STAGE_OBJECT);
  mng_write_end (out, start);
}

void
mng_stage_place (MngStage *stage, GByteArray *out, MngLayerKind kind,
    const MngVariant *variant, guint32 delay)
{
  const MngRect rect = variant->image.rows.rect;

  set_framing (stage, out,
      mng_rect_is_empty (variant->cleared) ? MODE_OVER : MODE_CLEAR,
      mng_variant_get_clip (variant, kind), delay);
  /* libmng would read new deltas at the depth of the object that had the id. */
  if (stage->has_object && kind != MNG_LAYER_SLIDE && kind != MNG_LAYER_DELTA)
    mng_write_disc (out, MNG_STAGE_OBJECT);
  stage->has_object = kind != MNG_LAYER_PATCH;
  if (kind == MNG_LAYER_SLIDE) {
    slide (out, &variant->image.rows);
  } else if (kind == MNG_LAYER_OBJECT || kind == MNG_LAYER_STRIP) {
    define (out, MNG_STAGE_OBJECT, kind == MNG_LAYER_OBJECT, rect);
    stage->knows_place = FALSE;
  } else if (kind == MNG_LAYER_PATCH) {
    if (!stage->knows_place || rect.left != stage->x || rect.top != stage->y)
      define (out, 0, FALSE, rect);
    stage->x = rect.left;
    stage->y = rect.top;
    stage->knows_place = TRUE;
  }
}
