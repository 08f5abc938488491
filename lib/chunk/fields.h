/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The fields of MNG's control chunks. A parser returns FALSE if the length or
 * a value breaks the specification. The chunks must be loaded. */
#pragma once

#include "base/rect.h"
#include "chunk/chunk.h"

/* A count or a time that stands for infinity, as does any larger one. */
#define MNG_INFINITY 0x7fffffffu

#define MNG_MHDR_LENGTH 28

typedef struct
{
  guint32 width, height;
  guint32 ticks_per_second;
  guint32 profile;
} MngMhdr;

/* Who may end a frame or a loop. */
typedef enum
{
  MNG_CONDITION_DETERMINISTIC,
  MNG_CONDITION_DECODER,
  MNG_CONDITION_USER,
  MNG_CONDITION_SIGNAL,
} MngCondition;

#define MNG_MAX_SIGNALS 8

/* FRAM's sync ids, or LOOP's signal numbers. */
typedef struct
{
  guint32 count; /* may be more than are kept */
  guint32 numbers[MNG_MAX_SIGNALS];
} MngSignals;

typedef struct
{
  guint8 level;
  guint32 count;
  guint32 min, max; /* iterations; 1 and infinity unless it gives others */
  MngCondition condition;
  MngSignals signals;
} MngLoop;

typedef enum
{
  MNG_TERM_SHOW_LAST,
  MNG_TERM_BLANK,
  MNG_TERM_SHOW_FIRST,
} MngTermAction;

typedef struct
{
  gboolean repeats;
  MngTermAction action; /* after the last pass */
  guint32 delay;
  guint32 count;
} MngTerm;

typedef enum
{
  MNG_CHANGE_NO,
  MNG_CHANGE_ONCE,
  MNG_CHANGE_DEFAULT,
} MngChange;

typedef struct
{
  guint8 mode; /* 0: as before */
  MngChange change_delay, change_timeout, change_clip;
  guint32 delay, timeout;
  gboolean relative;
  MngRect clip;
  MngCondition condition; /* changes with the timeout */
  MngChange change_signals;
  MngSignals signals;
} MngFram;

typedef struct
{
  guint16 color[3];
  gboolean color_mandatory, image_mandatory;
  guint16 image_id;
  gboolean tiled;
} MngBack;

typedef struct
{
  guint16 id;
  gboolean has_visible, has_concrete, has_location, has_clip;
  gboolean visible, concrete;
  gint32 x, y;
  MngRect clip;
} MngDefi;

typedef enum
{
  MNG_CLONE_FULL,
  MNG_CLONE_PARTIAL,
  MNG_CLONE_RENUMBER,
} MngCloneType;

typedef struct
{
  guint16 source, id;
  MngCloneType type;
  gboolean has_visible, visible;
  gboolean abstract;
  gboolean relative;
  gint32 x, y;
} MngClon;

/* Object ids, both included. Only SHOW may run downward. */
typedef struct
{
  guint16 first, last;
} MngRange;

/* MOVE, which uses the left and top of @rect, and CLIP. */
typedef struct
{
  MngRange range;
  gboolean relative;
  MngRect rect;
} MngPlace;

typedef enum
{
  MNG_SHOW_DISPLAY,
  MNG_SHOW_HIDE,
  MNG_SHOW_DISPLAY_VISIBLE,
  MNG_SHOW_MARK,
  MNG_SHOW_TOGGLE_DISPLAY,
  MNG_SHOW_TOGGLE,
  MNG_SHOW_CYCLE_DISPLAY,
  MNG_SHOW_CYCLE,
} MngShowMode;

typedef struct
{
  MngRange range;
  MngShowMode mode;
} MngShow;

typedef enum
{
  MNG_MAGN_NONE,
  MNG_MAGN_REPEAT,
  MNG_MAGN_INTERPOLATE,
  MNG_MAGN_NEAREST,
  MNG_MAGN_INTERPOLATE_COLOR,
  MNG_MAGN_INTERPOLATE_ALPHA,
} MngMagnMethod;

typedef struct
{
  guint8 method;
  guint16 first, inner, last; /* factors */
} MngMagnAxis;

typedef struct
{
  MngRange range;
  MngMagnAxis x, y;
} MngMagn;

typedef enum
{
  MNG_TARGET_ABSOLUTE,
  MNG_TARGET_FROM_OBJECT,
  MNG_TARGET_FROM_PREVIOUS,
} MngTarget;

typedef struct
{
  guint16 id;
  MngTarget target;
  gint32 x, y;
  guint n_sources;
} MngPast;

typedef enum
{
  MNG_COMPOSE_OVER,
  MNG_COMPOSE_REPLACE,
  MNG_COMPOSE_UNDER,
} MngComposeMode;

/* How one picture is laid on another: a source of PAST, or a layer. */
typedef struct
{
  MngComposeMode mode;
  gboolean flip_x, flip_y, tiled;
  gint32 x, y;
  MngRect clip;
} MngPlacement;

/* pHYg: the width of a pixel over its height. */
typedef struct
{
  guint32 num, den;
} MngAspect;

/* cvAS is a private chunk from the demuxer to the decoder, for what MNG cannot
 * say. The next layer goes on a fresh background over the whole canvas. If it
 * resizes the canvas, the clipping boundaries become the new canvas too. The
 * demuxer drops any that it finds in a file. */
typedef struct
{
  gboolean resizes;
  guint32 width, height;
} MngCvas;

gboolean mng_parse_mhdr (const MngChunk *chunk, MngMhdr *mhdr);
gboolean mng_parse_loop (const MngChunk *chunk, MngLoop *loop);
gboolean mng_parse_term (const MngChunk *chunk, MngTerm *term);
gboolean mng_parse_fram (const MngChunk *chunk, MngFram *fram);
gboolean mng_parse_back (const MngChunk *chunk, MngBack *back);
gboolean mng_parse_defi (const MngChunk *chunk, MngDefi *defi);
gboolean mng_parse_clon (const MngChunk *chunk, MngClon *clon);
gboolean mng_parse_place (const MngChunk *chunk, MngPlace *place);
gboolean mng_parse_show (const MngChunk *chunk, MngShow *show);
gboolean mng_parse_magn (const MngChunk *chunk, MngMagn *magn);
gboolean mng_parse_past (const MngChunk *chunk, MngPast *past);
/* Source @n of a valid PAST whose target is @x, @y. Returns its object id. */
guint16 mng_parse_past_source (const MngChunk *chunk, guint n, gint32 x,
    gint32 y, MngPlacement *placement);

gboolean mng_parse_phyg (const MngChunk *chunk, MngAspect *aspect);
gboolean mng_parse_cvas (const MngChunk *chunk, MngCvas *cvas);

/* A DEFI with every field, which inherits nothing. */
static inline MngDefi
mng_defi_full (guint16 id, gboolean visible, gboolean concrete, gint32 x,
    gint32 y, MngRect clip)
{
  return (MngDefi){ .id = id,
    .has_visible = TRUE,
    .has_concrete = TRUE,
    .has_location = TRUE,
    .has_clip = TRUE,
    .visible = visible,
    .concrete = concrete,
    .x = x,
    .y = y,
    .clip = clip };
}

static inline gboolean
mng_magn_is_active (const MngMagn *magn)
{
  return magn->x.method != MNG_MAGN_NONE || magn->y.method != MNG_MAGN_NONE;
}
