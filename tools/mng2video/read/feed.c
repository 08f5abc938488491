/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/feed.h"

#include <gst/video/gstvideodecoder.h>
#include <string.h>

#include "report.h"
#include "signals.h"

#define POLL_TIME (50 * GST_MSECOND)
#define ERROR_TIME (5 * GST_SECOND)

void
feed_init (Feed *feed, const Input *input)
{
  *feed = (Feed){ .input = input,
    .chain.bin = GST_BIN (gst_pipeline_new (NULL)),
    .warnings = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL) };
  chain_add (&feed->chain, "filesrc", NULL);
  chain_set (&feed->chain, "location", input->path, NULL);
}

void
feed_clear (Feed *feed)
{
  if (!feed->chain.bin)
    return;
  gst_element_set_state (GST_ELEMENT (feed->chain.bin), GST_STATE_NULL);
  g_clear_pointer (&feed->chain.bin, gst_object_unref);
  g_clear_pointer (&feed->warnings, g_hash_table_unref);
}

static gboolean
take_error (const Feed *feed, GstMessage *message)
{
  g_autofree gchar *debug = NULL;
  g_autoptr (GError) error = NULL;
  const gchar *name = feed->input->name, *detail;

  gst_message_parse_error (message, &error, &debug);
  if (feed->error_lead)
    return report_error ("%s: %s: %s", name, feed->error_lead, error->message);
  /* The first line is a place in the source code. */
  detail = debug ? strchr (debug, '\n') : NULL;
  return detail ? report_error ("%s: %s (%s)", name, error->message, detail + 1)
                : report_error ("%s: %s", name, error->message);
}

/* A seek can make an element repeat its warning. */
static void
take_warning (Feed *feed, GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  gst_message_parse_warning (message, &error, NULL);
  feed->met_damage |= GST_IS_VIDEO_DECODER (message->src);
  if (!feed->hides_warnings &&
      g_hash_table_add (feed->warnings, g_strdup (error->message)))
    report_warning ("%s: %s", feed->input->name, error->message);
}

/* FALSE if there was an error among them. */
static gboolean
take_messages (Feed *feed, GstClockTime patience)
{
  while (TRUE) {
    g_autoptr (GstMessage) message =
        gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (feed->chain.bin), patience,
            GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);

    if (!message)
      return signals_allow_finishing ();
    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
      return take_error (feed, message);
    take_warning (feed, message);
  }
}

static gboolean
reach_state (Feed *feed, GstState state)
{
  GstElement *pipeline = GST_ELEMENT (feed->chain.bin);
  GstStateChangeReturn result = gst_element_set_state (pipeline, state);

  /* The error that made it fail may still be on its way to the bus. */
  while (take_messages (
      feed, result == GST_STATE_CHANGE_FAILURE ? ERROR_TIME : 0)) {
    if (result != GST_STATE_CHANGE_ASYNC)
      return result != GST_STATE_CHANGE_FAILURE ||
          report_error ("%s: it cannot be read", feed->input->name);
    result = gst_element_get_state (pipeline, NULL, NULL, POLL_TIME);
  }
  return FALSE;
}

gboolean
feed_preroll (Feed *feed, const GstCaps *caps, guint max_buffers)
{
  feed->sink = g_object_new (GST_TYPE_APP_SINK, "caps", caps, "sync", FALSE,
      "enable-last-sample", FALSE, "max-buffers", max_buffers, NULL);
  chain_append (&feed->chain, GST_ELEMENT (feed->sink));
  return !feed->chain.failed && reach_state (feed, GST_STATE_PAUSED);
}

gboolean
feed_play (Feed *feed, GstClockTime start, GstClockTime stop)
{
  if ((start > 0 || GST_CLOCK_TIME_IS_VALID (stop)) &&
      !gst_element_seek (GST_ELEMENT (feed->chain.bin), 1, GST_FORMAT_TIME,
          GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, GST_SEEK_TYPE_SET,
          (gint64) start, GST_SEEK_TYPE_SET, (gint64) stop))
    return report_error ("%s: cannot seek in it", feed->input->name);
  return reach_state (feed, GST_STATE_PLAYING);
}

gboolean
feed_pull (Feed *feed, GstSample **sample)
{
  gboolean at_end;

  do {
    /* An error is posted before its EOS, so it is read after the EOS is seen.
     */
    *sample = gst_app_sink_try_pull_sample (feed->sink, POLL_TIME);
    at_end = !*sample && gst_app_sink_is_eos (feed->sink);
    if (!take_messages (feed, 0)) {
      g_clear_pointer (sample, gst_sample_unref);
      return FALSE;
    }
  } while (!*sample && !at_end);
  return TRUE;
}
