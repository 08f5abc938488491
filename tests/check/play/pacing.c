/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which buffers a frame gives, and the choice of a constant rate. */

#include "play/pacing.h"

#define MS(n) ((guint64) (n) * (MNG_SECOND / 1000))
#define NONE MNG_TIME_NONE

/* The buffers as "TIME+DURATION ...", in milliseconds. */
static void
expect_buffers (MngPacing pacing, MngPeriod frame, const gchar *expected)
{
  g_autoptr (GString) seen = g_string_new (NULL);
  MngPace pace = MNG_PACE_MORE;
  MngPeriod buffer;

  while (pace == MNG_PACE_MORE &&
      (pace = mng_pacing_take (&pacing, &frame, &buffer)) != MNG_PACE_NO_SLOT) {
    g_string_append_printf (
        seen, "%s%g", seen->len ? " " : "", (gdouble) buffer.time / 1e6);
    if (buffer.duration != NONE)
      g_string_append_printf (seen, "+%g", (gdouble) buffer.duration / 1e6);
    pacing.has_output = TRUE;
  }
  g_assert_cmpstr (seen->str, ==, expected);
}

static void
test_segment (void)
{
  MngPacing pacing = { MS (100), .stop = MS (300) };
  MngPacing empty = { MS (100), .stop = MS (100) };

  g_assert_false (mng_pacing_shows (&pacing, (MngPeriod){ 0, MS (100) }));
  g_assert_true (mng_pacing_shows (&pacing, (MngPeriod){ 1, MS (100) }));
  g_assert_true (mng_pacing_shows (&pacing, (MngPeriod){ MS (100), 0 }));
  g_assert_true (mng_pacing_shows (&pacing, (MngPeriod){ MS (300) - 1, 9 }));
  g_assert_false (mng_pacing_shows (&pacing, (MngPeriod){ MS (300), 9 }));
  g_assert_true (mng_pacing_shows (&pacing, (MngPeriod){ 0, NONE }));
  g_assert_true (mng_pacing_shows (&pacing, (MngPeriod){ NONE, NONE }));
  g_assert_true (mng_pacing_shows (&empty, (MngPeriod){ 0, MS (200) }));
  g_assert_true (mng_pacing_shows (&empty, (MngPeriod){ MS (100), 9 }));
}

static void
test_variable_rate (void)
{
  MngPacing pacing = { MS (100), NONE, .rate = MNG_VARIABLE_RATE };

  expect_buffers (pacing, (MngPeriod){ MS (50), MS (70) }, "50+70");
  expect_buffers (pacing, (MngPeriod){ MS (50), NONE }, "100");
}

static void
test_slots (void)
{
  MngPacing first = { MS (250), MS (650), .rate = { 10, 1 } }, later = first;

  later.has_output = TRUE;
  expect_buffers (first, (MngPeriod){ 0, MS (400) }, "200+100 300+100");
  expect_buffers (first, (MngPeriod){ MS (260), MS (10) }, "200+100");
  expect_buffers (later, (MngPeriod){ MS (270), MS (30) }, "");
  expect_buffers (later, (MngPeriod){ MS (270), MS (31) }, "300+100");
  expect_buffers (later, (MngPeriod){ MS (450), MS (900) }, "500+100 600+100");
  expect_buffers (later, (MngPeriod){ MS (400), NONE }, "400+100");
}

static void
test_reverse (void)
{
  MngPacing pacing = { MS (250), MS (650), .reverse = TRUE, .rate = { 10, 1 } };

  expect_buffers (pacing, (MngPeriod){ MS (610), MS (100) }, "");
  expect_buffers (pacing, (MngPeriod){ MS (450), MS (160) }, "500+100 600+100");
  pacing.has_output = TRUE;
  expect_buffers (pacing, (MngPeriod){ MS (240), MS (20) }, "200+100");
}

/* Frames of any length leave no slot empty, and fill none twice. */
static void
test_slots_join (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  MngPacing pacing = { 0, NONE, .rate = { 30000, 1001 } };
  guint64 slot = 0;

  for (guint64 time = 0, end; time < MS (60000); time = end) {
    MngPeriod frame = { time, g_rand_int_range (rand, 1, 100000000) }, buffer;
    MngPace pace = MNG_PACE_MORE;

    end = time + frame.duration;
    while (pace == MNG_PACE_MORE &&
        (pace = mng_pacing_take (&pacing, &frame, &buffer)) !=
            MNG_PACE_NO_SLOT) {
      g_assert_cmpuint (buffer.time, ==, slot++ * MS (1001) / 30);
      g_assert_cmpuint (
          buffer.time + buffer.duration, ==, slot * MS (1001) / 30);
      g_assert_true (buffer.time >= time && buffer.time < end);
      pacing.has_output = TRUE;
    }
    g_assert_cmpuint (slot * MS (1001) / 30, >=, end);
  }
}

static void
test_extremes_keep_their_times (void)
{
  MngPacing pacing = { 0, NONE, .has_output = TRUE, .rate = { 10, 1 } };

  expect_buffers (pacing, (MngPeriod){ MS (1e13), MS (500) }, "1e+13+500");
  pacing.rate.num = G_MAXINT32;
  expect_buffers (pacing, (MngPeriod){ MS (1), MS (500) }, "1+500");
}

static void
test_suggested_rates (void)
{
  static const struct
  {
    MngRate grid;
    guint32 ticks_per_second;
    MngRate rate;
  } cases[] = {
    { { 0, 1 }, 0, { 25, 1 } },
    { { 30000, 1001 }, 0, { 30000, 1001 } },
    { { 1, 10 }, 0, { 1, 10 } },
    { { 1, 11 }, 0, { 1, 1 } },
    { { 2, 25 }, 0, { 26, 25 } },
    { { 5, 1 }, 10, { 10, 1 } },
    { { 10, 1 }, 1000, { 30, 1 } },
    { { 50, 1 }, 1000, { 50, 1 } },
    { { 1, G_MAXINT32 }, 0, { 1, 1 } },
    { { G_MAXINT32, G_MAXINT32 - 1 }, 1000, { 25, 1 } },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    MngRate rate =
        mng_pacing_suggest_rate (cases[i].grid, cases[i].ticks_per_second);

    g_assert_cmpuint (rate.num, ==, cases[i].rate.num);
    g_assert_cmpuint (rate.den, ==, cases[i].rate.den);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/pacing/segment", test_segment);
  g_test_add_func ("/pacing/variable-rate", test_variable_rate);
  g_test_add_func ("/pacing/slots", test_slots);
  g_test_add_func ("/pacing/reverse", test_reverse);
  g_test_add_func ("/pacing/slots-join", test_slots_join);
  g_test_add_func ("/pacing/extremes", test_extremes_keep_their_times);
  g_test_add_func ("/pacing/suggested-rates", test_suggested_rates);
  return g_test_run ();
}
