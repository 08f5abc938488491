/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/limit.h"

#define MIB(n) ((guint64) (n) << 20)

const MngLimitInfo mng_limits[MNG_N_LIMITS] = {
  [MNG_LIMIT_CANVAS_SIDE] = { 65535, "canvas width or height", "pixels" },
  [MNG_LIMIT_CANVAS_PIXELS] = { 100000000, "canvas size", "pixels" },
  [MNG_LIMIT_IMAGE_SIDE] = { 1000000, "image width or height", "pixels" },
  [MNG_LIMIT_IMAGE_PIXELS] = { 100000000, "image size", "pixels" },
  [MNG_LIMIT_MAGN_PIXELS] = { 100000000, "size after MAGN", "pixels" },
  [MNG_LIMIT_CHUNK_LENGTH] = { MIB (384), "chunk length", "bytes" },
  [MNG_LIMIT_TEXT] = { MIB (8), "inflated text", "bytes" },
  [MNG_LIMIT_PROFILE] = { MIB (16), "ICC profile size", "bytes" },
  [MNG_LIMIT_HELD_INPUT] = { MIB (400), "input held for loops in push mode",
      "bytes" },
  [MNG_LIMIT_LOOP_DEPTH] = { 256, "loop nesting", "levels" },
  [MNG_LIMIT_FRAME_BYTES] = { MIB (384), "data for one frame", "bytes" },
  [MNG_LIMIT_FRAME_REPEATS] = { MIB (32), "data that loops repeat in one frame",
      "bytes" },
  [MNG_LIMIT_FRAME_STEPS] = { 4194304, "chunks run for one frame", "steps" },
  [MNG_LIMIT_FRAME_WORK] = { MIB (4096), "pixels painted for one frame",
      "work units" },
  [MNG_LIMIT_JPEG_SCANS] = { 256, "progressive JPEG scans", "scans" },
  [MNG_LIMIT_PLAY_TIME] = { G_MAXUINT32, "play time", "seconds" },
  [MNG_LIMIT_PNF_SUBIMAGES] = { 65535, "PNF subimages kept at once",
      "subimages" },
  [MNG_LIMIT_PNF_PIXELS] = { MIB (128),
      "pixels held for PNF fades and bytewise deltas", "bytes" },
  [MNG_LIMIT_DRAFT_SEARCH] = { MIB (1), "look ahead for signs of a draft",
      "bytes" },
  [MNG_LIMIT_OVERLAP_BYTES] = { MIB (16), "look ahead for whole pictures",
      "bytes" },
  [MNG_LIMIT_OVERLAP_PIXELS] = { MIB (32), "pixels compared for whole pictures",
      "pixels" },
  [MNG_LIMIT_SCAN_STEPS] = { 4194304, "loop steps in a duration scan",
      "steps" },
  [MNG_LIMIT_INDEX_BYTES] = { MIB (4), "index size", "bytes" },
  [MNG_LIMIT_CHAPTERS] = { 4096, "chapters", "chapters" },
  [MNG_LIMIT_TAGS] = { 256, "tags", "tags" },
};

void
mng_limit_report (MngLimit limit, MngProblem *problem)
{
  const MngLimitInfo *info = &mng_limits[limit];

  mng_problem_fill (problem, MNG_PROBLEM_LIMIT,
      "it exceeds the limit on %s (%" G_GUINT64_FORMAT " %s)", info->name,
      info->most, info->unit);
}

gboolean
mng_limit_check_canvas (guint32 width, guint32 height, MngProblem *problem)
{
  return mng_limit_check (
             MNG_LIMIT_CANVAS_PIXELS, (guint64) width * height, problem) &&
      mng_limit_check (MNG_LIMIT_CANVAS_SIDE, MAX (width, height), problem);
}

gboolean
mng_limit_check_image (guint32 width, guint32 height, MngProblem *problem)
{
  return mng_limit_check (
             MNG_LIMIT_IMAGE_PIXELS, (guint64) width * height, problem) &&
      mng_limit_check (MNG_LIMIT_IMAGE_SIDE, MAX (width, height), problem);
}
