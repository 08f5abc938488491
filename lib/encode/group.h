/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A run of frames that are planned together. */
#pragma once

#include "encode/layer.h"

typedef struct
{
  guint64 id; /* the caller's */
  guint64 start, end; /* in nanoseconds since the first frame */
  MngRect changed; /* since the frame before */
  guint32 ticks;
} MngShot;

/* One way to code a whole group. */
typedef struct
{
  MngLayer *layers; /* one for each shot */
  guint n_layers;
  MngPngLayout object_layout; /* if the layers are deltas */
  MngPalette palette;
} MngPlan;

typedef struct
{
  GArray *shots; /* MngShot */
  /* MngPixels: the picture before the group, and then one for each shot. */
  GArray *pictures;
  guint64 first; /* the number of shots before it */
  gboolean is_key;
  MngPlan *plan; /* the one that was chosen */
} MngGroup;

MngPlan *mng_plan_new (guint n_layers);
void mng_plan_free (MngPlan *plan);

/* Takes over the last picture of @before, which may be NULL. So @before has to
 * be freed first. */
MngGroup *mng_group_new (MngGroup *before);
void mng_group_free (MngGroup *group);

static inline MngShot *
mng_group_get_shot (const MngGroup *group, guint index)
{
  return &g_array_index (group->shots, MngShot, index);
}

static inline MngPixels *
mng_group_get_picture (const MngGroup *group, guint index)
{
  return &g_array_index (group->pictures, MngPixels, index + 1);
}

/* That of the last shot, or else the one before the group. */
static inline MngPixels *
mng_group_get_last_picture (const MngGroup *group)
{
  return &g_array_index (group->pictures, MngPixels, group->shots->len);
}

/* The memory that its shots hold. */
gsize mng_group_get_size (const MngGroup *group);
