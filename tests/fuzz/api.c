/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A straight play from memory is the reference. A second player, on another
 * kind of input, gets calls in a random order and must agree with it. */

#include <mngplay.h>
#include <string.h>

#include "knobs.h"
#include "targets.h"

#define N_OPTIONS MNGPLAY_OPTION_COLOR_MANAGEMENT
#define N_CALLS 40

typedef struct
{
  guint64 time, duration;
  guint32 width, height, crc;
} Seen;

typedef struct
{
  const guint8 *data;
  gsize size;
  GRand *rand;
  gint64 options[N_OPTIONS + 1];

  /* Of the reference. */
  Seen frames[FUZZ_MAX_FRAMES];
  guint n_frames;
  MngplayResult ending; /* MNGPLAY_OK if it has more frames */
  gboolean is_clean;

  /* Of the player at hand. */
  MngplayPlayer *player;
  gboolean is_feed, has_fault;
  gsize fed;
  guint64 next; /* the number of the frame that must come */
  GBytes *previous; /* the pixels of the frame before that, or NULL */
  gsize previous_stride;
} Trial;

static void
pick_options (Trial *trial)
{
  GRand *rand = trial->rand;
  gint64 *options = trial->options;

  options[MNGPLAY_OPTION_PIXEL_FORMAT] = fuzz_pick (rand, 4);
  options[MNGPLAY_OPTION_LOOP_COUNT] = (gint64) fuzz_pick (rand, 4) - 1;
  options[MNGPLAY_OPTION_THREADS] = 1;
  options[MNGPLAY_OPTION_MAX_MEMORY] =
      (gint64) fuzz_pick_render_settings (rand).max_memory;
  options[MNGPLAY_OPTION_DISPOSE] = fuzz_pick (rand, 3);
  options[MNGPLAY_OPTION_BACKGROUND] = fuzz_pick (rand, 3);
  options[MNGPLAY_OPTION_BACKGROUND_COLOR] = fuzz_pick (rand, 1 << 24);
  options[MNGPLAY_OPTION_COLOR_MANAGEMENT] = fuzz_pick (rand, 4) == 0;
}

static void
create_player (Trial *trial)
{
  trial->player = mngplay_new ();
  trial->next = 0;
  for (MngplayOption option = 1; option <= N_OPTIONS; option++)
    g_assert_cmpint (
        mngplay_set_option (trial->player, option, trial->options[option]), ==,
        MNGPLAY_OK);
}

static void
free_player (Trial *trial)
{
  const MngplayProblem *problem;

  for (gsize i = 0; (problem = mngplay_get_problem (trial->player, i)); i++) {
    g_assert_true (
        strlen (problem->chunk) == 0 || strlen (problem->chunk) == 4);
    g_assert_true (*problem->text && g_str_is_ascii (problem->text));
  }
  mngplay_free (trial->player);
  g_clear_pointer (&trial->previous, g_bytes_unref);
}

static gsize
get_pixel_size (const Trial *trial)
{
  return (
      const gsize[]){ 4, 4, 3, 8 }[trial->options[MNGPLAY_OPTION_PIXEL_FORMAT]];
}

/* Outside its changed rectangle, a frame is the same as the one before. */
static void
check_changes (const Trial *trial, const MngplayFrame *frame)
{
  gsize pixel_size = get_pixel_size (trial), size;
  const guint8 *previous;

  g_assert_cmpuint (frame->changed_x + frame->changed_width, <=, frame->width);
  g_assert_cmpuint (
      frame->changed_y + frame->changed_height, <=, frame->height);
  if (frame->changed_width == frame->width &&
      frame->changed_height == frame->height)
    return;
  g_assert_nonnull (trial->previous);
  previous = g_bytes_get_data (trial->previous, &size);
  g_assert_cmpuint (trial->previous_stride, ==, frame->stride);
  g_assert_cmpuint (size, ==, frame->stride * frame->height);
  for (guint32 y = 0; y < frame->height; y++) {
    gboolean has_gap = y - frame->changed_y < frame->changed_height;
    gsize row = y * frame->stride, end = frame->width * pixel_size;
    gsize left = has_gap ? frame->changed_x * pixel_size : end;
    gsize right = has_gap ? left + frame->changed_width * pixel_size : end;

    g_assert_true (memcmp (previous + row, frame->pixels + row, left) == 0);
    g_assert_true (memcmp (previous + row + right, frame->pixels + row + right,
                       end - right) == 0);
  }
}

static MngplayResult
see_frame (Trial *trial, Seen *seen)
{
  const MngplayFrame *frame;
  MngplayResult result = mngplay_next_frame (trial->player, &frame);

  g_assert_true ((result == MNGPLAY_OK) == (frame != NULL));
  g_assert_true (result != MNGPLAY_FAILED || mngplay_get_error (trial->player));
  g_assert_true (result != MNGPLAY_NEED_DATA || trial->is_feed);
  g_assert_cmpint (result, !=, MNGPLAY_MISUSE);
  if (!frame)
    return result;
  g_assert_true (frame->width > 0 && frame->height > 0);
  g_assert_true (frame->aspect_num > 0 && frame->aspect_den > 0);
  g_assert_cmpuint (frame->stride % 4, ==, 0);
  g_assert_cmpuint (frame->number, ==, trial->next);
  trial->next = frame->number + 1;
  check_changes (trial, frame);
  g_clear_pointer (&trial->previous, g_bytes_unref);
  trial->previous = g_bytes_new (frame->pixels, frame->stride * frame->height);
  trial->previous_stride = frame->stride;
  *seen =
      (Seen){ frame->time, frame->duration, frame->width, frame->height, 0 };
  for (gsize y = 0; y < frame->height; y++)
    seen->crc = mng_crc (seen->crc, frame->pixels + y * frame->stride,
        frame->width * get_pixel_size (trial));
  return result;
}

