/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* YUV output: its values against the exact formula, and when it is chosen. */

#include <gst/check/gstharness.h>

#include "elements/rig.h"
#include "pool.h"

/* Half for rounding, and a little for the weights' precision. */
#define TOLERANCE 0.53
#define N_FRAMES 12
#define SIGNATURE_SIZE 8

static const gchar *const formats[] = { "I420", "NV12", "Y444", "A420" };

static const struct
{
  const gchar *name;
  gdouble kr, kb;
  gboolean full_range;
} standards[] = {
  { "bt709", 0.2126, 0.0722, FALSE },
  { "bt601", 0.299, 0.114, FALSE },
  { "1:3:7:1", 0.2126, 0.0722, TRUE },
  { "1:4:7:1", 0.299, 0.114, TRUE },
};

static void
add_noise (GByteArray *file, GRand *rand, guint width, guint height)
{
  g_autofree guint16 *samples = g_new (guint16, (gsize) 4 * width * height);

  for (gsize i = 0; i < (gsize) 4 * width * height; i++)
    samples[i] = g_rand_int_range (rand, 0, 256);
  test_png (file, &(TestImage){ width, height, 8, 6, .samples = samples });
}

/* Translucent noise, and then small patches of it at any place. */
static GByteArray *
new_patches (guint width, guint height, guint n_frames)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (width);
  GByteArray *file = test_mng_new (width, height, 10);

  add_noise (file, rand, width, height);
  for (guint n = 1; n < n_frames; n++) {
    test_chunk (file, "DEFI", "hbbww", 0, 0, 0,
        g_rand_int_range (rand, 0, (gint) width),
        g_rand_int_range (rand, 0, (gint) height));
    add_noise (file, rand, MIN (1 + n % 5, width), MIN (1 + n % 4, height));
  }
  return film_end (file);
}

/* Whole RGB images, as an emulator writes them. Most differ from the one before
 * in one sample, often at an edge. Now and then something else comes between.
 * The hidden object keeps frames from being sync points. */
static GByteArray *
new_screens (guint width, guint height, guint n_frames)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (width);
  g_autofree guint16 *samples = g_new (guint16, (gsize) 3 * width * height);
  GByteArray *file = test_mng_new (width, height, 10);

  test_chunk (file, "DEFI", "hbb", 1, 1, 0);
  add_noise (file, rand, 1, 1);
  test_chunk (file, "DEFI", "h", 0);
  for (guint n = 0; n < n_frames; n++) {
    gint x = g_rand_int_range (rand, -(gint) width / 2, (gint) width * 3 / 2);
    gint y = g_rand_int_range (rand, -(gint) height / 2, (gint) height * 3 / 2);
    gsize at = CLAMP (y, 0, (gint) height - 1) * (gsize) width +
        CLAMP (x, 0, (gint) width - 1);

    for (gsize i = 0; n % 31 == 0 && i < (gsize) 3 * width * height; i++)
      samples[i] = g_rand_int_range (rand, 0, 256);
    if (n % 5 > 0)
      samples[3 * at + n % 3] ^= 128;
    if (n % 11 == 3)
      test_fram (file, 1 + n / 11 % 2 * 2, 1);
    if (n % 11 == 6)
      add_noise (file, rand, (width + 1) / 2, (height + 1) / 2);
    else
      test_png (file, &(TestImage){ width, height, 8, 2, .samples = samples });
  }
  return film_end (file);
}

static gdouble
exact (guint standard, const guint8 *pixel, guint component)
{
  gdouble kr = standards[standard].kr, kb = standards[standard].kb;
  gdouble r = pixel[0] / 255.0, g = pixel[1] / 255.0, b = pixel[2] / 255.0;
  gdouble y = kr * r + (1 - kr - kb) * g + kb * b;
  gboolean full = standards[standard].full_range;

  if (component == GST_VIDEO_COMP_A)
    return pixel[3];
  if (component == GST_VIDEO_COMP_Y)
    return full ? 255 * y : 16 + 219 * y;
  return 128 +
      (full ? 127.5 : 112) *
      (component == GST_VIDEO_COMP_U ? (b - y) / (1 - kb) : (r - y) / (1 - kr));
}

