/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The decoder's pictures: formats, pools, backgrounds and renegotiation. */

#include "rig.h"

#define PADDING 11

static const gchar *const formats[] = { "RGBA", "BGRA", "RGBx", "BGRx", "RGB",
  "RGBA64_LE", "RGBA64_BE" };

static void
expect_whole_film (Rig *rig, guint n_frames)
{
  fail_unless_equals_int (rig->shots->len, n_frames);
  for (guint n = 0; n < n_frames; n++)
    fail_unless_equals_int (shot_number (rig_shot (rig, n)), n);
}

GST_START_TEST (test_default_caps)
{
  g_autoptr (Rig) rig = rig_new (
      film_new (&(Film){ 2, 7, 5, .ticks = 60 }), FEED_PULL, RIG_DECODE);

  rig_play (rig);
  shot_expect_caps (rig_shot (rig, 0),
      "video/x-raw,format=RGBA,width=7,height=5,framerate=60/"
      "1,pixel-aspect-ratio=1/1,colorimetry=sRGB");
  rig_reload (rig, film_new_uneven (0, 0));
  rig_play (rig);
  shot_expect_caps (rig_shot (rig, 0), "video/x-raw,framerate=0/1");
}
GST_END_TEST

/* The shots keep their buffers, so this also shows that none is painted over.
 */
GST_START_TEST (test_formats_at_odd_sizes)
{
  static const guint sizes[][2] = { { 1, 1 }, { 2, 3 }, { 3, 2 }, { 17, 5 },
    { 131, 67 } };

  for (guint i = 0; i < 2 * G_N_ELEMENTS (sizes); i++) {
    Film film = { 12, sizes[i / 2][0], sizes[i / 2][1], .segment = i % 2 * 6 };
    g_autoptr (Rig) rig = rig_new (film_new (&film), FEED_PULL,
        RIG_DECODE " ! video/x-raw,format=%s", formats[__i__]);

    rig_play (rig);
    expect_whole_film (rig, 12);
  }
}
GST_END_TEST

GST_START_TEST (test_sixteen_bits)
{
  static const guint8 bytes[][8] = { { 2, 1, 4, 3, 6, 5, 8, 7 },
    { 1, 2, 3, 4, 5, 6, 7, 8 } };
  GByteArray *file = test_mng_new (1, 1, 10);
  g_autoptr (Rig) rig = NULL;

  test_png (file,
      &(TestImage){
          1, 1, 16, 6, .samples = (guint16[]){ 0x102, 0x304, 0x506, 0x708 } });
  rig = rig_new (film_end (file), FEED_PULL,
      RIG_DECODE " ! video/x-raw,format=RGBA64_%s", __i__ ? "BE" : "LE");
  rig_play (rig);
  gst_check_buffer_data (rig_shot (rig, 0)->buffer, bytes[__i__], 8);
}
GST_END_TEST

