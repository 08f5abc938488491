/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames whose size changes: scaled to the input's caps, or at their own. */

#include <gst/check/gstharness.h>

#include "elements/rig.h"
#include "pool.h"

#define SIGNATURE_SIZE 8
#define INPUT "video/x-mng,parsed=true,framerate=10/1"

static const gchar *const formats[] = { "RGBA", "BGRA", "RGBx", "BGRx", "RGB",
  "RGBA64_LE", "RGBA64_BE" };

static GstHarness *
new_harness (const gchar *format, guint n_threads)
{
  g_autofree gchar *line = g_strdup_printf ("mngdec n-threads=%u", n_threads);
  g_autofree gchar *caps = g_strdup_printf ("video/x-raw,format=%s", format);
  GstHarness *harness = gst_harness_new_parse (line);

  gst_harness_set_sink_caps_str (harness, caps);
  return harness;
}

/* Frame @n of a film, with an MHDR of its own. */
static GstFlowReturn
push_frame (GstHarness *harness, guint n, guint width, guint height)
{
  Film film = { .width = width, .height = height };
  g_autoptr (GByteArray) file = film_begin (&film);
  GstBuffer *buffer;

  film_add (file, &film, n);
  buffer = gst_buffer_new_memdup (
      file->data + SIGNATURE_SIZE, file->len - SIGNATURE_SIZE);
  GST_BUFFER_PTS (buffer) = n * MS (100);
  GST_BUFFER_DURATION (buffer) = MS (100);
  return gst_harness_push (harness, buffer);
}

/* No ratio to 21 by 9 puts the middle of an output pixel on an edge. */
static const guint sizes[][2] = { { 21, 9 }, { 7, 3 }, { 63, 27 }, { 21, 5 },
  { 101, 9 }, { 1, 1 }, { 5, 83 }, { 5, 83 }, { 21, 9 } };

/* Each output pixel is the source pixel under its middle. */
GST_START_TEST (test_scaled)
{
  gboolean pooled = __i__ % 2;
  GstHarness *harness = new_harness (formats[__i__ / 2], 2);

  if (pooled)
    gst_pad_add_probe (harness->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
        offer_padded_pool, NULL, NULL);
  gst_harness_set_src_caps_str (
      harness, INPUT ",width=21,height=9,scaled=true");
  for (guint n = 0; n < G_N_ELEMENTS (sizes); n++)
    fail_unless_equals_int (
        push_frame (harness, n, sizes[n][0], sizes[n][1]), GST_FLOW_OK);
  gst_harness_push_event (harness, gst_event_new_eos ());

  for (guint n = 0; n < G_N_ELEMENTS (sizes); n++) {
    g_autoptr (GstCaps) caps = gst_pad_get_current_caps (harness->sinkpad);
    g_autoptr (GstBuffer) buffer = gst_harness_try_pull (harness);
    Shot shot = { .caps = caps, .buffer = buffer };

    fail_unless (buffer && (buffer->pool != NULL) == pooled);
    shot_expect_caps (&shot, "video/x-raw,width=21,height=9");
    for (guint i = 0; i < 21 * 9; i++) {
      guint x = i % 21, y = i / 21;

      fail_unless_equals_int_hex (shot_pixel (&shot, x, y),
          film_pixel (n, (2 * x + 1) * sizes[n][0] / 42,
              (2 * y + 1) * sizes[n][1] / 18));
    }
  }
  gst_harness_teardown (harness);
}
GST_END_TEST

GST_START_TEST (test_scaled_size_is_limited)
{
  GstHarness *harness = new_harness ("RGBA", 1);
  g_autoptr (GstElement) decoder = gst_harness_find_element (harness, "mngdec");

  g_object_set (decoder, "max-memory", (guint64) 1 << 20, NULL);
  gst_harness_set_src_caps_str (
      harness, INPUT ",width=9000,height=9000,scaled=true");
  fail_unless_equals_int (push_frame (harness, 0, 5, 3), GST_FLOW_ERROR);
  gst_harness_teardown (harness);
}
GST_END_TEST

static GstPadProbeReturn
check_own_size (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  Shot shot = { .caps = caps, .buffer = probe->data };
  guint n = shot_number (&shot);
  g_autofree gchar *expected =
      g_strdup_printf ("video/x-raw,width=%u,height=%u,pixel-aspect-ratio=%u/1",
          64 + n / 2, 64 + n / 4, n + 1);

  shot_expect_caps (&shot, expected);
  return GST_PAD_PROBE_OK;
}

/* The frames are large enough to wait for the threads. */
GST_START_TEST (test_caps_change_in_mid_stream)
{
  GstHarness *harness = new_harness ("RGBA", __i__ ? 4 : 1);

  gst_pad_add_probe (
      harness->sinkpad, GST_PAD_PROBE_TYPE_BUFFER, check_own_size, NULL, NULL);
  for (guint n = 0; n < 9; n++) {
    g_autofree gchar *caps =
        g_strdup_printf (INPUT ",width=%u,height=%u,pixel-aspect-ratio=%u/1",
            64 + n / 2, 64 + n / 4, n + 1);

    gst_harness_set_src_caps_str (harness, caps);
    fail_unless_equals_int (
        push_frame (harness, n, 64 + n / 2, 64 + n / 4), GST_FLOW_OK);
  }
  gst_harness_push_event (harness, gst_event_new_eos ());
  fail_unless_equals_int (gst_harness_buffers_received (harness), 9);
  gst_harness_teardown (harness);
}
GST_END_TEST

static Suite *
sizes_suite (void)
{
  Suite *suite = suite_create ("sizes");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_scaled, 0, 2 * G_N_ELEMENTS (formats));
  tcase_add_test (tcase, test_scaled_size_is_limited);
  tcase_add_loop_test (tcase, test_caps_change_in_mid_stream, 0, 2);
  return suite;
}

GST_CHECK_MAIN (sizes)
