/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The rules under "Frame rate" in docs/mngdec.md, for sinks that allow a range
 * of whole rates. */

#include "play/ratechoice.h"

#define RATE(n) ((MngRate){ (n), 1 })
#define EVEN(n) ((MngRateSource){ .rate = RATE (n), .grid = RATE (n) })
#define UNEVEN(n) ((MngRateSource){ .rate = RATE (0), .grid = RATE (n) })

typedef struct
{
  guint32 least, most;
  gboolean loses_times;
  guint32 target; /* of a converter, or 0 */
} Sink;

static const Sink display = { .most = 1000 };
static const Sink encoder = { .most = 1000, .loses_times = TRUE };

static gboolean
takes (gpointer data, MngRate rate)
{
  const Sink *sink = data;

  return rate.num >= sink->least * rate.den &&
      rate.num <= sink->most * rate.den;
}

static MngRate
find_nearest (gpointer data, MngRate rate)
{
  const Sink *sink = data;

  return RATE (CLAMP (rate.num / rate.den, sink->least, sink->most));
}

/* @expected is the rate, then "r" if frames are repeated, and "!" if the rate
 * is demanded. */
static void
expect (MngRateSource source, Sink sink, const char *expected)
{
  MngRateChoice choice;
  g_autofree char *seen = NULL;

  g_assert_true (mng_rate_choose (&source,
      &(MngRateSink){ RATE (sink.least == sink.most ? sink.least : sink.target),
          sink.loses_times, sink.target > 0, takes, find_nearest, &sink },
      &choice));
  seen = g_strdup_printf ("%g%s%s", (gdouble) choice.rate.num / choice.rate.den,
      choice.repeats ? "r" : "", choice.is_demanded ? "!" : "");
  g_assert_cmpstr (seen, ==, expected);
}

static void
test_what_the_sink_needs (void)
{
  expect (EVEN (10), display, "10");
  expect (UNEVEN (10), display, "0");
  expect (EVEN (10), encoder, "10");
  expect (UNEVEN (10), encoder, "10r");
  expect (UNEVEN (100), encoder, "60r");
  expect (UNEVEN (0), encoder, "25r");
  expect (UNEVEN (10), (Sink){ .least = 20, .most = 50 }, "20r");
  expect (EVEN (10), (Sink){ .least = 30, .most = 30 }, "30r!");
}

static void
test_converter (void)
{
  const Sink converter = { 0, 1000, TRUE, 30 };

  expect (UNEVEN (10), converter, "30r!");
  expect (EVEN (10), converter, "30r!");
  expect (EVEN (50), converter, "50!");
}

static void
test_setting (void)
{
  MngRateSource source = UNEVEN (10);

  source.setting = MNG_REPEAT_FRAMES_ALWAYS;
  expect (source, display, "10r");
  source.setting = MNG_REPEAT_FRAMES_NEVER;
  expect (source, encoder, "0");
  expect (source, (Sink){ .least = 30, .most = 30 }, "30r!");
}

static void
test_announced_rate_is_kept (void)
{
  MngRateSource source = UNEVEN (20);

  source.previous = &(MngRateChoice){ .rate = RATE (10) };
  expect (source, display, "10");
  expect (source, encoder, "10r");
  source.is_new_stream = TRUE;
  expect (source, display, "0");
  expect (source, encoder, "10r");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/ratechoice/sink", test_what_the_sink_needs);
  g_test_add_func ("/ratechoice/converter", test_converter);
  g_test_add_func ("/ratechoice/setting", test_setting);
  g_test_add_func ("/ratechoice/kept", test_announced_rate_is_kept);
  return g_test_run ();
}