/* Offers a pool of two buffers with padded rows. */
static GstPadProbeReturn
offer_pool (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  GstVideoAlignment alignment = {
    .padding_top = 1, .padding_left = 1, .padding_right = PADDING
  };
  g_autoptr (GstBufferPool) pool = NULL;
  GstQuery *query = probe->data;
  GstStructure *config;
  GstVideoInfo info;
  GstCaps *caps;

  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_parse_allocation (query, &caps, NULL);
  fail_unless (gst_video_info_from_caps (&info, caps));
  pool = gst_video_buffer_pool_new ();
  config = gst_buffer_pool_get_config (pool);
  gst_buffer_pool_config_set_params (config, caps, info.size, 2, 2);
  gst_buffer_pool_config_add_option (
      config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
  gst_buffer_pool_config_set_video_alignment (config, &alignment);
  fail_unless (gst_buffer_pool_set_config (pool, config));
  gst_query_add_allocation_pool (query, pool, info.size, 2, 2);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

static void
use_pool (Rig *rig)
{
  gst_pad_add_probe (
      rig->pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, offer_pool, NULL, NULL);
}

GST_START_TEST (test_pool_with_strides)
{
  for (guint segment = 0; segment <= 6; segment += 6) {
    g_autoptr (Rig) rig = rig_new (
        film_new (&(Film){ 12, 67, 65, .segment = segment }), FEED_PULL,
        RIG_DECODE " n-threads=4 ! video/x-raw,format=%s", formats[__i__]);

    use_pool (rig);
    rig_play (rig);
    expect_whole_film (rig, 12);
    for (guint n = 0; n < 12; n++) {
      const GstVideoMeta *meta =
          gst_buffer_get_video_meta (rig_shot (rig, n)->buffer);

      fail_unless (rig_shot (rig, n)->pool && meta);
      fail_unless (meta->stride[0] >= (67 + PADDING) * 3);
    }
  }
}
GST_END_TEST

GST_START_TEST (test_repeats_from_a_small_pool)
{
  g_autoptr (Rig) rig = rig_new (film_new (&(Film){ 3, .delays = "132" }),
      FEED_PULL, RIG_DECODE " ! video/x-raw,framerate=10/1");

  use_pool (rig);
  rig_play (rig);
  rig_expect (rig, "0@0+100 1@100+100 1@200+100 1@300+100 2@400+100 2@500+100");
}
GST_END_TEST

/* The canvas is private, whatever downstream does to a frame. */
GST_START_TEST (test_downstream_may_write)
{
  GByteArray *file = test_mng_new (2, 1, 10);
  g_autoptr (Rig) rig = NULL;

  test_solid (file, 2, 1, 0x4080c0ff);
  for (guint n = 0; n < 9; n++)
    test_solid (file, 1, 1, film_pixel (n, 0, 0));
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE " ! gamma gamma=2");
  rig_play (rig);
  fail_if (shot_pixel (rig_shot (rig, 0), 1, 0) == 0x4080c0ff);
  fail_unless_equals_int_hex (shot_pixel (rig_shot (rig, 9), 1, 0),
      shot_pixel (rig_shot (rig, 0), 1, 0));
}
GST_END_TEST

typedef enum
{
  NO_BACK,
  ADVISORY,
  MANDATORY,
} Back;

/* Red of 20% over a green BACK, in @n_frames that paint only another pixel. */
static GByteArray *
new_translucent (Back back, guint n_frames)
{
  GByteArray *file = test_mng_new (2, 1, 10);

  if (back != NO_BACK)
    test_chunk (file, "BACK", "hhhb", 0, 0xffff, 0, back == MANDATORY);
  test_solid (file, 2, 1, 0xff000033);
  for (guint n = 1; n < n_frames; n++)
    test_solid (file, 1, 1, film_pixel (n, 0, 0));
  return film_end (file);
}

#define CLEAR 0xff000033
#define ON_BLACK 0x330000ff
#define ON_GREEN 0x33cc00ff
#define ON_BLUE 0x3300ccff
#define BLUE " background-color=0xff0000ff"
#define VIA(format)                              \
  " ! videoconvert ! video/x-raw,format=" format \
  " ! videoconvert ! video/x-raw,format=RGBA"

static const struct
{
  Back back;
  guint32 pixel;
  const gchar *chain;
} backgrounds[] = {
  { NO_BACK, CLEAR, "" },
  { ADVISORY, CLEAR, "" },
  { MANDATORY, ON_GREEN, "" },
  { NO_BACK, ON_BLACK, "! video/x-raw,format=RGB" },
  { NO_BACK, ON_BLUE, BLUE " ! video/x-raw,format=BGRx" },
  { ADVISORY, ON_GREEN, BLUE " ! video/x-raw,format=RGBx" },
  { ADVISORY, CLEAR, VIA ("ARGB") },
  { ADVISORY, ON_GREEN, VIA ("GBR") },
  { NO_BACK, ON_BLUE, BLUE VIA ("GBR") },
  { ADVISORY, CLEAR, "background=transparent" },
  { MANDATORY, ON_GREEN, "background=transparent" },
  { ADVISORY, ON_BLUE,
      "background=transparent" BLUE " ! video/x-raw,format=RGB" },
  { NO_BACK, ON_BLUE, "background=file" BLUE },
  { ADVISORY, ON_GREEN, "background=file" BLUE },
  { ADVISORY, ON_GREEN, "background=file ! video/x-raw,format=RGBA64_BE" },
  { ADVISORY, ON_BLACK, "background=color" },
  { ADVISORY, ON_BLUE, "background=color" BLUE },
  { MANDATORY, ON_GREEN, "background=color" BLUE },
};

GST_START_TEST (test_background)
{
  g_autoptr (Rig) rig = rig_new (new_translucent (backgrounds[__i__].back, 1),
      FEED_PULL, RIG_DECODE " %s", backgrounds[__i__].chain);

  rig_play (rig);
  fail_unless_equals_int_hex (
      shot_pixel (rig_shot (rig, 0), 1, 0), backgrounds[__i__].pixel);
}
GST_END_TEST

GST_START_TEST (test_no_dark_fringe_in_compositor)
{
  g_autoptr (Rig) rig = rig_new (new_translucent (ADVISORY, 1), FEED_PULL,
      RIG_DECODE
      " ! mix.sink_1 videotestsrc pattern=white num-buffers=1 ! "
      "video/x-raw,format=RGBA,width=4,height=2,framerate=10/1 ! mix.sink_0 "
      "compositor name=mix sink_0::zorder=0 sink_1::zorder=1 ! "
      "video/x-raw,format=RGBA");
  guint32 pixel;

  rig_play (rig);
  pixel = shot_pixel (rig_shot (rig, 0), 1, 0);
  for (guint shift = 0; shift < 32; shift += 8)
    fail_unless (ABS ((gint) (pixel >> shift & 0xff) -
                     (gint) (0xffccccff >> shift & 0xff)) <= 1,
        "%08x", pixel);
}
GST_END_TEST

GST_START_TEST (test_color_management)
{
  GByteArray *file = test_mng_new (1, 1, 10);
  g_autoptr (Rig) rig = NULL;
  guint red;

  test_chunk (file, "gAMA", "w", 100000);
  test_solid (file, 1, 1, 0x808080ff);
  rig = rig_new (
      film_end (file), FEED_PULL, RIG_DECODE " color-management=%d", __i__);
  rig_play (rig);
  red = shot_pixel (rig_shot (rig, 0), 0, 0) >> 24;
  /* Half the light is 186 at a gamma of 2.2, and 188 in sRGB. */
  fail_unless (__i__ ? red >= 186 && red <= 188 : red == 128, "%u", red);
}
GST_END_TEST

GST_START_TEST (test_max_memory)
{
  g_autoptr (Rig) rig = rig_new (film_new (&(Film){ 1, 256, 256, .ticks = 1 }),
      FEED_PULL, RIG_DECODE " max-memory=%u", __i__ ? 4 << 20 : 100000);

  fail_unless_equals_int (rig_play_until (rig, GST_MESSAGE_EOS)->type,
      __i__ ? GST_MESSAGE_EOS : GST_MESSAGE_ERROR);
}
GST_END_TEST

static void
ask_for (Rig *rig, const gchar *format)
{
  g_autoptr (GstCaps) caps = gst_caps_new_simple (
      "video/x-raw", "format", G_TYPE_STRING, format, NULL);

  g_object_set (rig_get (rig, "capsfilter"), "caps", caps, NULL);
}

static void
rotate_format (Rig *rig)
{
  ask_for (rig, formats[rig->shots->len % G_N_ELEMENTS (formats)]);
}

GST_START_TEST (test_new_format_for_each_frame)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ 30, 67, 65, .segment = __i__ % 2 * 30 }),
          FEED_PULL, RIG_DECODE " n-threads=4 ! video/x-raw,format=RGBA");

  if (__i__ / 2)
    use_pool (rig);
  rig->on_shot = rotate_format;
  rig_play (rig);
  expect_whole_film (rig, 30);
  for (guint n = 0; n < 30; n++)
    fail_unless_equals_string (
        gst_structure_get_string (
            gst_caps_get_structure (rig_shot (rig, n)->caps, 0), "format"),
        formats[n % G_N_ELEMENTS (formats)]);
}
GST_END_TEST

