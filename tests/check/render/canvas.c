/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The renderer repaints and converts only what has changed, in surfaces that
 * take turns. Whatever downstream does, it must give the model's frames. */

#include <string.h>

#include "render/model.h"
#include "support/checks.h"

#define N_SEEDS 50
#define MATTE 0x2080c0

typedef struct
{
  const char *name;
  MngLayout layout;
  gboolean flatten;
  gint most_held; /* frames that downstream keeps */
  gboolean
      erratic; /* it skips frames, offers its own memory and renegotiates */
} Downstream;

static const Downstream downstreams[] = {
  { "rgba/released", MNG_LAYOUT_RGBA, FALSE, 0, FALSE },
  { "rgba/one-held", MNG_LAYOUT_RGBA, FALSE, 1, FALSE },
  { "rgba/some-held", MNG_LAYOUT_RGBA, FALSE, 6, FALSE },
  { "rgba/all-held", MNG_LAYOUT_RGBA, FALSE, G_MAXINT16, FALSE },
  { "rgbx/released", MNG_LAYOUT_RGBA, TRUE, 0, FALSE },
  { "bgra/released", MNG_LAYOUT_BGRA, FALSE, 0, FALSE },
  { "bgrx/some-held", MNG_LAYOUT_BGRA, TRUE, 6, FALSE },
  { "rgb/one-held", MNG_LAYOUT_RGB, TRUE, 1, FALSE },
  { "rgba64/some-held", MNG_LAYOUT_RGBA64, FALSE, 3, FALSE },
  { "rgba64/swapped-flat", MNG_LAYOUT_RGBA64_SWAPPED, TRUE, 1, FALSE },
  { "erratic", MNG_LAYOUT_RGBA, FALSE, 3, TRUE },
};

typedef struct
{
  MngRaster raster;
  MngRenderSettings settings;
  guint number;
} Held;

typedef struct
{
  guint32 seed;
  GPtrArray *frames; /* Picture */
  GQueue held;
} Run;

static GBytes *
to_rgba (const MngRaster *raster, MngLayout layout)
{
  gsize bytes = mng_layout_bytes (layout),
        in_size = layout == MNG_LAYOUT_RGB ? 3 : 4 * bytes;
  gsize size = 4 * bytes * raster->width * raster->height;
  guint8 *rgba = g_malloc (size), *out = rgba;

  for (gsize i = 0; i < (gsize) raster->width * raster->height; i++) {
    const guint8 *in = raster->data + i / raster->width * raster->stride +
        i % raster->width * in_size;

    for (gsize at = 0; at < 4 * bytes; at++) {
      if (layout == MNG_LAYOUT_RGBA64_SWAPPED)
        *out++ = in[at ^ 1];
      else if (layout == MNG_LAYOUT_BGRA && at < 3)
        *out++ = in[2 - at];
      else
        *out++ = at < in_size ? in[at] : 255;
    }
  }
  return g_bytes_new_take (rgba, size);
}

static void
check_output (const Run *run, const Held *held)
{
  g_autoptr (Picture) picture = picture_copy (run->frames->pdata[held->number]);
  g_autoptr (GBytes) pixels = to_rgba (&held->raster, held->settings.layout);
  g_autofree char *what =
      g_strdup_printf ("seed %u, frame %u", run->seed, held->number);

  for (guint i = 0;
       held->settings.flatten && i < picture->width * picture->height; i++) {
    guint16 pixel[] = { 257 * (MATTE >> 16), 257 * (MATTE >> 8 & 0xff),
      257 * (MATTE & 0xff), 65535 };

    model_blend (pixel, picture_at (picture, i, 0),
        8 * mng_layout_bytes (held->settings.layout));
    memcpy (picture_at (picture, i, 0), pixel, sizeof pixel);
  }
  if (!g_test_failed ())
    picture_check (picture, pixels, 0, what);
}

