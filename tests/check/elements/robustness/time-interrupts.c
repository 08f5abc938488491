/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Usage: time-interrupts FILE MILLISECONDS
 *
 * Interrupts the play of a file that takes that long at several points, and
 * prints the longest that a flush, and a change to READY, took in
 * milliseconds. */

#include <gst/gst.h>

#define N_POINTS 3

static gint64
time_interrupt (const char *path, gint64 after, gboolean by_flush)
{
  g_autoptr (GstElement) pipeline = gst_object_ref_sink (gst_parse_launch (
      "filesrc name=source ! mngdemux name=demuxer ! mngdec ! fakesink", NULL));
  g_autoptr (GstElement) source =
      gst_bin_get_by_name (GST_BIN (pipeline), "source");
  g_autoptr (GstElement) demuxer =
      gst_bin_get_by_name (GST_BIN (pipeline), "demuxer");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (demuxer, "src");
  gint64 start, taken;

  g_object_set (source, "location", path, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_usleep ((gulong) after);
  start = g_get_monotonic_time ();
  if (!by_flush)
    gst_element_set_state (pipeline, GST_STATE_READY);
  else if (!gst_pad_send_event (pad,
               gst_event_new_seek (1.0, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                   GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_NONE, -1)))
    g_error ("the seek was refused");
  taken = g_get_monotonic_time () - start;
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return taken / 1000;
}

int
main (int argc, char **argv)
{
  gint64 length, flush = 0, change = 0;

  gst_init (NULL, NULL);
  if (argc != 3 ||
      !g_ascii_string_to_signed (argv[2], 10, 0, G_MAXINT, &length, NULL)) {
    g_printerr ("Usage: time-interrupts FILE MILLISECONDS\n");
    return 2;
  }
  for (gint64 n = 0; n < N_POINTS; n++) {
    gint64 after = 1000 * length * (2 * n + 1) / N_POINTS / 2;
    gint64 by_flush = time_interrupt (argv[1], after, TRUE);
    gint64 by_change = time_interrupt (argv[1], after, FALSE);

    flush = MAX (flush, by_flush);
    change = MAX (change, by_change);
  }
  g_print ("%" G_GINT64_FORMAT " %" G_GINT64_FORMAT "\n", flush, change);
  return 0;
}
