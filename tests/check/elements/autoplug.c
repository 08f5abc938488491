/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The bins find both elements, once each, whatever the decoder's rank. */

#include "rig.h"

static const gchar *const bins[] = { "decodebin", "decodebin3",
  "parsebin ! mngdec", "playbin", "playbin3" };

static void
set_decoder_rank (GstRank rank)
{
  g_autoptr (GstElementFactory) factory = gst_element_factory_find ("mngdec");

  gst_plugin_feature_set_rank (GST_PLUGIN_FEATURE (factory), rank);
}

static Rig *
new_rig (GByteArray *file, FeedKind kind, const gchar *bin)
{
  /* In 1.22 it cannot find the type of any pushed data itself. */
  if (kind != FEED_PULL && g_str_equal (bin, "decodebin3"))
    bin = "typefind ! decodebin3";
  return g_str_has_prefix (bin, "play") ? rig_new_player (file, kind, bin)
                                        : rig_new (file, kind, "%s", bin);
}

GST_START_TEST (test_bins)
{
  set_decoder_rank (__i__ % 2 ? GST_RANK_MARGINAL : GST_RANK_PRIMARY);
  for (FeedKind kind = FEED_PULL; kind <= FEED_HTTP; kind += FEED_HTTP) {
    g_autoptr (Rig) mng =
        new_rig (film_new_uneven (0, 0), kind, bins[__i__ / 2]);
    g_autoptr (Rig) jng = new_rig (film_new_jng (), kind, bins[__i__ / 2]);

    rig_play (mng);
    rig_expect (mng, "0@0+100 1@100+500 2@600+100 3@700+2000");
    fail_unless (rig_get (mng, "mngdemux") && rig_get (mng, "mngdec"));
    rig_play (jng);
    fail_unless_equals_int (jng->shots->len, 1);
    fail_unless_equals_int_hex (
        shot_pixel (rig_shot (jng, 0), 0, 0), 0x808080ff);
    fail_unless (rig_get (jng, "mngdemux") && rig_get (jng, "mngdec"));
  }
}
GST_END_TEST

GST_START_TEST (test_seeks_through_bins)
{
  Film film = { 9, .delays = "131", .segment = 3, .padding = 800000 };
  g_autoptr (Rig) rig = new_rig (
      film_new (&film), __i__ % 2 ? FEED_HTTP : FEED_PULL, bins[__i__ / 2]);

  rig_pause (rig);
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (1250), -1);
  rig_play (rig);
  rig_expect (rig, "7@1250+150 8@1400+100");
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (200), MS (500));
  rig_play (rig);
  rig_expect (rig, "1@200+200 2@400+100");
}
GST_END_TEST

GST_START_TEST (test_demuxer_before_decodebin)
{
  g_autoptr (Rig) rig = NULL;

  set_decoder_rank (GST_RANK_MARGINAL);
  rig = rig_new (film_new (&(Film){ 1, .delays = "3" }), FEED_PULL,
      "mngdemux ! decodebin");
  rig_play (rig);
  rig_expect (rig, "0@0+300");
  fail_unless (rig_get (rig, "mngdemux"));
}
GST_END_TEST

GST_START_TEST (test_no_decoder_is_an_error)
{
  g_autoptr (Rig) rig = NULL;

  set_decoder_rank (GST_RANK_NONE);
  rig = rig_new (film_new_uneven (0, 0), FEED_PULL, "decodebin");
  fail_unless_equals_int (
      rig_play_until (rig, GST_MESSAGE_EOS)->type, GST_MESSAGE_ERROR);
}
GST_END_TEST

GST_START_TEST (test_png_stays_with_pngdec)
{
  g_autoptr (Rig) rig =
      rig_new (film_new_still ("PNG"), FEED_PULL, "decodebin");

  rig_play (rig);
  fail_unless (rig_get (rig, "pngdec"));
}
GST_END_TEST

static Suite *
autoplug_suite (void)
{
  Suite *suite = suite_create ("autoplug");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_bins, 0, 2 * G_N_ELEMENTS (bins));
  tcase_add_loop_test (
      tcase, test_seeks_through_bins, 0, 2 * G_N_ELEMENTS (bins));
  tcase_add_test (tcase, test_demuxer_before_decodebin);
  tcase_add_test (tcase, test_no_decoder_is_an_error);
  tcase_add_test (tcase, test_png_stays_with_pngdec);
  return suite;
}

GST_CHECK_MAIN (autoplug)
