/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Seeks in a film of ten frames, of 0.1 s each, whose play runs from 0.2 to
 * 0.9 s and has got to 0.5 s. */

#include "play/request.h"

#include "stream.h"

#define KEEP ((MngBound){ .type = MNG_BOUND_KEEP })
#define AT(n) ((MngBound){ .type = MNG_BOUND_SET, .value = (gint64) (n) })
#define BEFORE_END(n) \
  ((MngBound){ .type = MNG_BOUND_FROM_END, .value = -(gint64) (n) })

typedef enum
{
  FORWARD = 0,
  REVERSE = 1 << 0,
  IN_FRAMES = 1 << 1,
  ENDLESS = 1 << 2,
} Flags;

static void
describe (GString *text, guint64 time, guint64 number)
{
  if (time != MNG_TIME_NONE)
    g_string_append_printf (text, "%u", (guint) (time / MS (1)));
  if (number != MNG_NO_FRAME)
    g_string_append_printf (text, "#%u", (guint) number);
}

/* @expected is "START-STOP", each in milliseconds and then with the number of a
 * frame that is still to be found; or "refused". */
static void
expect (Flags flags, MngBound start, MngBound stop, const char *expected)
{
  MngPlaySettings settings = mng_play_settings_default ();
  MngRequest request = { (flags & REVERSE) != 0, start, stop, FALSE };
  g_autoptr (GString) seen = g_string_new (NULL);
  guint64 from = MS (200), to = MS (900);
  g_autoptr (Stream) stream = NULL;

  settings.loop_count = flags & ENDLESS ? MNG_LOOP_FOREVER : 1;
  stream = stream_new (stream_make_film (10), &settings);
  if (mng_request_resolve (
          &request, (flags & IN_FRAMES) != 0, stream->series, &stream->input) &&
      mng_request_apply (&request, MS (500), &from, &to)) {
    describe (seen, from, request.start.number);
    describe (g_string_append_c (seen, '-'), to, request.stop.number);
  }
  g_assert_cmpstr (seen->len > 0 ? seen->str : "refused", ==, expected);
}

static void
test_forward (void)
{
  expect (FORWARD, AT (MS (300)), AT (MS (700)), "300-700");
  expect (FORWARD, AT (MS (300)), KEEP, "300-900");
  expect (FORWARD, AT (-1), AT (-1), "0-");
  expect (FORWARD, KEEP, KEEP, "500-900");
  expect (FORWARD, KEEP, AT (MS (400)), "400-400");
  expect (FORWARD, AT (MS (700)), AT (MS (300)), "refused");
  expect (FORWARD, AT (-2), KEEP, "refused");
}

static void
test_from_the_end (void)
{
  expect (FORWARD, BEFORE_END (MS (300)), BEFORE_END (MS (50)), "700-950");
  expect (FORWARD, BEFORE_END (MS (5000)), BEFORE_END (0), "0-");
  expect (ENDLESS, AT (MS (300)), BEFORE_END (0), "300-");
  expect (ENDLESS, BEFORE_END (MS (300)), KEEP, "refused");
}

static void
test_frames (void)
{
  expect (IN_FRAMES, AT (3), AT (7), "0#3-700#7");
  expect (IN_FRAMES, BEFORE_END (2), AT (-1), "0#8-");
  expect (IN_FRAMES, KEEP, AT (7), "500-700#7");
  expect (IN_FRAMES, AT (7), AT (3), "refused");
}

static void
test_reverse (void)
{
  expect (REVERSE, AT (0), AT (-1), "0-1000");
  expect (REVERSE, KEEP, KEEP, "200-500");
  expect (REVERSE | IN_FRAMES, AT (3), AT (7), "300-700");
  /* The end is only a guess, so a start behind it is not wrong. */
  expect (REVERSE, AT (MS (2000)), AT (-1), "2000-2000");
  expect (REVERSE | ENDLESS, AT (0), AT (MS (2500)), "0-2500");
  expect (REVERSE | ENDLESS, AT (0), AT (-1), "refused");
}

static void
test_conversion (void)
{
  g_autoptr (Stream) stream = stream_new (film_new_uneven (5, 3), NULL);
  gint64 value = MS (599);

  g_assert_true (
      mng_request_convert (stream->series, &stream->input, FALSE, &value));
  g_assert_cmpint (value, ==, 1);
  value = 3;
  g_assert_true (
      mng_request_convert (stream->series, &stream->input, TRUE, &value));
  g_assert_cmpint (value, ==, MS (700));
  value = -2;
  g_assert_false (
      mng_request_convert (stream->series, &stream->input, TRUE, &value));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/request/forward", test_forward);
  g_test_add_func ("/request/from-the-end", test_from_the_end);
  g_test_add_func ("/request/frames", test_frames);
  g_test_add_func ("/request/reverse", test_reverse);
  g_test_add_func ("/request/conversion", test_conversion);
  return g_test_run ();
}
