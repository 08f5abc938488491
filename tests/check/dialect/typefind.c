/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every case through decodebin, which has to find the type by itself. */

#include <glib/gstdio.h>
#include <gst/gst.h>

#include "dialect/cases.h"
#include "dialect/script.h"

static void
keep_buffer (GstElement *sink, GstBuffer *buffer, GstPad *pad, gpointer frames)
{
  TestFrame frame = { .duration = GST_BUFFER_DURATION (buffer) };
  gpointer data;
  gsize size;

  gst_buffer_extract_dup (
      buffer, 0, gst_buffer_get_size (buffer), &data, &size);
  frame.pixels = g_bytes_new_take (data, size);
  g_array_append_val (frames, frame);
}

static void
clear_frame (gpointer frame)
{
  g_bytes_unref (((TestFrame *) frame)->pixels);
}

static void
check_pipeline (const char *launch, const char *path, const char *expected)
{
  g_autoptr (GstElement) pipeline =
      gst_object_ref_sink (gst_parse_launch (launch, NULL));
  g_autoptr (GstElement) source =
      gst_bin_get_by_name (GST_BIN (pipeline), "in");
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "out");
  g_autoptr (GArray) frames = g_array_new (FALSE, FALSE, sizeof (TestFrame));
  g_autoptr (GstMessage) message = NULL;

  g_array_set_clear_func (frames, clear_frame);
  g_object_set (source, "location", path, NULL);
  g_signal_connect (sink, "handoff", G_CALLBACK (keep_buffer), frames);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  message = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
      GST_CLOCK_TIME_NONE,
      GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  g_assert_cmpstr (GST_MESSAGE_TYPE_NAME (message), ==, "eos");
  test_check_frames (frames, expected);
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
  /* The scanner could not load a plugin that is built with a sanitizer. */
  gst_registry_fork_set_enabled (FALSE);
  gst_init (&argc, &argv);
  g_test_add_data_func ("/decodebin/pull", "filesrc name=in", test_decodebin);
  g_test_add_data_func (
      "/decodebin/push", "filesrc name=in blocksize=7 ! queue", test_decodebin);
  status = g_test_run ();
  gst_deinit ();
  return status;
}