static GstVideoFrame
map_shot (const Shot *shot)
{
  GstVideoFrame frame;
  GstVideoInfo info;

  fail_unless (gst_video_info_from_caps (&info, shot->caps));
  fail_unless (gst_video_frame_map (&frame, &info, shot->buffer, GST_MAP_READ));
  return frame;
}

/* The mean over the pixels of a block of @side by @side that are in the frame.
 * With @by_alpha they are weighed by it, unless all are transparent. */
static gdouble
exact_mean (const GstVideoFrame *rgba, guint standard, guint component,
    gsize left, gsize top, gsize side, gboolean by_alpha)
{
  gdouble sum = 0, count = 0;

  for (gsize y = top; y < MIN (top + side, (gsize) rgba->info.height); y++) {
    for (gsize x = left; x < MIN (left + side, (gsize) rgba->info.width); x++) {
      const guint8 *pixel =
          (guint8 *) rgba->data[0] + y * rgba->info.stride[0] + 4 * x;
      gdouble weight = by_alpha ? pixel[3] : 1;

      sum += weight * exact (standard, pixel, component);
      count += weight;
    }
  }
  return count > 0
      ? sum / count
      : exact_mean (rgba, standard, component, left, top, side, FALSE);
}

static void
expect_conversion (const Shot *shot, const Shot *source, guint standard)
{
  GstVideoFrame yuv = map_shot (shot), rgba = map_shot (source);
  gdouble worst = 0;

  for (guint c = 0; c < GST_VIDEO_FRAME_N_COMPONENTS (&yuv); c++) {
    gsize side = (gsize) 1 << yuv.info.finfo->w_sub[c];

    for (gsize y = 0; y * side < (gsize) yuv.info.height; y++) {
      const guint8 *row = GST_VIDEO_FRAME_COMP_DATA (&yuv, c) +
          y * GST_VIDEO_FRAME_COMP_STRIDE (&yuv, c);

      for (gsize x = 0; x * side < (gsize) yuv.info.width; x++) {
        gdouble error = row[x * GST_VIDEO_FRAME_COMP_PSTRIDE (&yuv, c)] -
            exact_mean (&rgba, standard, c, x * side, y * side, side,
                GST_VIDEO_INFO_HAS_ALPHA (&yuv.info));

        worst = MAX (worst, ABS (error));
      }
    }
  }
  fail_unless (worst <= TOLERANCE, "%s of %dx%d is off by %.2f",
      GST_VIDEO_INFO_NAME (&yuv.info), yuv.info.width, yuv.info.height, worst);
  gst_video_frame_unmap (&yuv);
  gst_video_frame_unmap (&rgba);
}

/* Plays @file as RGBA and as YUV. Without alpha, both are blended. */
static void
compare_with_rgba (
    GByteArray *file, const gchar *format, guint standard, gboolean pooled)
{
  g_autoptr (Rig) source = rig_new (g_byte_array_ref (file), FEED_PULL,
      RIG_DECODE " background-color=0x2080c0 ! video/x-raw,format=%s",
      g_str_equal (format, "A420") ? "RGBA" : "RGBx");
  g_autoptr (Rig) rig = rig_new (file, FEED_PULL,
      RIG_DECODE " n-threads=3 background-color=0x2080c0 ! "
                 "video/x-raw,format=%s,colorimetry=%s",
      format, standards[standard].name);

  if (pooled)
    gst_pad_add_probe (rig->pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
        offer_padded_pool, NULL, NULL);
  rig_play (source);
  rig_play (rig);
  fail_unless (rig->shots->len > 1 && rig->shots->len == source->shots->len);
  for (guint n = 0; n < rig->shots->len; n++) {
    fail_unless ((rig_shot (rig, n)->pool != NULL) == pooled);
    expect_conversion (rig_shot (rig, n), rig_shot (source, n), standard);
  }
}

