/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mng2video's timing, on made-up animations. What is expected is worked out in
 * whole ticks, with no nanoseconds. */

#include "timing.h"

#define NONE GST_CLOCK_TIME_NONE
#define N_ROUNDS 2000
#define MAX_FRAMES 12

typedef struct
{
  MngRate rate;
  guint n_frames;
  guint64 ticks[MAX_FRAMES + 1]; /* at which each starts, and the last ends */
} Animation;

typedef struct
{
  guint picture;
  GstClockTime length;
} Shown;

static GstClockTime
get_duration (const Animation *animation)
{
  return mng_rate_time (animation->rate, animation->ticks[animation->n_frames]);
}

static Animation
draw_animation (GRand *rand)
{
  static const guint32 rates[] = { 1, 10, 24, 30, 59, 63, 100, 1000 };
  Animation animation = {
    { rates[g_rand_int_range (rand, 0, G_N_ELEMENTS (rates))], 1 },
    (guint) g_rand_int_range (rand, 1, MAX_FRAMES + 1), { 0 }
  };

  for (guint i = 0; i < animation.n_frames; i++)
    animation.ticks[i + 1] = animation.ticks[i] + g_rand_int_range (rand, 1, 6);
  return animation;
}

static MngRate
draw_rate (GRand *rand)
{
  static const MngRate rates[] = { { 10, 1 }, { 5, 2 }, { 30, 1 }, { 59, 1 },
    { 30000, 1001 }, { 120, 1 } };

  return rates[g_rand_int_range (rand, 0, G_N_ELEMENTS (rates))];
}

static GstClockTime
draw_cut (GRand *rand, const Animation *animation)
{
  return GST_USECOND *
      g_rand_int_range (
          rand, 1, (gint) (get_duration (animation) / GST_USECOND));
}

/* Appends to @shown, and like the decoder gives only the frames needed. */
static void
play (const Animation *animation, Timing timing, GArray *shown)
{
  Interval needed = timing_get_needed (&timing), out = { 0 };
  Pacer pacer;

  pacer_init (&pacer, &timing);
  for (guint i = 0; i < animation->n_frames; i++) {
    Interval in = { mng_rate_time (animation->rate, animation->ticks[i]),
      mng_rate_time (animation->rate, animation->ticks[i + 1]) };
    GstClockTime reached = out.end;

    if (in.end <= needed.start || in.start >= needed.end)
      continue;
    g_assert_false (pacer_is_done (&pacer));
    pacer_add (&pacer, in);
    for (; pacer_take (&pacer, &out); reached = out.end) {
      g_assert_cmpuint (out.start, ==, reached);
      g_array_append_vals (shown, &(Shown){ i, out.end - out.start }, 1);
    }
  }
  g_assert_true (pacer_is_done (&pacer));
}

static GArray *
new_list (void)
{
  return g_array_new (FALSE, FALSE, sizeof (Shown));
}

static void
check_rate (const Animation *animation, MngRate rate, const GArray *shown)
{
  guint64 slot = 0;

  for (guint i = 0; i < animation->n_frames; i++) {
    for (; slot * rate.den * animation->rate.num <
         animation->ticks[i + 1] * rate.num;
         slot++) {
      g_assert_cmpuint (slot, <, shown->len);
      g_assert_cmpuint (g_array_index (shown, Shown, slot).picture, ==, i);
      g_assert_cmpfloat_with_epsilon (
          (gdouble) g_array_index (shown, Shown, slot).length,
          1e9 * rate.den / rate.num, 1.001);
    }
  }
  g_assert_cmpuint (slot, ==, shown->len);
}

static void
test_parts_join_at_a_rate (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  guint n_joined = 0;

  for (guint i = 0; i < N_ROUNDS; i++) {
    Animation animation = draw_animation (rand);
    GstClockTime end = get_duration (&animation);
    GstClockTime cut = draw_cut (rand, &animation);
    MngRate rate = draw_rate (rand);
    Timing before = timing_for_rate ((Interval){ 0, cut }, end, rate, 0);
    Timing after = timing_for_rate ((Interval){ cut, NONE }, end, rate, 0);
    g_autoptr (GArray) shown = new_list ();

    /* No frame begins in one of the parts. */
    if (cut < GST_MSECOND || after.origin > 0)
      continue;
    g_assert_cmpuint (before.part.end, ==, after.part.start);
    play (&animation, before, shown);
    play (&animation, after, shown);
    check_rate (&animation, rate, shown);
    n_joined++;
  }
  g_assert_cmpuint (n_joined, >, N_ROUNDS / 2);
}

