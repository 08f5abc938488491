/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "knobs.h"

#include "base/limit.h"

#include <string.h>

/* The linker gives the core this table in place of its own. With the true
 * limits, a loop would cost the fuzzer seconds, and few limits could be met. */
MngLimitInfo lowered_limits[MNG_N_LIMITS] __asm__("__wrap_mng_limits");
extern const MngLimitInfo true_limits[MNG_N_LIMITS] __asm__(
    "__real_mng_limits");

/* This function lies beside the true table, so it needs a stand-in too. */
gboolean check_canvas (guint32 width, guint32 height,
    MngProblem *problem) __asm__("__wrap_mng_limit_check_canvas");
gboolean truly_check_canvas (guint32 width, guint32 height,
    MngProblem *problem) __asm__("__real_mng_limit_check_canvas");

gboolean
check_canvas (guint32 width, guint32 height, MngProblem *problem)
{
  return mng_limit_check (
             MNG_LIMIT_CANVAS_PIXELS, (guint64) width * height, problem) &&
      truly_check_canvas (width, height, problem);
}

static void
lower_limits (void)
{
  memcpy (lowered_limits, true_limits, sizeof lowered_limits);
  lowered_limits[MNG_LIMIT_TEXT].most = 1 << 16;
  lowered_limits[MNG_LIMIT_PROFILE].most = 1 << 14;
  lowered_limits[MNG_LIMIT_FRAME_REPEATS].most = 1 << 15;
  lowered_limits[MNG_LIMIT_FRAME_STEPS].most = 1 << 11;
  lowered_limits[MNG_LIMIT_FRAME_WORK].most = 20 << 20;
  lowered_limits[MNG_LIMIT_SCAN_STEPS].most = 1 << 11;
  lowered_limits[MNG_LIMIT_INDEX_BYTES].most = 1 << 13;
}

GRand *
fuzz_begin (const guint8 *data, gsize size)
{
  guint32 seed = 0;

  lower_limits ();
  for (gsize i = FUZZ_KNOBS_OFFSET;
       i < MIN (size, FUZZ_KNOBS_OFFSET + FUZZ_KNOBS_SIZE); i++)
    seed = seed * 31 + data[i];
  return g_rand_new_with_seed (seed);
}

void
fuzz_limit_pixels (guint64 most)
{
  lowered_limits[MNG_LIMIT_CANVAS_PIXELS].most = most;
  lowered_limits[MNG_LIMIT_FRAME_WORK] = true_limits[MNG_LIMIT_FRAME_WORK];
}

MngRenderSettings
fuzz_pick_render_settings (GRand *rand)
{
  MngRenderSettings settings;

  settings.layout = fuzz_pick (rand, MNG_LAYOUT_RGBA64_SWAPPED + 1);
  settings.flatten = fuzz_pick (rand, 2) || settings.layout == MNG_LAYOUT_RGB;
  settings.follows_advice = settings.flatten && fuzz_pick (rand, 2);
  settings.background = fuzz_pick (rand, 1 << 24);
  settings.manages_color = fuzz_pick (rand, 4) == 0;
  settings.max_memory =
      fuzz_pick (rand, 8) ? 1 << 20 : 1 << (11 + fuzz_pick (rand, 8));
  settings.to_yuv = fuzz_pick (rand, 2) == 0;
  return settings;
}

TestOptions
fuzz_pick_options (GRand *rand)
{
  static const char *const fragments[] = { "a", "a", "b", "frame(1)",
    "frames(2-5)", "clock(0.15-0.85)", "clock(1-1h)" };
  TestOptions options = test_default_options ();

  options.play.loop_count = (gint) fuzz_pick (rand, 4) - 1;
  options.play.endless_time = fuzz_pick (rand, 3) * MNG_SECOND;
  options.play.final_hold = fuzz_pick (rand, 4) ? 0 : MNG_SECOND;
  options.play.fallback_num = fuzz_pick (rand, 8) ? 10 : G_MAXINT;
  options.play.fallback_den = fuzz_pick (rand, 8) ? 1 : G_MAXINT;
  options.play.frame_size = fuzz_pick (rand, MNG_FRAME_SIZE_IMAGE + 1);
  options.play.dispose = fuzz_pick (rand, MNG_DISPOSE_BACKGROUND + 1);
  options.render = fuzz_pick_render_settings (rand);
  options.max_frames = FUZZ_MAX_FRAMES;
  if (fuzz_pick (rand, 3) == 0)
    options.play.fragment = mng_fragment_parse (
        fragments[fuzz_pick (rand, G_N_ELEMENTS (fragments))]);
  return options;
}