GST_START_TEST (test_values)
{
  static const guint sizes[][2] = { { 1, 1 }, { 2, 3 }, { 33, 2 }, { 131, 67 },
    { 1101, 5 } };

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++) {
    guint standard = (__i__ + i) % G_N_ELEMENTS (standards);

    compare_with_rgba (new_patches (sizes[i][0], sizes[i][1], N_FRAMES),
        formats[__i__ / 2], standard, __i__ % 2);
    compare_with_rgba (new_screens (sizes[i][0], sizes[i][1], 3 * N_FRAMES),
        formats[__i__ / 2], standard, __i__ % 2);
  }
}
GST_END_TEST

/* One green pixel among transparent magenta ones keeps its own chroma, which in
 * BT.601 is 54 and 34. */
GST_START_TEST (test_hidden_colors_draw_no_fringe)
{
  static const guint16 samples[] = { 255, 0, 255, 0, 255, 0, 255, 0, 255, 0,
    255, 0, 0, 255, 0, 255 };
  GByteArray *file = test_mng_new (2, 2, 10);
  g_autoptr (Rig) rig = NULL;
  GstVideoFrame frame;

  test_png (file, &(TestImage){ 2, 2, 8, 6, .samples = samples });
  rig = rig_new (
      film_end (file), FEED_PULL, RIG_DECODE " ! video/x-raw,format=A420");
  rig_play (rig);
  frame = map_shot (rig_shot (rig, 0));
  fail_unless_equals_int (*GST_VIDEO_FRAME_COMP_DATA (&frame, 1), 54);
  fail_unless_equals_int (*GST_VIDEO_FRAME_COMP_DATA (&frame, 2), 34);
  gst_video_frame_unmap (&frame);
}
GST_END_TEST

/* Large enough for several threads to convert one frame. */
GST_START_TEST (test_values_in_bands)
{
  compare_with_rgba (new_patches (641, 363, 2), "I420", 0, FALSE);
  compare_with_rgba (new_screens (641, 363, 3), "I420", 0, FALSE);
}
GST_END_TEST

/* The released frames' memory is used again, with only the changes converted.
 * A seek, which here restores a snapshot, must give the same bytes. */
GST_START_TEST (test_reuse_and_seek)
{
  Rig *rigs[2];

  for (guint i = 0; i < 2; i++) {
    rigs[i] = rig_new ((__i__ % 2 ? new_screens : new_patches) (131, 67, 200),
        FEED_PULL, RIG_DECODE " ! video/x-raw,format=%s", formats[__i__ / 2]);
    rigs[i]->drops_buffers = i == 1;
    rig_play (rigs[i]);
  }
  rig_expect_same (rigs[1], rigs[0]);
  rig_seek (rigs[1], GST_SEEK_FLAG_ACCURATE, MS (15000), -1);
  rig_play (rigs[1]);
  fail_unless_equals_int (rigs[1]->shots->len, 50);
  for (guint n = 0; n < 50; n++)
    fail_unless_equals_int (
        rig_shot (rigs[1], n)->checksum, rig_shot (rigs[0], 150 + n)->checksum);
  rig_free (rigs[0]);
  rig_free (rigs[1]);
}
GST_END_TEST

