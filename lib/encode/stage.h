/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes the control chunks that put a layer on the canvas. It follows the
 * state of a player, and writes only what changes. */
#pragma once

#include "encode/layer.h"

/* The id of the one object that is stored at a time. */
#define MNG_STAGE_OBJECT 1

typedef struct
{
  MngRect canvas;
  guint8 mode;
  guint32 delay;
  MngRect clip;
  gboolean knows_framing, knows_place;
  gboolean has_object;
  gint32 x, y; /* of object 0 */
} MngStage;

/* Writes MHDR and the rest of the prologue. */
void mng_stage_open (MngStage *stage, GByteArray *out, MngSize size,
    guint32 tick_rate, const MngEncodeSettings *settings);
/* Starts a segment. */
void mng_stage_seek (MngStage *stage, GByteArray *out);
/* A slide has the @variant of its strip. */
void mng_stage_place (MngStage *stage, GByteArray *out, MngLayerKind kind,
    const MngVariant *variant, guint32 delay);

/* The subframe that a variant needs. */
MngRect mng_variant_get_clip (const MngVariant *variant, MngLayerKind kind);
