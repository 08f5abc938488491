/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chunk/fields.h"

#include <string.h>

#define PAST_HEAD 11
#define PAST_SOURCE 30

static MngRect
read_rect (const guint8 *p)
{
  return (MngRect){ mng_read_s32 (p), mng_read_s32 (p + 4),
    mng_read_s32 (p + 8), mng_read_s32 (p + 12) };
}

static MngRange
read_range (const guint8 *p)
{
  return (MngRange){ mng_read_u16 (p), mng_read_u16 (p + 2) };
}

static MngSignals
read_signals (const guint8 *p, const guint8 *end)
{
  MngSignals signals = { .count = (guint32) (end - p) / 4 };

  for (gsize i = 0; i < MIN (signals.count, MNG_MAX_SIGNALS); i++)
    signals.numbers[i] = mng_read_u32 (p + 4 * i);
  return signals;
}

gboolean
mng_parse_mhdr (const MngChunk *chunk, MngMhdr *mhdr)
{
  const guint8 *p = chunk->data;

  if (chunk->length != MNG_MHDR_LENGTH)
    return FALSE;
  *mhdr = (MngMhdr){ mng_read_u32 (p), mng_read_u32 (p + 4),
    mng_read_u32 (p + 8), mng_read_u32 (p + 24) };
  return TRUE;
}

gboolean
mng_parse_loop (const MngChunk *chunk, MngLoop *loop)
{
  if (chunk->length < 5)
    return FALSE;
  *loop = (MngLoop){ .level = chunk->data[0],
    .count = mng_read_u32 (chunk->data + 1),
    .min = 1,
    .max = MNG_INFINITY };
  /* The conditions from 4 on are the same, but cacheable. */
  if (chunk->length >= 6)
    loop->condition = chunk->data[5] % 4;
  if (chunk->length < 10 || loop->condition == MNG_CONDITION_DETERMINISTIC)
    return TRUE;
  loop->min = mng_read_u32 (chunk->data + 6);
  if (chunk->length < 14)
    return TRUE;
  loop->max = mng_read_u32 (chunk->data + 10);
  loop->signals = read_signals (chunk->data + 14, chunk->data + chunk->length);
  return TRUE;
}

gboolean
mng_parse_term (const MngChunk *chunk, MngTerm *term)
{
  const guint8 *p = chunk->data;

  if ((chunk->length != 1 && chunk->length != 10) || p[0] > 3)
    return FALSE;
  if (p[0] < 3)
    *term = (MngTerm){ .action = p[0], .count = 1 };
  else if (chunk->length == 10 && p[1] < 3)
    *term = (MngTerm){ TRUE, p[1], mng_read_u32 (p + 2),
      MAX (mng_read_u32 (p + 6), 1) };
  else
    return FALSE;
  return TRUE;
}

gboolean
mng_parse_fram (const MngChunk *chunk, MngFram *fram)
{
  const guint8 *end = chunk->data + chunk->length, *p;

  *fram = (MngFram){ 0 };
  if (chunk->length == 0)
    return TRUE;
  if ((fram->mode = chunk->data[0]) > 4)
    return FALSE;
  p = memchr (chunk->data + 1, 0, chunk->length - 1);
  if (!p || ++p == end)
    return TRUE;

  if (end - p < 4 || p[0] > MNG_CHANGE_DEFAULT || p[2] > MNG_CHANGE_DEFAULT)
    return FALSE;
  fram->change_delay = p[0];
  /* Each termination condition has two values: once, and as the default. */
  if (p[1] != 0)
    fram->change_timeout = p[1] % 2 ? MNG_CHANGE_ONCE : MNG_CHANGE_DEFAULT;
  if (p[1] != 0 && p[1] <= 8)
    fram->condition = (p[1] - 1) / 2;
  fram->change_clip = p[2];
  if (p[3] <= MNG_CHANGE_DEFAULT)
    fram->change_signals = p[3];
  p += 4;
  if (end - p < (fram->change_delay ? 4 : 0) + (fram->change_timeout ? 4 : 0) +
          (fram->change_clip ? 17 : 0))
    return FALSE;

  if (fram->change_delay) {
    fram->delay = mng_read_u32 (p);
    p += 4;
  }
  if (fram->change_timeout) {
    fram->timeout = mng_read_u32 (p);
    p += 4;
  }
  if (fram->change_clip) {
    fram->relative = p[0] != 0;
    fram->clip = read_rect (p + 1);
    p += 17;
  }
  if (fram->change_signals)
    fram->signals = read_signals (p, end);
  return TRUE;
}

