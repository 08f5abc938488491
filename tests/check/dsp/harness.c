/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "dsp/cpu.h"

#define GUARD_SIZE ((gsize) 64)
#define GUARD_BYTE 0xa5

const Level levels[N_LEVELS] = {
  { "c", 0 },
  { "sse4.1", MNG_CPU_SSE41 },
  { "avx2", MNG_CPU_SSE41 | MNG_CPU_AVX2 },
  { "neon", MNG_CPU_NEON },
};

static guint n_tests, n_failures;
static guint64 random_state;

gboolean
level_load (const Level *level, MngDsp *dsp)
{
  if (level->features & ~mng_cpu_detect ())
    return FALSE;
  mng_dsp_init (dsp, level->features);
  return TRUE;
}

void
tap_report (gboolean passed, const char *group, const char *name)
{
  n_failures += !passed;
  printf ("%s %u - %s: %s\n", passed ? "ok" : "not ok", ++n_tests, group, name);
  /* The next test may fault. */
  fflush (stdout);
}

void
tap_skip (const char *name, const char *reason)
{
  printf ("ok %u - %s # SKIP %s\n", ++n_tests, name, reason);
}

gboolean
tap_fail (const char *format, ...)
{
  char text[200];
  va_list args;

  va_start (args, format);
  vsnprintf (text, sizeof text, format, args);
  va_end (args);
  printf ("# %s\n", text);
  return FALSE;
}

int
tap_finish (void)
{
  printf ("1..%u\n", n_tests);
  return n_failures > 0;
}

void
random_seed (guint64 seed)
{
  random_state = seed;
}

guint
random_below (gsize limit)
{
  /* Knuth's MMIX generator, whose high bits are the good ones. */
  random_state = random_state * 6364136223846793005U + 1442695040888963407U;
  return (random_state >> 32) * limit >> 32;
}

void
random_bytes (guint8 *bytes, gsize n)
{
  static const guint8 extremes[] = { 0, 1, 127, 128, 254, 255 };
  const guint texture = random_below (4);

  for (gsize i = 0; i < n; i++) {
    if (texture == 0)
      bytes[i] = extremes[random_below (sizeof extremes)];
    else if (texture == 1)
      bytes[i] = random_below (5) - 2;
    else
      bytes[i] = random_below (256);
  }
}

void
random_pixels (guint8 *pixels, gsize n)
{
  random_bytes (pixels, 4 * n);
  for (gsize i = 0; i < n;) {
    const gsize end = i + 1 + random_below (40);
    const guint kind = random_below (4);

    for (; i < MIN (end, n); i++) {
      if (kind < 2)
        pixels[4 * i + 3] = 255 * kind;
      else if (kind == 2)
        pixels[4 * i + 3] = 255 * random_below (2);
    }
  }
}

Arena
arena_new (gsize min_size)
{
  const gsize page = sysconf (_SC_PAGESIZE);
  const gsize size = ((min_size + 2 * GUARD_SIZE) / page + 1) * page;
  guint8 *map = mmap (
      NULL, size + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

  if (map == MAP_FAILED ||
      mprotect (map + page, size, PROT_READ | PROT_WRITE) != 0) {
    puts ("Bail out! Cannot map memory");
    exit (1);
  }
  return (Arena){ map + page, size };
}

void
arena_free (Arena *arena)
{
  const gsize page = sysconf (_SC_PAGESIZE);

  munmap (arena->start - page, arena->size + 2 * page);
}

guint8 *
arena_place (const Arena *arena, gsize size)
{
  switch (random_below (3)) {
    case 0:
      return arena->start;
    case 1:
      return arena->start + arena->size - size;
    default:
      return arena->start + GUARD_SIZE + random_below (GUARD_SIZE);
  }
}

Twins
twins_new (gsize max_size)
{
  return (Twins){ .arenas = { arena_new (max_size), arena_new (max_size) } };
}

void
twins_free (Twins *twins)
{
  arena_free (&twins->arenas[0]);
  arena_free (&twins->arenas[1]);
}

void
twins_place (Twins *twins, gsize size)
{
  twins->size = size;
  twins->expected = arena_place (&twins->arenas[0], size);
  twins->actual =
      twins->arenas[1].start + (twins->expected - twins->arenas[0].start);
}

/* How many guard bytes fit on each side. */
static void
measure_guards (const Twins *twins, gsize *before, gsize *after)
{
  const gsize offset = twins->expected - twins->arenas[0].start;

  *before = MIN (offset, GUARD_SIZE);
  *after = MIN (twins->arenas[0].size - offset - twins->size, GUARD_SIZE);
}

void
twins_mirror (const Twins *twins)
{
  gsize before, after;

  measure_guards (twins, &before, &after);
  memset (twins->expected - before, GUARD_BYTE, before);
  memset (twins->expected + twins->size, GUARD_BYTE, after);
  memcpy (twins->actual - before, twins->expected - before,
      before + twins->size + after);
}

gboolean
twins_agree (const Twins *twins)
{
  const gssize size = (gssize) twins->size;
  gsize before, after;

  measure_guards (twins, &before, &after);
  for (gssize i = -(gssize) before; i < size + (gssize) after; i++) {
    const int expected = twins->expected[i], actual = twins->actual[i];

    if ((i < 0 || i >= size) && (expected != GUARD_BYTE || actual != expected))
      return tap_fail ("guard byte %zd of %zd was overwritten", i, size);
    if (actual != expected)
      return tap_fail (
          "byte %zd of %zd is %d, not %d", i, size, actual, expected);
  }
  return TRUE;
}
