/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Downstream changes its caps at awkward moments. */

#include "rig.h"

#define DELAYED "capsfilter caps-change-mode=delayed caps=video/x-raw,format="

static void
ask_for (Rig *rig, const gchar *format)
{
  g_autofree gchar *caps = g_strconcat ("video/x-raw,format=", format, NULL);

  gst_util_set_object_arg (
      G_OBJECT (rig_get (rig, "capsfilter")), "caps", caps);
}

static const gchar *
get_format (const Rig *rig, guint n)
{
  return gst_structure_get_string (
      gst_caps_get_structure (rig_shot (rig, n)->caps, 0), "format");
}

/* The format changes while a caps query is on its way back. */
static GstPadProbeReturn
outdate_answer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Rig *rig = data;

  if (GST_QUERY_TYPE (info->data) != GST_QUERY_CAPS || rig->shots->len < 2)
    return GST_PAD_PROBE_OK;
  ask_for (rig, "RGB");
  return GST_PAD_PROBE_REMOVE;
}

static void
ask_for_bgra (Rig *rig)
{
  if (rig->shots->len == 2)
    ask_for (rig, "BGRA");
}

/* With frames in the queue, no later negotiation comes before the next buffer.
 */
GST_START_TEST (test_change_during_negotiation)
{
  g_autoptr (Rig) rig =
      rig_new (film_new (&(Film){ 6, 100, 100, .segment = 6 }), FEED_PULL,
          RIG_DECODE " n-threads=4 ! %sRGBA",
          __i__ ? DELAYED : "video/x-raw,format=");

  gst_pad_add_probe (rig_get (rig, "mngdec")->srcpads->data,
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PULL,
      outdate_answer, rig, NULL);
  rig->on_shot = ask_for_bgra;
  rig_play (rig);
  for (guint n = 0; n < 6; n++) {
    fail_unless_equals_int (shot_number (rig_shot (rig, n)), n);
    fail_unless_equals_string (get_format (rig, n), n < 2 ? "RGBA" : "RGB");
  }
}
GST_END_TEST

/* The decoder posts its warning of a damaged image in the midst of a window,
 * when it has made some of the window's buffers. */
static void
ask_at_warning (GstBus *bus, GstMessage *message, gpointer rig)
{
  ask_for (rig, ((Rig *) rig)->data);
}

GST_START_TEST (test_change_in_reverse)
{
  static const gchar *const formats[] = { "RGB", "BGRA", "RGBA64_LE" };
  const Film film = { .n_frames = 200 };
  GByteArray *file = film_begin (&film);
  g_autoptr (GstBus) bus = NULL;
  g_autoptr (Rig) rig = NULL;

  for (guint n = 0; n < film.n_frames; n++) {
    if (n != 150) {
      film_add (file, &film, n);
      continue;
    }
    test_ihdr (file, &(TestImage){ 5, 3, 8, .color_type = 2 });
    test_chunk (file, "IDAT", "s", "no zlib");
    test_chunk (file, "IEND", "");
  }
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE " ! " DELAYED "RGBA");
  rig->data = formats[__i__];
  bus = gst_element_get_bus (rig->pipeline);
  gst_bus_enable_sync_message_emission (bus);
  g_signal_connect (
      bus, "sync-message::warning", G_CALLBACK (ask_at_warning), rig);
  rig_pause (rig);
  fail_unless (gst_element_seek (rig->pipeline, -1.0, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, -1));
  fail_unless_equals_int (
      rig_play_until (rig, GST_MESSAGE_EOS)->type, GST_MESSAGE_EOS);
  fail_unless_equals_int (rig->shots->len, 200);
  for (guint n = 0; n < 200; n++)
    fail_unless_equals_int (
        shot_number (rig_shot (rig, 199 - n)), n == 150 ? 149 : n);
  fail_unless_equals_string (get_format (rig, 0), "RGBA");
  fail_unless_equals_string (get_format (rig, 199), formats[__i__]);
}
GST_END_TEST

static void
ask_for_alpha (Rig *rig)
{
  if (rig->shots->len == 2)
    ask_for (rig, "RGBA");
}

/* Also behind a converter or a queue, which hide the change for a while. */
GST_START_TEST (test_alpha_comes_back)
{
  static const gchar *const chains[] = { "", "videoconvert ! ",
    "queue max-size-buffers=1 ! ",
    "queue max-size-buffers=1 ! videoconvert ! " };
  GByteArray *file = test_mng_new (2, 1, 10);
  g_autoptr (Rig) rig = NULL;

  test_chunk (file, "BACK", "hhhb", 0, 0xffff, 0, 0);
  test_solid (file, 2, 1, 0xff000033);
  for (guint n = 1; n < 12; n++)
    test_solid (file, 1, 1, film_pixel (n, 0, 0));
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE " ! %s" DELAYED "Y444",
      chains[__i__]);
  rig->on_shot = ask_for_alpha;
  rig_play (rig);
  fail_unless_equals_string (get_format (rig, 0), "Y444");
  fail_unless_equals_int_hex (
      shot_pixel (rig_shot (rig, 11), 1, 0), 0xff000033);
}
GST_END_TEST

static Suite *
renegotiation_suite (void)
{
  Suite *suite = suite_create ("renegotiation");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_change_during_negotiation, 0, 2);
  tcase_add_loop_test (tcase, test_change_in_reverse, 0, 3);
  tcase_add_loop_test (tcase, test_alpha_comes_back, 0, 4);
  return suite;
}

GST_CHECK_MAIN (renegotiation)