gboolean
mng_parse_back (const MngChunk *chunk, MngBack *back)
{
  const guint8 *p = chunk->data;
  guint32 n = chunk->length;

  if (n < 6 || n == 8 || n > 10)
    return FALSE;
  *back = (MngBack){
    .color = { mng_read_u16 (p), mng_read_u16 (p + 2), mng_read_u16 (p + 4) },
    .color_mandatory = n >= 7 && (p[6] & 1),
    .image_mandatory = n >= 7 && (p[6] & 2),
    .image_id = n >= 9 ? mng_read_u16 (p + 7) : 0,
    .tiled = n == 10 && p[9],
  };
  return TRUE;
}

gboolean
mng_parse_defi (const MngChunk *chunk, MngDefi *defi)
{
  const guint8 *p = chunk->data;
  guint32 n = chunk->length;

  if ((n < 2 || n > 4) && n != 12 && n != 28)
    return FALSE;
  *defi = (MngDefi){
    .id = mng_read_u16 (p),
    .has_visible = n >= 3,
    .has_concrete = n >= 4,
    .has_location = n >= 12,
    .has_clip = n == 28,
    .visible = n >= 3 && p[2] == 0,
    .concrete = n >= 4 && p[3] == 1,
  };
  if (defi->has_location) {
    defi->x = mng_read_s32 (p + 4);
    defi->y = mng_read_s32 (p + 8);
  }
  if (defi->has_clip)
    defi->clip = read_rect (p + 12);
  return TRUE;
}

gboolean
mng_parse_clon (const MngChunk *chunk, MngClon *clon)
{
  const guint8 *p = chunk->data;
  guint32 n = chunk->length;

  if ((n < 4 || n > 7) && n != 16)
    return FALSE;
  *clon = (MngClon){
    .source = mng_read_u16 (p),
    .id = mng_read_u16 (p + 2),
    .type = n >= 5 ? p[4] : MNG_CLONE_FULL,
    .has_visible = n >= 6,
    .visible = n >= 6 && p[5] == 0,
    /* Only a full clone has a buffer of its own to be abstract. */
    .abstract = n >= 7 && p[6] == 1 && p[4] == MNG_CLONE_FULL,
    .relative = n < 16 || p[7] != 0,
    .x = n == 16 ? mng_read_s32 (p + 8) : 0,
    .y = n == 16 ? mng_read_s32 (p + 12) : 0,
  };
  return clon->source != 0 && clon->id != 0 && clon->type <= MNG_CLONE_RENUMBER;
}

gboolean
mng_parse_place (const MngChunk *chunk, MngPlace *place)
{
  const guint8 *p = chunk->data;

  if (chunk->length != (chunk->type == MNG_MOVE ? 13 : 21))
    return FALSE;
  *place = (MngPlace){ .range = read_range (p), .relative = p[4] != 0 };
  if (chunk->type == MNG_MOVE)
    place->rect =
        mng_rect_at (mng_read_s32 (p + 5), mng_read_s32 (p + 9), 0, 0);
  else
    place->rect = read_rect (p + 5);
  return place->range.first <= place->range.last;
}

gboolean
mng_parse_show (const MngChunk *chunk, MngShow *show)
{
  const guint8 *p = chunk->data;

  switch (chunk->length) {
    case 0:
      *show = (MngShow){ { 1, G_MAXUINT16 }, MNG_SHOW_DISPLAY_VISIBLE };
      return TRUE;
    case 2:
      *show =
          (MngShow){ { mng_read_u16 (p), mng_read_u16 (p) }, MNG_SHOW_DISPLAY };
      return TRUE;
    case 4:
    case 5:
      *show = (MngShow){ read_range (p),
        chunk->length == 5 ? p[4] : MNG_SHOW_DISPLAY };
      return show->mode <= MNG_SHOW_CYCLE;
    default:
      return FALSE;
  }
}

/* Early libmng wrote the two methods as 16-bit fields. Both layouts can have 18
 * bytes; then the early one is assumed if it gives a valid method and factors
 * below 256. */
static gboolean
magn_is_early (const MngChunk *chunk)
{
  if (chunk->length != 18)
    return chunk->length >= 6 && chunk->length % 2 == 0;
  for (guint at = 4; at < 18; at += 2) {
    if (chunk->data[at] != 0)
      return FALSE;
  }
  return chunk->data[5] <= MNG_MAGN_INTERPOLATE_ALPHA;
}

