/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Prints each kernel's speed at each level, in millions of pixels a second.
 * Unfiltering runs on a whole 720p image; the others on a row in the cache. */

#include <stdio.h>
#include <string.h>
#include <time.h>

#include "harness.h"

#define WIDTH ((gsize) 1280)
#define HEIGHT ((gsize) 720)
#define TRIES 15

enum
{
  ALL_FILTERS = -1,
  ANY_ALPHA = -1,
};

typedef struct Case Case;

struct Case
{
  const char *name;
  void (*run) (const MngDsp *dsp, const Case *c);
  gsize offset; /* of a MngRowFunc in MngDsp */
  int filter, bpp, src_alpha, dst_alpha;
};

static guint8 image[HEIGHT * (8 * WIDTH + 1)];
static guint8 src[4 * WIDTH], dst[4 * WIDTH], backdrop[4 * WIDTH];
static guint32 palette[256];

static void
run_unfilter (const MngDsp *dsp, const Case *c)
{
  dsp->unfilter (image, NULL, WIDTH * c->bpp, HEIGHT, c->bpp);
}

static void
run_row (const MngDsp *dsp, const Case *c)
{
  for (gsize y = 0; y < HEIGHT; y++)
    G_STRUCT_MEMBER (MngRowFunc, dsp, c->offset) (dst, src, WIDTH);
}

static void
run_index (const MngDsp *dsp, const Case *c)
{
  for (gsize y = 0; y < HEIGHT; y++)
    dsp->index_to_rgba (dst, src, WIDTH, palette);
}

static void
run_set_alpha (const MngDsp *dsp, const Case *c)
{
  for (gsize y = 0; y < HEIGHT; y++)
    dsp->set_alpha (dst, src, backdrop, WIDTH);
}

static void
run_420 (const MngDsp *dsp, const Case *c)
{
  const MngYuvMatrix matrix = mng_yuv_matrix (0.2126, 0.0722, FALSE);
  const MngRows420 rows = { { src, backdrop }, { dst, dst + WIDTH },
    dst + 2 * WIDTH, dst + 3 * WIDTH };

  for (gsize y = 0; y < HEIGHT; y += 2)
    dsp->rgba_to_420 (&rows, WIDTH, &matrix);
}

static void
run_map_colors (const MngDsp *dsp, const Case *c)
{
  static MngColorMap map;

  for (gsize y = 0; y < HEIGHT; y++) {
    memcpy (dst, src, sizeof dst);
    dsp->map_colors (dst, WIDTH, &map);
  }
}

static void
run_blend16 (const MngDsp *dsp, const Case *c)
{
  static guint16 top[4 * WIDTH], bottom[4 * WIDTH];

  dsp->widen (top, src, 4 * WIDTH);
  for (gsize y = 0; y < HEIGHT; y++) {
    dsp->widen (bottom, backdrop, 4 * WIDTH);
    dsp->blend16 (bottom, top, WIDTH);
  }
}

/* Includes restoring the row, which blending would otherwise make opaque. */
static void
run_blend (const MngDsp *dsp, const Case *c)
{
  for (gsize y = 0; y < HEIGHT; y++) {
    memcpy (dst, backdrop, sizeof dst);
    dsp->blend (dst, src, WIDTH);
  }
}

#define ROW(func) #func, .run = run_row, .offset = offsetof(MngDsp, func)
#define UNFILTER(f, size) .run = run_unfilter, .filter = (f), .bpp = (size)
#define BLEND(s, d) .run = run_blend, .src_alpha = (s), .dst_alpha = (d)

static const Case cases[] = {
  { "Paeth, grey", UNFILTER (MNG_FILTER_PAETH, 1) },
  { "Paeth, RGB", UNFILTER (MNG_FILTER_PAETH, 3) },
  { "Paeth, RGBA", UNFILTER (MNG_FILTER_PAETH, 4) },
  { "Paeth, RGBA64", UNFILTER (MNG_FILTER_PAETH, 8) },
  { "Average, RGB", UNFILTER (MNG_FILTER_AVERAGE, 3) },
  { "Sub, RGB", UNFILTER (MNG_FILTER_SUB, 3) },
  { "Up, RGB", UNFILTER (MNG_FILTER_UP, 3) },
  { "mixed filters, RGB", UNFILTER (ALL_FILTERS, 3) },
  { "blend, opaque source", BLEND (255, 255) },
  { "blend, clear source", BLEND (0, 255) },
  { "blend on opaque", BLEND (ANY_ALPHA, 255) },
  { "blend on translucent", BLEND (ANY_ALPHA, ANY_ALPHA) },
  { "widen and blend16", .run = run_blend16, .src_alpha = ANY_ALPHA,
      .dst_alpha = 255 },
  { "map_colors", .run = run_map_colors },
  { "index_to_rgba", .run = run_index },
  { "rgba_to_420", .run = run_420 },
  { ROW (rgb_to_rgba) },
  { "set_alpha", .run = run_set_alpha },
  { ROW (fill) },
  { ROW (add) },
  { ROW (rgba_to_bgra) },
  { ROW (rgba_to_rgb) },
};

static void
fill_noise (guint8 *bytes, gsize size, int alpha)
{
  for (gsize i = 0; i < size; i++)
    bytes[i] =
        i % 4 == 3 && alpha != ANY_ALPHA ? (guint) alpha : random_below (256);
}

static void
prepare (const Case *c)
{
  const gsize stride = WIDTH * c->bpp + 1;

  fill_noise (src, sizeof src, c->src_alpha);
  fill_noise (backdrop, sizeof backdrop, c->dst_alpha);
  fill_noise (image, HEIGHT * stride, ANY_ALPHA);
  for (gsize y = 0; y < HEIGHT; y++)
    image[y * stride] =
        c->filter == ALL_FILTERS ? random_below (5) : (guint) c->filter;
}

static double
microseconds (void)
{
  struct timespec now;

  clock_gettime (CLOCK_MONOTONIC, &now);
  return (double) now.tv_sec * 1e6 + (double) now.tv_nsec / 1e3;
}

/* The best try is the one that other processes disturbed least. */
static double
measure (const MngDsp *dsp, const Case *c)
{
  double best = G_MAXDOUBLE;

  for (int i = 0; i < TRIES; i++) {
    const double start = microseconds ();

    c->run (dsp, c);

    const double taken = microseconds () - start;

    best = MIN (best, taken);
  }
  return WIDTH * HEIGHT / best;
}

int
main (void)
{
  for (const Case *c = cases; c < cases + G_N_ELEMENTS (cases); c++) {
    double c_speed = 1;
    MngDsp dsp;

    prepare (c);
    printf ("%-21s", c->name);
    for (const Level *level = levels; level < levels + N_LEVELS; level++) {
      if (!level_load (level, &dsp))
        continue;

      const double speed = measure (&dsp, c);

      printf ("  %s %6.0f", level->name, speed);
      if (level->features)
        printf (" (%4.1fx)", speed / c_speed);
      else
        c_speed = speed;
    }
    putchar ('\n');
  }
  return 0;
}
