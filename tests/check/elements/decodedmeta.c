/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The meta on decoded frames: source chunks, changed rectangle and counts. */

#include "gst/mng/common/gstmngdecodedmeta.h"
#include "rig.h"
#include "support/random.h"

static const GstMngDecodedMeta *
get_meta (const Rig *rig, guint n)
{
  const GstMngDecodedMeta *meta =
      gst_buffer_get_mng_decoded_meta (rig_shot (rig, n)->buffer);

  fail_unless (meta, "buffer %u has no meta", n);
  return meta;
}

/* A canvas of 16 by 8, a patch at 4,2 that lasts 0.2 s, a damaged image, and
 * the patch again. */
static GByteArray *
new_patches (void)
{
  GByteArray *file = test_mng_new (16, 8, 10);

  test_solid (file, 16, 8, 0x10203080);
  test_chunk (file, "DEFI", "hbbww", 0, 0, 0, 4, 2);
  test_fram (file, 1, 2);
  test_solid (file, 6, 4, 0xff0000ff);
  test_fram (file, 1, 1);
  test_ihdr (file, &(TestImage){ 6, 4, 8, .color_type = 2 });
  test_chunk (file, "IDAT", "s", "no zlib");
  test_chunk (file, "IEND", "");
  test_solid (file, 6, 4, 0x00ff00ff);
  return film_end (file);
}

/* Each buffer as "SOURCE_TIME:DECODED/DAMAGED:WxH+X+Y". */
static void
expect_metas (Rig *rig, const gchar *expected)
{
  g_autoptr (GString) seen = g_string_new (NULL);

  fail_unless_equals_int (
      rig_play_until (rig, GST_MESSAGE_EOS)->type, GST_MESSAGE_EOS);
  for (guint n = 0; n < rig->shots->len; n++) {
    const GstMngDecodedMeta *meta = get_meta (rig, n);
    MngRect rect = meta->changed;

    g_string_append_printf (seen, "%s%u:%u/%u:%dx%d+%d+%d", n ? " " : "",
        (guint) (GST_BUFFER_PTS (meta->source) / GST_MSECOND),
        (guint) meta->n_decoded, (guint) meta->n_damaged,
        rect.right - rect.left, rect.bottom - rect.top, rect.left, rect.top);
  }
  fail_unless_equals_string (seen->str, expected);
}

GST_START_TEST (test_fields)
{
  g_autoptr (Rig) rig = rig_new (new_patches (), FEED_PULL,
      RIG_DECODE " ! video/x-raw,framerate=10/1,format=%s",
      __i__ ? "I420" : "RGBA");

  expect_metas (rig,
      "0:1/0:16x8+0+0 100:1/0:6x4+4+2 100:0/0:0x0+0+0 300:0/1:0x0+0+0 "
      "400:1/0:6x4+4+2");
  fail_unless (
      gst_buffer_memcmp (get_meta (rig, 4)->source, 4, "IHDR", 4) == 0);
  rig_seek (rig, GST_SEEK_FLAG_ACCURATE, MS (450), -1);
  expect_metas (rig, "400:3/1:16x8+0+0");
}
GST_END_TEST

static void
ask_for_rgbx (Rig *rig)
{
  if (rig->shots->len == 1)
    gst_util_set_object_arg (G_OBJECT (rig_get (rig, "capsfilter")), "caps",
        "video/x-raw,format=RGBx");
}

static void
fall_behind (Rig *rig)
{
  gst_pad_push_event (
      rig->pad, gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 1.0, MS (250), 0));
}

/* An opaque canvas of 16 by 8, and then two dots. */
static GByteArray *
new_dots (void)
{
  GByteArray *file = test_mng_new (16, 8, 10);

  test_solid (file, 16, 8, 0x102030ff);
  for (guint n = 0; n < 2; n++) {
    test_chunk (file, "DEFI", "hbbww", 0, 0, 0, 2 + 6 * n, 2 + 2 * n);
    test_solid (file, 2, 2, 0xff0000ff);
  }
  return film_end (file);
}

/* With the new caps the bytes stay the same, and their meaning does not. */
GST_START_TEST (test_rectangle_grows)
{
  g_autoptr (Rig) rig = rig_new (new_dots (), FEED_PULL,
      RIG_DECODE " background=color ! video/x-raw,format=RGBA");

  rig->on_shot = __i__ ? ask_for_rgbx : fall_behind;
  expect_metas (rig,
      __i__ ? "0:1/0:16x8+0+0 100:1/0:16x8+0+0 200:1/0:2x2+8+4"
            : "0:1/0:16x8+0+0 200:2/0:8x4+2+2");
}
GST_END_TEST

static void
expect_changes_inside (const Shot *shot, const Shot *before, MngRect changed)
{
  GstVideoInfo info;

  fail_unless (gst_video_info_from_caps (&info, shot->caps));
  for (gint y = 0; y < info.height; y++) {
    for (gint x = 0; x < info.width; x++)
      fail_unless (mng_rect_contains (changed, mng_rect_at (x, y, 1, 1)) ||
          shot_pixel (shot, x, y) == shot_pixel (before, x, y));
  }
}

GST_START_TEST (test_rectangle_holds_all_changes)
{
  for (guint32 seed = 0; seed < 20; seed++) {
    g_autoptr (Rig) rig = rig_new (test_random_mng (seed, 0), FEED_PULL,
        RIG_DECODE " ! video/x-raw,format=%s", __i__ ? "RGB" : "RGBA");

    rig_play (rig);
    for (guint n = 1; n < rig->shots->len; n++)
      expect_changes_inside (
          rig_shot (rig, n), rig_shot (rig, n - 1), get_meta (rig, n)->changed);
  }
}
GST_END_TEST

static Suite *
decodedmeta_suite (void)
{
  Suite *suite = suite_create ("decodedmeta");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_fields, 0, 2);
  tcase_add_loop_test (tcase, test_rectangle_grows, 0, 2);
  tcase_add_loop_test (tcase, test_rectangle_holds_all_changes, 0, 2);
  return suite;
}

GST_CHECK_MAIN (decodedmeta)
