/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* TAP output, seeded random numbers and guarded buffers. Nothing here calls
 * into GLib, so the test can be cross-compiled without one for the target. */
#pragma once

#include "dsp/kernels.h"

typedef struct
{
  const char *name;
  guint features;
} Level;

/* C, then each vector level of any architecture. */
#define N_LEVELS 4
extern const Level levels[N_LEVELS];

/* FALSE if this CPU cannot run @level. */
gboolean level_load (const Level *level, MngDsp *dsp);

void tap_report (gboolean passed, const char *group, const char *name);
void tap_skip (const char *name, const char *reason);
/* Prints a diagnostic and returns FALSE. */
gboolean tap_fail (const char *format, ...) G_GNUC_PRINTF (1, 2);
/* Prints the plan and returns the exit code. */
int tap_finish (void);

void random_seed (guint64 seed);
guint random_below (gsize limit);
/* Picks one of several textures, since plain noise has few ties or extremes. */
void random_bytes (guint8 *bytes, gsize n);
/* RGBA with runs of opaque, clear and translucent pixels. */
void random_pixels (guint8 *pixels, gsize n);

/* Memory between two inaccessible pages, so that a stray read faults. */
typedef struct
{
  guint8 *start;
  gsize size;
} Arena;

Arena arena_new (gsize min_size);
void arena_free (Arena *arena);
/* A place for @size bytes: against either end, or at any alignment. */
guint8 *arena_place (const Arena *arena, gsize size);

/* Two buffers with the same surroundings: one for C, one for the kernel under
 * test. */
typedef struct
{
  Arena arenas[2];
  guint8 *expected, *actual;
  gsize size;
} Twins;

Twins twins_new (gsize max_size);
void twins_free (Twins *twins);
/* Places both buffers; the caller then fills @expected. */
void twins_place (Twins *twins, gsize size);
/* Copies @expected to @actual, and puts guard bytes around both. */
void twins_mirror (const Twins *twins);
/* Whether the buffers are equal and the guard bytes intact. */
gboolean twins_agree (const Twins *twins);