static void
play_reference (Trial *trial)
{
  create_player (trial);
  mngplay_open_memory (trial->player, trial->data, trial->size);
  while (trial->n_frames < FUZZ_MAX_FRAMES &&
      (trial->ending = see_frame (trial, &trial->frames[trial->n_frames])) ==
          MNGPLAY_OK)
    trial->n_frames++;
  trial->is_clean = !mngplay_get_problem (trial->player, 0);
  free_player (trial);
}

/* Its reads are short, and now and then one fails. */
static int64_t
read_input (void *data, uint64_t offset, void *buffer, size_t size)
{
  Trial *trial = data;

  g_assert_true (size > 0 && offset + size <= trial->size);
  if (trial->has_fault && fuzz_pick (trial->rand, 16) == 0)
    return -1;
  size = 1 + fuzz_pick (trial->rand, (guint) size);
  memcpy (buffer, trial->data + offset, size);
  return (int64_t) size;
}

static void
feed (Trial *trial)
{
  gsize size = 1 + fuzz_pick (trial->rand, 1 + (guint) trial->size / 4);

  size = MIN (size, trial->size - trial->fed);
  g_assert_cmpint (size > 0
          ? mngplay_feed (trial->player, trial->data + trial->fed, size)
          : mngplay_end_feed (trial->player),
      ==, MNGPLAY_OK);
  trial->fed += size;
  trial->is_feed &= size > 0;
}

static void
compare_frame (Trial *trial)
{
  guint64 number = trial->next;
  Seen seen = { 0 };
  MngplayResult result = see_frame (trial, &seen);
  const Seen *wanted;

  if (result == MNGPLAY_NEED_DATA)
    feed (trial);
  /* Damage and limits can show in another way after a seek. */
  if (!trial->is_clean || mngplay_get_problem (trial->player, 0) ||
      result == MNGPLAY_NEED_DATA)
    return;
  if (number >= trial->n_frames) {
    g_assert_true (trial->ending != MNGPLAY_END || result == MNGPLAY_END);
    return;
  }
  wanted = &trial->frames[number];
  g_assert_cmpint (result, ==, MNGPLAY_OK);
  g_assert_cmpuint (seen.time, ==, wanted->time);
  g_assert_cmpuint (seen.duration, ==, wanted->duration);
  /* A feed chooses a recording's size from its start alone. */
  if (trial->fed > 0 &&
      (seen.width != wanted->width || seen.height != wanted->height))
    return;
  g_assert_cmphex (seen.crc, ==, wanted->crc);
}

static void
seek (Trial *trial)
{
  guint64 number = fuzz_pick (trial->rand, 8)
      ? fuzz_pick (trial->rand, trial->n_frames + 1)
      : G_MAXUINT64 >> fuzz_pick (trial->rand, 64);
  const Seen *goal = number < trial->n_frames ? &trial->frames[number] : NULL;
  MngplayResult result =
      goal && goal->duration > 0 && fuzz_pick (trial->rand, 2)
      ? mngplay_seek_time (trial->player, goal->time)
      : mngplay_seek_frame (trial->player, number);

  if (result != MNGPLAY_OK)
    return;
  g_clear_pointer (&trial->previous, g_bytes_unref);
  trial->next = number;
}

static void
compare_facts (Trial *trial)
{
  const MngplayFacts *facts;
  const Seen *last;

  if (mngplay_get_facts (trial->player, &facts) != MNGPLAY_OK ||
      !trial->is_clean || trial->ending != MNGPLAY_END || trial->has_fault)
    return;
  last = &trial->frames[trial->n_frames - 1];
  if (facts->n_frames != MNGPLAY_UNKNOWN)
    g_assert_cmpuint (facts->n_frames, ==, trial->n_frames);
  if (facts->duration != MNGPLAY_UNKNOWN)
    g_assert_cmpuint (facts->duration, ==, last->time + last->duration);
  if (trial->fed == 0)
    g_assert_true (facts->width == trial->frames[0].width &&
        facts->height == trial->frames[0].height);
}

static void
open_any_way (Trial *trial)
{
  guint way = fuzz_pick (trial->rand, 6);

  trial->options[MNGPLAY_OPTION_THREADS] = fuzz_pick (trial->rand, 6) ? 1 : 3;
  create_player (trial);
  trial->has_fault = way == 0;
  trial->is_feed = way > 2;
  if (trial->is_feed)
    mngplay_open_feed (trial->player);
  else if (way == 2)
    mngplay_open_memory (trial->player, trial->data, trial->size);
  else
    mngplay_open_callback (trial->player, read_input, trial, trial->size);
}

void
fuzz_api (const guint8 *data, gsize size)
{
  g_autoptr (GRand) rand = fuzz_begin (data, size);
  Trial trial = { .data = data, .size = size, .rand = rand };

  pick_options (&trial);
  play_reference (&trial);
  open_any_way (&trial);
  for (guint i = 0; i < N_CALLS; i++) {
    guint call = fuzz_pick (rand, 16);

    if (call < 3)
      seek (&trial);
    else if (call == 3)
      compare_facts (&trial);
    else if (call == 4 && trial.is_feed)
      feed (&trial);
    else
      compare_frame (&trial);
  }
  free_player (&trial);
}