/* A recording whose screen changes its size. */
GST_START_TEST (test_scaled)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  GstHarness *harnesses[2];

  for (guint i = 0; i < 2; i++) {
    g_autofree gchar *caps = g_strdup_printf ("video/x-raw,format=%s",
        i                ? formats[__i__]
            : __i__ == 3 ? "RGBA"
                         : "RGBx");

    harnesses[i] = gst_harness_new ("mngdec");
    gst_harness_set_caps_str (harnesses[i],
        "video/x-mng,parsed=true,framerate=10/1,width=41,height=9,scaled=true",
        caps);
  }
  for (guint n = 0; n < 6; n++) {
    guint width = n % 2 ? 41 : 7 + 20 * n, height = n % 2 ? 9 : 3 + 4 * n;
    g_autoptr (GByteArray) file = test_mng_new (width, height, 10);
    Shot shots[2];

    add_noise (file, rand, width, height);
    for (guint i = 0; i < 2; i++) {
      GstBuffer *input = gst_buffer_new_memdup (
          file->data + SIGNATURE_SIZE, file->len - SIGNATURE_SIZE);

      GST_BUFFER_PTS (input) = n * MS (100);
      GST_BUFFER_DURATION (input) = MS (100);
      shots[i].buffer = gst_harness_push_and_pull (harnesses[i], input);
      shots[i].caps = gst_pad_get_current_caps (harnesses[i]->sinkpad);
    }
    shot_expect_caps (&shots[1], "video/x-raw,width=41,height=9");
    expect_conversion (&shots[1], &shots[0], 1);
    for (guint i = 0; i < 2; i++) {
      gst_buffer_unref (shots[i].buffer);
      gst_caps_unref (shots[i].caps);
    }
  }
  gst_harness_teardown (harnesses[0]);
  gst_harness_teardown (harnesses[1]);
}
GST_END_TEST

#define RAW "video/x-raw,format="
#define CONVERT "videoconvert ! " RAW

static const struct
{
  guint height;
  const gchar *chain, *caps;
} choices[] = {
  { 16, "videoconvert", RAW "RGBA" },
  { 16, RAW "{I420,BGRx}", RAW "BGRx" },
  { 16, RAW "I420;" RAW "RGB", RAW "RGB" },
  { 16, RAW "{NV12,I420}", RAW "NV12" },
  { 576, CONVERT "I420", RAW "I420,colorimetry=2:4:7:1,chroma-site=jpeg" },
  { 578, CONVERT "NV12", RAW "NV12,colorimetry=2:3:7:1,chroma-site=jpeg" },
  { 16, CONVERT "I420,colorimetry=bt709", RAW "I420,colorimetry=bt709" },
  { 16, RAW "I420,colorimetry={bt2020,bt709}", RAW "I420,colorimetry=bt709" },
  /* The format that the converter would have chosen. */
  { 16, CONVERT "{I420,Y444}", RAW "Y444" },
  { 16, CONVERT "{I420,A420}", RAW "A420" },
  /* Only the converter can do these. */
  { 16, CONVERT "{I420,Y42B}", RAW "RGBA" },
  { 16, CONVERT "{Y444,ARGB}", RAW "RGBA" },
  { 16, CONVERT "I420,colorimetry=bt2020", RAW "RGBA" },
  { 16, CONVERT "I420,chroma-site=mpeg2", RAW "RGBA" },
  { 16, "videoconvert gamma-mode=remap ! " RAW "I420", RAW "RGBA" },
  { 16, "videoscale ! " CONVERT "I420,width=32,height=32", RAW "RGBA" },
};

GST_START_TEST (test_choice)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ 2, 16, .height = choices[__i__].height }),
          FEED_PULL, RIG_DECODE " ! %s ! identity", choices[__i__].chain);
  g_autoptr (GstCaps) caps = NULL;

  rig_pause (rig);
  caps = gst_pad_get_current_caps (rig_get (rig, "mngdec")->srcpads->data);
  shot_expect_caps (&(Shot){ .caps = caps }, choices[__i__].caps);
}
GST_END_TEST

static Suite *
yuv_suite (void)
{
  Suite *suite = suite_create ("yuv");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_values, 0, 2 * G_N_ELEMENTS (formats));
  tcase_add_test (tcase, test_hidden_colors_draw_no_fringe);
  tcase_add_test (tcase, test_values_in_bands);
  tcase_add_loop_test (
      tcase, test_reuse_and_seek, 0, 2 * G_N_ELEMENTS (formats));
  tcase_add_loop_test (tcase, test_scaled, 0, G_N_ELEMENTS (formats));
  tcase_add_loop_test (tcase, test_choice, 0, G_N_ELEMENTS (choices));
  return suite;
}

GST_CHECK_MAIN (yuv)
