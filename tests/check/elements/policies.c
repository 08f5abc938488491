/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The demuxer's properties, and what they make of TERM and endless loops. */

#include "rig.h"

#define FOREVER G_MAXINT32

/* Two frames of 0.1 and 0.2 s. Takes @file. */
static GByteArray *
add_pair (GByteArray *file)
{
  for (guint n = 0; n < 2; n++)
    film_add (file, &(Film){ .delays = "12" }, n);
  return file;
}

static GByteArray *
new_plain (void)
{
  return film_end (add_pair (test_mng_new (5, 3, 10)));
}

static GByteArray *
new_repeating (guint ticks, guint closing, guint delay, guint count)
{
  GByteArray *file = test_mng_new (5, 3, ticks);

  test_chunk (file, "TERM", "bbww", 3, closing, delay, count);
  return file;
}

static GByteArray *
new_twice (void)
{
  return film_end (add_pair (new_repeating (10, 0, 5, 2)));
}

static GByteArray *
new_back_to_first (void)
{
  return film_end (add_pair (new_repeating (10, 2, 0, 2)));
}

/* As ImageMagick writes it without -delay. */
static GByteArray *
new_rateless (void)
{
  GByteArray *file = new_repeating (0, 0, 0, FOREVER);

  for (guint n = 0; n < 2; n++)
    film_add (file, &(Film){ 0 }, n);
  return film_end (file);
}

static GByteArray *
new_still (void)
{
  return film_new_still ("MNG");
}

static GByteArray *
new_endless (gboolean changing)
{
  GByteArray *file = test_mng_new (5, 3, 10);

  test_chunk (file, "DEFI", "hb", 1, 1);
  test_solid (file, 1, 1, 0);
  test_chunk (file, "DEFI", "h", 0);
  test_chunk (file, "LOOP", "bw", 0, FOREVER);
  if (changing)
    test_chunk (file, "MOVE", "hhbww", 1, 1, 1, 1, 0);
  test_chunk (add_pair (file), "ENDL", "b", 0);
  film_add (file, &(Film){ .delays = "1" }, 2);
  return film_end (file);
}

static GByteArray *
new_redrawing (void)
{
  return new_endless (FALSE);
}

static GByteArray *
new_changing (void)
{
  return new_endless (TRUE);
}

static const struct
{
  GByteArray *(*make) (void);
  const gchar *properties, *shots;
} plays[] = {
  { new_plain, "", "0@0+100 1@100+200" },
  { new_plain, "loop-count=0", "0@0+100 1@100+200" },
  { new_plain, "loop-count=2", "0@0+100 1@100+200 0@300+100 1@400+200" },
  { new_plain, "final-hold=150000000", "0@0+100 1@100+200" },
  { new_plain, "loop-count=2 final-hold=750000000",
      "0@0+100 1@100+200 0@300+100 1@400+750" },
  { new_plain, "fallback-framerate=50/1", "0@0+100 1@100+200" },
  { new_twice, "", "0@0+100 1@100+500" },
  { new_twice, "loop-count=0", "0@0+100 1@100+500 0@600+100 1@700+500" },
  { new_back_to_first, "", "0@0+100 1@100+200" },
  { new_back_to_first, "loop-count=0",
      "0@0+100 1@100+200 0@300+100 1@400+200 0@600+100" },
  { new_rateless, "", "0@0+100 1@100+100" },
  { new_rateless, "fallback-framerate=5/2", "0@0+400 1@400+400" },
  { new_still, "", "0@0" },
  { new_still, "final-hold=3000000000", "0@0+3000" },
  { new_redrawing, "", "0@0+100 1@100+200 2@300+100" },
  { new_changing, "endless-time=400000000",
      "0@0+100 1@100+200 0@300+100 1@400+200 2@600+100" },
  { new_changing, "endless-time=0", "0@0+100 1@100+200 2@300+100" },
};

GST_START_TEST (test_plays)
{
  for (FeedKind kind = FEED_PULL; kind <= FEED_STREAM; kind += FEED_STREAM) {
    g_autoptr (Rig) rig = rig_new (plays[__i__].make (), kind,
        "mngdemux %s ! mngdec", plays[__i__].properties);
    const Shot *last;
    gint64 duration;

    rig->feed.block_size = 10;
    rig_play (rig);
    rig_expect (rig, plays[__i__].shots);
    last = rig_shot (rig, rig->shots->len - 1);
    if (GST_CLOCK_TIME_IS_VALID (last->duration)) {
      fail_unless (gst_element_query_duration (
          rig->pipeline, GST_FORMAT_TIME, &duration));
      fail_unless_equals_uint64 (duration, last->pts + last->duration);
    }
  }
}
GST_END_TEST

GST_START_TEST (test_default_endless_time)
{
  g_autoptr (Rig) rig = rig_new (new_changing (), FEED_PULL, RIG_DECODE);

  rig_play (rig);
  /* The first whole rounds of 0.3 s that reach 10 s. */
  fail_unless_equals_int (rig->shots->len, 34 * 2 + 1);
}
GST_END_TEST

static const struct
{
  GByteArray *(*make) (void);
  gint loop_count;
  guint round; /* in milliseconds */
} endless_plays[] = {
  { new_plain, -1, 300 },
  { new_rateless, 0, 200 },
  { new_redrawing, 0, 300 },
};

GST_START_TEST (test_endless_plays)
{
  for (FeedKind kind = FEED_PULL; kind <= FEED_STREAM; kind += FEED_STREAM) {
    g_autoptr (Rig) rig = rig_new (endless_plays[__i__].make (), kind,
        "mngdemux loop-count=%d ! mngdec ! identity eos-after=500",
        endless_plays[__i__].loop_count);

    rig_play (rig);
    fail_unless_equals_int (shot_number (rig_shot (rig, 400)), 0);
    fail_unless_equals_uint64 (
        rig_shot (rig, 400)->pts, 200 * MS (endless_plays[__i__].round));
  }
}
GST_END_TEST

GST_START_TEST (test_term_ends_blank)
{
  g_autoptr (Rig) rig =
      rig_new (film_end (add_pair (new_repeating (10, 1, 0, 1))), FEED_PULL,
          "mngdemux loop-count=0 ! mngdec");

  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, 3);
  fail_unless_equals_uint64 (rig_shot (rig, 2)->pts, MS (300));
  fail_unless_equals_int (shot_pixel (rig_shot (rig, 2), 4, 2) & 0xff, 0);
}
GST_END_TEST

static Suite *
policies_suite (void)
{
  Suite *suite = suite_create ("policies");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_plays, 0, G_N_ELEMENTS (plays));
  tcase_add_test (tcase, test_default_endless_time);
  tcase_add_loop_test (
      tcase, test_endless_plays, 0, G_N_ELEMENTS (endless_plays));
  tcase_add_test (tcase, test_term_ends_blank);
  return suite;
}

GST_CHECK_MAIN (policies)