/* Takes the next field if the chunk has it. */
static guint16
take_field (const MngChunk *chunk, guint *at, guint size, guint16 otherwise)
{
  const guint8 *p = chunk->data + *at;

  if (*at + size > chunk->length)
    return otherwise;
  *at += size;
  return size == 1 ? *p : mng_read_u16 (p);
}

static guint16
take_factor (const MngChunk *chunk, guint *at, guint16 otherwise)
{
  guint16 factor = take_field (chunk, at, 2, otherwise);

  return MAX (factor, 1);
}

gboolean
mng_parse_magn (const MngChunk *chunk, MngMagn *magn)
{
  guint method_size = magn_is_early (chunk) ? 2 : 1, at = 0;
  guint16 x_method, y_method;

  if (chunk->length == 1 || chunk->length == 3)
    return FALSE;
  magn->range.first = take_field (chunk, &at, 2, 0);
  magn->range.last = take_field (chunk, &at, 2, magn->range.first);
  x_method = take_field (chunk, &at, method_size, MNG_MAGN_NONE);
  magn->x.inner = take_factor (chunk, &at, 1);
  magn->y.inner = take_factor (chunk, &at, magn->x.inner);
  magn->x.first = take_factor (chunk, &at, magn->x.inner);
  magn->x.last = take_factor (chunk, &at, magn->x.inner);
  magn->y.first = take_factor (chunk, &at, magn->y.inner);
  magn->y.last = take_factor (chunk, &at, magn->y.inner);
  y_method = take_field (chunk, &at, method_size, x_method);
  magn->x.method = (guint8) x_method;
  magn->y.method = (guint8) y_method;
  return at == chunk->length && magn->range.first <= magn->range.last &&
      MAX (x_method, y_method) <= MNG_MAGN_INTERPOLATE_ALPHA;
}

gboolean
mng_parse_past (const MngChunk *chunk, MngPast *past)
{
  const guint8 *p = chunk->data;

  if (chunk->length <= PAST_HEAD ||
      (chunk->length - PAST_HEAD) % PAST_SOURCE != 0)
    return FALSE;
  *past = (MngPast){ mng_read_u16 (p), p[2], mng_read_s32 (p + 3),
    mng_read_s32 (p + 7), (chunk->length - PAST_HEAD) / PAST_SOURCE };
  for (gsize at = PAST_HEAD; at < chunk->length; at += PAST_SOURCE) {
    if (p[at + 2] > MNG_COMPOSE_UNDER || p[at + 3] > 8 || p[at + 3] % 2)
      return FALSE;
  }
  return past->target <= MNG_TARGET_FROM_PREVIOUS;
}

guint16
mng_parse_past_source (
    const MngChunk *chunk, guint n, gint32 x, gint32 y, MngPlacement *placement)
{
  const guint8 *p = chunk->data + PAST_HEAD + (gsize) n * PAST_SOURCE;

  *placement = (MngPlacement){
    .mode = p[2],
    .flip_x = p[3] == 2 || p[3] == 4,
    .flip_y = p[3] == 2 || p[3] == 6,
    .tiled = p[3] == 8,
    .x = mng_coord_add (mng_read_s32 (p + 5), p[4] ? x : 0),
    .y = mng_coord_add (mng_read_s32 (p + 9), p[4] ? y : 0),
    .clip = mng_rect_move (read_rect (p + 14), p[13] ? x : 0, p[13] ? y : 0),
  };
  return mng_read_u16 (p);
}

/* An empty pHYg restores square pixels. */
gboolean
mng_parse_phyg (const MngChunk *chunk, MngAspect *aspect)
{
  if (chunk->length != 0 && chunk->length != 9)
    return FALSE;
  *aspect = chunk->length == 0 ? (MngAspect){ 1, 1 }
                               : (MngAspect){ mng_read_u32 (chunk->data + 4),
                                   mng_read_u32 (chunk->data) };
  return MIN (aspect->num, aspect->den) > 0 &&
      MAX (aspect->num, aspect->den) <= G_MAXINT32;
}

gboolean
mng_parse_cvas (const MngChunk *chunk, MngCvas *cvas)
{
  *cvas = (MngCvas){ .resizes = chunk->length == 8 };
  if (!cvas->resizes)
    return chunk->length == 0;
  cvas->width = mng_read_u32 (chunk->data);
  cvas->height = mng_read_u32 (chunk->data + 4);
  return cvas->width > 0 && cvas->height > 0;
}
