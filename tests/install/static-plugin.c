/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An application that has the plugin linked in, and plays the file that it is
 * given. scripts/test-builds builds it against an installed static plugin. */

#include <gst/gst.h>

GST_PLUGIN_STATIC_DECLARE (mng);

int
main (int argc, char **argv)
{
  g_autoptr (GstElement) pipeline = NULL, source = NULL;
  g_autoptr (GstMessage) end = NULL;
  g_autoptr (GError) error = NULL;

  gst_init (&argc, &argv);
  GST_PLUGIN_STATIC_REGISTER (mng);
  pipeline = gst_parse_launch (
      "filesrc name=source ! mngdemux ! mngdec ! fakesink", &error);
  g_assert_no_error (error);
  source = gst_bin_get_by_name (GST_BIN (pipeline), "source");
  g_object_set (source, "location", argv[1], NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  end = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline), 60 * GST_SECOND,
      GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return end && GST_MESSAGE_TYPE (end) == GST_MESSAGE_EOS ? 0 : 1;
}