static void
drop_alpha (Rig *rig)
{
  if (rig->shots->len == 2)
    ask_for (rig, "RGB");
  else if (rig->shots->len == 4)
    ask_for (rig, "BGRA");
}

GST_START_TEST (test_alpha_goes_and_comes_back)
{
  g_autoptr (Rig) rig = rig_new (new_translucent (__i__, 6), FEED_PULL,
      RIG_DECODE BLUE " ! video/x-raw,format=RGBA");

  rig->on_shot = drop_alpha;
  rig_play (rig);
  for (guint n = 0; n < 6; n++)
    fail_unless_equals_int_hex (shot_pixel (rig_shot (rig, n), 1, 0),
        n / 2 != 1              ? CLEAR
            : __i__ == ADVISORY ? ON_GREEN
                                : ON_BLUE);
}
GST_END_TEST

static void
ask_for_alpha (Rig *rig)
{
  if (rig->shots->len != 2)
    return;
  ask_for (rig, "RGBA");
  gst_util_set_object_arg (
      G_OBJECT (rig_get (rig, "mngdec")), "background", "auto");
}

/* The background is restored only before the first frame. */
GST_START_TEST (test_alpha_comes_after_an_opaque_start)
{
  static const gchar *const starts[] = { "! video/x-raw,format=Y444",
    "! video/x-raw,format=RGB", "background=file ! video/x-raw,format=RGBA" };
  g_autoptr (Rig) rig = rig_new (new_translucent (ADVISORY, 4), FEED_PULL,
      RIG_DECODE " %s", starts[__i__]);

  rig->on_shot = ask_for_alpha;
  rig_play (rig);
  for (guint n = 2; n < 4; n++)
    fail_unless_equals_int_hex (shot_pixel (rig_shot (rig, n), 1, 0), CLEAR);
}
GST_END_TEST

static void
turn_blue (Rig *rig)
{
  g_object_set (rig_get (rig, "mngdec"), "background-color", 0xff0000ff, NULL);
}

