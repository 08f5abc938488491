/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every case through decodebin, which has to find the type by itself. */

#include <glib/gstdio.h>
#include <gst/gst.h>

#include "dialects/cases.h"
#include "dialects/script.h"

static void
describe_buffer (
    GstElement *sink, GstBuffer *buffer, GstPad *pad, gpointer text)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  gint width = 0, height = 0;
  GstMapInfo map;

  gst_structure_get (gst_caps_get_structure (caps, 0), "width", G_TYPE_INT,
      &width, "height", G_TYPE_INT, &height, NULL);
  g_assert_true (gst_buffer_map (buffer, &map, GST_MAP_READ));
  test_describe_frame (
      text, GST_BUFFER_DURATION (buffer), map.data, width, height);
  gst_buffer_unmap (buffer, &map);
}

static void
check_pipeline (const char *launch, const char *path, const char *expected)
{
  g_autoptr (GstElement) pipeline =
      gst_object_ref_sink (gst_parse_launch (launch, NULL));
  g_autoptr (GstElement) source =
      gst_bin_get_by_name (GST_BIN (pipeline), "in");
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "out");
  g_autoptr (GString) frames = g_string_new (NULL);
  g_autoptr (GstMessage) message = NULL;

  g_object_set (source, "location", path, NULL);
  g_signal_connect (sink, "handoff", G_CALLBACK (describe_buffer), frames);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  message = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
      GST_CLOCK_TIME_NONE,
      GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  g_assert_cmpstr (GST_MESSAGE_TYPE_NAME (message), ==, "eos");
  g_assert_cmpstr (frames->str, ==, expected);
}

static void
test_decodebin (gconstpointer source)
{
  g_autofree char *launch = g_strconcat (source,
      " ! decodebin ! video/x-raw,format=RGBA"
      " ! fakesink name=out signal-handoffs=true",
      NULL);
  g_autofree char *path = NULL;

  g_assert_true (g_close (g_file_open_tmp (NULL, &path, NULL), NULL));
  for (guint n = 0; test_case (n); n++) {
    g_autoptr (GByteArray) file = test_script_build (test_case (n)->script);

    g_test_message ("%s", test_case (n)->name);
    g_assert_true (g_file_set_contents_full (path, (const char *) file->data,
        file->len, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    check_pipeline (launch, path, test_case (n)->frames);
  }
  g_unlink (path);
}

int
main (int argc, char **argv)
{
  int status;

  g_test_init (&argc, &argv, NULL);
  gst_init (&argc, &argv);
  g_test_add_data_func ("/decodebin/pull", "filesrc name=in", test_decodebin);
  g_test_add_data_func (
      "/decodebin/push", "filesrc name=in blocksize=7 ! queue", test_decodebin);
  status = g_test_run ();
  gst_deinit ();
  return status;
}