/* A frame is checked as late as can be, so that a write to it shows. */
static void
release (Run *run, guint n)
{
  g_autofree Held *held = g_queue_pop_nth (&run->held, n);

  check_output (run, held);
  mng_raster_clear (&held->raster);
}

static void
take_copy (const Run *run, MngRenderer *renderer, Held held)
{
  MngRect frame = mng_renderer_get_frame (renderer);
  gsize stride = (gsize) 4 * frame.right + 12;
  g_autofree guint8 *data = g_malloc0 (stride * frame.bottom);
  MngProblem problem;

  g_assert_true (mng_renderer_write (renderer, data, stride, &problem));
  held.raster = (MngRaster){
    .data = data, .stride = stride, .width = frame.right, .height = frame.bottom
  };
  check_output (run, &held);
}

static void
take_share (Run *run, MngRenderer *renderer, Held held)
{
  MngProblem problem;
  const MngRaster *raster = mng_renderer_share (renderer, &problem);

  if (!raster)
    g_error ("%s", problem.text);
  g_assert_cmpuint (raster->stride % 4, ==, 0);
  held.raster = mng_raster_share (raster);
  g_queue_push_tail (&run->held, g_memdup2 (&held, sizeof held));
}

static void
render (Run *run, const TestPlay *play, const Downstream *downstream)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (run->seed);
  MngRenderer *renderer = mng_renderer_new (1);
  Held next = { .settings = test_default_options ().render };

  next.settings.layout = downstream->layout;
  next.settings.flatten = downstream->flatten;
  next.settings.background = MATTE;
  for (; next.number < play->frames->len; next.number++) {
    GBytes *chunks = test_frame (play, next.number)->chunks;
    gint whim = downstream->erratic ? g_rand_int_range (rand, 0, 8) : -1;
    guint kept = downstream->most_held > 1
        ? g_rand_int_range (rand, 0, downstream->most_held + 1)
        : downstream->most_held;
    MngProblem warning, problem;

    if (whim == 0) {
      next.settings.layout =
          g_rand_int_range (rand, MNG_LAYOUT_RGBA, MNG_LAYOUT_RGB + 1);
      next.settings.to_yuv = g_rand_boolean (rand);
      next.settings.flatten =
          next.settings.layout == MNG_LAYOUT_RGB || g_rand_boolean (rand);
    }
    mng_renderer_configure (renderer, &next.settings);
    mng_renderer_queue (
        renderer, g_bytes_get_data (chunks, NULL), g_bytes_get_size (chunks));
    g_assert_true (mng_renderer_paint (renderer, &warning, &problem));
    if (whim == 1)
      take_copy (run, renderer, next);
    else if (whim != 2)
      take_share (run, renderer, next);
    while (run->held.length > kept)
      release (run, kept > 1 ? g_rand_int (rand) % run->held.length : 0);
  }
  mng_renderer_free (renderer);
  while (run->held.length > 0)
    release (run, 0);
}

static void
test_downstream (gconstpointer data)
{
  const Downstream *downstream = data;

  for (guint n = 0;
       n < N_SEEDS * (g_test_slow () ? 20 : 1) && !g_test_failed (); n++) {
    g_autoptr (GPtrArray) frames =
        g_ptr_array_new_with_free_func ((GDestroyNotify) picture_free);
    Run run = { n * G_N_ELEMENTS (downstreams) + (downstream - downstreams),
      frames, G_QUEUE_INIT };
    g_autoptr (GByteArray) file = model_make (
        run.seed, 8 * mng_layout_bytes (downstream->layout), frames);
    g_autoptr (TestPlay) play = test_play_clean (file, NULL);

    if (play->frames->len == frames->len)
      render (&run, play, downstream);
    else
      check_failed ("seed %u: %u frames, not %u", run.seed, play->frames->len,
          frames->len);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  for (guint i = 0; i < G_N_ELEMENTS (downstreams); i++) {
    g_autofree char *path = g_strconcat ("/canvas/", downstreams[i].name, NULL);

    g_test_add_data_func (path, &downstreams[i], test_downstream);
  }
  return g_test_run ();
}