static void
test_parts_join_with_their_delays (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);

  for (guint i = 0; i < N_ROUNDS; i++) {
    Animation animation = draw_animation (rand);
    GstClockTime end = get_duration (&animation);
    GstClockTime cut = draw_cut (rand, &animation);
    GstClockTime lengths[MAX_FRAMES] = { 0 }, most = 700 * GST_MSECOND;
    MngRate rate = animation.rate;
    g_autoptr (GArray) shown = new_list ();

    if (cut < GST_MSECOND || end - cut < GST_MSECOND)
      continue;
    play (&animation, timing_for_delays ((Interval){ 0, cut }, end, rate, most),
        shown);
    play (&animation,
        timing_for_delays ((Interval){ cut, NONE }, end, rate, most), shown);
    for (guint n = 0; n < shown->len; n++) {
      Shown frame = g_array_index (shown, Shown, n);

      g_assert_cmpuint (frame.length, >=, GST_MSECOND);
      g_assert_cmpuint (frame.length, <=, most);
      lengths[frame.picture] += frame.length;
    }
    for (guint n = 0; n < animation.n_frames; n++)
      g_assert_cmpfloat_with_epsilon ((gdouble) lengths[n],
          1e9 * (gdouble) (animation.ticks[n + 1] - animation.ticks[n]) /
              rate.num,
          1.001);
  }
}

static void
test_files_join (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (3);

  for (guint i = 0; i < N_ROUNDS; i++) {
    Animation animation = draw_animation (rand);
    GstClockTime end = get_duration (&animation);
    GstClockTime cut = draw_cut (rand, &animation);
    MngRate rate = animation.rate;
    g_autoptr (GArray) shown = new_list ();

    if (cut < GST_MSECOND ||
        cut > mng_rate_time (rate, animation.ticks[animation.n_frames - 1]))
      continue;
    play (
        &animation, timing_for_files ((Interval){ 0, cut }, end, rate), shown);
    play (&animation, timing_for_files ((Interval){ cut, NONE }, end, rate),
        shown);
    g_assert_cmpuint (shown->len, ==, animation.n_frames);
    for (guint n = 0; n < shown->len; n++)
      g_assert_cmpuint (g_array_index (shown, Shown, n).picture, ==, n);
  }
}

static void
test_part_between_two_slots (void)
{
  const Animation animation = { { 10, 1 }, 4, { 0, 1, 2, 3, 4 } };
  Interval asked = { 250 * GST_MSECOND, 290 * GST_MSECOND };
  g_autoptr (GArray) shown = new_list ();

  play (&animation,
      timing_for_rate (asked, get_duration (&animation), (MngRate){ 2, 1 }, 0),
      shown);
  g_assert_cmpuint (shown->len, ==, 1);
  g_assert_cmpuint (g_array_index (shown, Shown, 0).picture, ==, 2);
  g_assert_cmpuint (g_array_index (shown, Shown, 0).length, ==, GST_SECOND / 2);
}

static void
test_slot_longer_than_the_format_can_say (void)
{
  const Animation animation = { { 1, 1 }, 2, { 0, 9, 18 } };
  g_autoptr (GArray) shown = new_list ();

  play (&animation,
      timing_for_rate ((Interval){ 0, NONE }, get_duration (&animation),
          (MngRate){ 1, 9 }, 4 * GST_SECOND),
      shown);
  check_rate (&animation, (MngRate){ 1, 3 }, shown);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/timing/join/rate", test_parts_join_at_a_rate);
  g_test_add_func ("/timing/join/delays", test_parts_join_with_their_delays);
  g_test_add_func ("/timing/join/files", test_files_join);
  g_test_add_func ("/timing/between-slots", test_part_between_two_slots);
  g_test_add_func (
      "/timing/long-slot", test_slot_longer_than_the_format_can_say);
  return g_test_run ();
}