GST_START_TEST (test_new_color_while_playing)
{
  g_autoptr (Rig) rig = rig_new (
      new_translucent (NO_BACK, 2), FEED_PULL, RIG_DECODE " background=color");

  rig->on_shot = turn_blue;
  rig_play (rig);
  fail_unless_equals_int_hex (shot_pixel (rig_shot (rig, 0), 1, 0), ON_BLACK);
  fail_unless_equals_int_hex (shot_pixel (rig_shot (rig, 1), 1, 0), ON_BLUE);
}
GST_END_TEST

GST_START_TEST (test_impossible_caps_fail)
{
  g_autoptr (Rig) rig = rig_new (
      film_new_uneven (0, 0), FEED_PULL, RIG_DECODE " ! video/x-raw,width=99");

  fail_unless_equals_int (
      rig_play_until (rig, GST_MESSAGE_EOS)->type, GST_MESSAGE_ERROR);
}
GST_END_TEST

/* Asks for other caps at the fifth buffer that the decoder gets. */
static GstPadProbeReturn
change_caps_in_run_up (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Rig *rig = data;

  if (GST_BUFFER_OFFSET (info->data) != 4)
    return GST_PAD_PROBE_OK;
  fail_unless_equals_int (rig->shots->len, 0);
  gst_util_set_object_arg (
      G_OBJECT (rig_get (rig, "capsfilter")), "caps", rig->data);
  return GST_PAD_PROBE_REMOVE;
}

static const struct
{
  const gchar *caps, *shots;
} run_ups[] = {
  { "video/x-raw,format=RGB", "10@1050+50 11@1100+100" },
  { "video/x-raw,format=RGBA64_LE", "10@1050+50 11@1100+100" },
  { "video/x-raw,framerate=20/1", "10@1050+50 11@1100+50 11@1150+50" },
};

/* The deltas before the target are painted but not output. Meanwhile downstream
 * changes its caps, and so does the demuxer, for a new pixel aspect ratio. */
GST_START_TEST (test_caps_change_in_run_up_of_seek)
{
  Film film = { 12, 67, 65, .segment = 12 };
  GByteArray *file = film_begin (&film);
  g_autoptr (Rig) rig = NULL;

  for (guint n = 0; n < film.n_frames; n++) {
    if (n == 7)
      test_chunk (file, "pHYg", "wwb", 1, 2, 0);
    film_add (file, &film, n);
  }
  rig = rig_new (film_end (file), FEED_PULL,
      RIG_DECODE " n-threads=%d ! video/x-raw,format=RGBA", __i__ % 2 ? 4 : 1);
  rig->data = run_ups[__i__ / 2].caps;
  rig_pause (rig);
  gst_pad_add_probe (rig_get (rig, "mngdec")->sinkpads->data,
      GST_PAD_PROBE_TYPE_BUFFER, change_caps_in_run_up, rig, NULL);
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (1050), -1);
  rig_play (rig);
  rig_expect (rig, run_ups[__i__ / 2].shots);
  shot_expect_caps (rig_shot (rig, 0), run_ups[__i__ / 2].caps);
  shot_expect_caps (rig_shot (rig, 0), "video/x-raw,pixel-aspect-ratio=2/1");
}
GST_END_TEST

static Suite *
mngdec_suite (void)
{
  Suite *suite = suite_create ("mngdec");
  TCase *tcase = rig_add_case (suite);

  tcase_add_test (tcase, test_default_caps);
  tcase_add_loop_test (
      tcase, test_formats_at_odd_sizes, 0, G_N_ELEMENTS (formats));
  tcase_add_loop_test (tcase, test_sixteen_bits, 0, 2);
  tcase_add_loop_test (
      tcase, test_pool_with_strides, 0, G_N_ELEMENTS (formats));
  tcase_add_test (tcase, test_repeats_from_a_small_pool);
  tcase_add_test (tcase, test_downstream_may_write);
  tcase_add_loop_test (tcase, test_background, 0, G_N_ELEMENTS (backgrounds));
  tcase_add_test (tcase, test_no_dark_fringe_in_compositor);
  tcase_add_loop_test (tcase, test_color_management, 0, 2);
  tcase_add_loop_test (tcase, test_max_memory, 0, 2);
  tcase_add_loop_test (tcase, test_new_format_for_each_frame, 0, 4);
  tcase_add_loop_test (
      tcase, test_alpha_goes_and_comes_back, NO_BACK, MANDATORY);
  tcase_add_loop_test (tcase, test_alpha_comes_after_an_opaque_start, 0, 3);
  tcase_add_test (tcase, test_new_color_while_playing);
  tcase_add_test (tcase, test_impossible_caps_fail);
  tcase_add_loop_test (
      tcase, test_caps_change_in_run_up_of_seek, 0, 2 * G_N_ELEMENTS (run_ups));
  return suite;
}

GST_CHECK_MAIN (mngdec)
