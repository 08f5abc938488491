/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/feed.h"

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
  gst_clear_message (&feed->error);
}

static gboolean
report_kept_error (const Feed *feed)
{
  g_autofree gchar *debug = NULL;
  g_autoptr (GError) error = NULL;
  const gchar *name = feed->input->name, *detail;

  if (feed->hides_errors)
    return FALSE;
  gst_message_parse_error (feed->error, &error, &debug);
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
  if (!feed->hides_warnings &&
      g_hash_table_add (feed->warnings, g_strdup (error->message)))
    report_warning ("%s: %s", feed->input->name, error->message);
}

/* Shows the warnings up to the first error, which is kept. */
static void
take_messages (Feed *feed, GstClockTime patience)
{
  while (!feed->error) {
    g_autoptr (GstMessage) message =
        gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (feed->chain.bin), patience,
            GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);

    if (!message)
      break;
    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
      feed->error = g_steal_pointer (&message);
    else
      take_warning (feed, message);
  }
}

static gboolean
report_failure (Feed *feed)
{
  /* The error may still be on its way to the bus. */
  take_messages (feed, ERROR_TIME);
  return feed->error
      ? report_kept_error (feed)
      : report_error ("%s: it cannot be read", feed->input->name);
}

static gboolean
wait_for_preroll (Feed *feed)
{
  GstElement *pipeline = GST_ELEMENT (feed->chain.bin);
  GstStateChangeReturn result = gst_element_get_state (pipeline, NULL, NULL, 0);

  while (result == GST_STATE_CHANGE_ASYNC && !feed->error) {
    if (!signals_allow_finishing ())
      return FALSE;
    result = gst_element_get_state (pipeline, NULL, NULL, POLL_TIME);
    take_messages (feed, 0);
  }
  return (result != GST_STATE_CHANGE_FAILURE && !feed->error) ||
      report_failure (feed);
}

static gboolean
set_state (Feed *feed, GstState state)
{
  return gst_element_set_state (GST_ELEMENT (feed->chain.bin), state) !=
      GST_STATE_CHANGE_FAILURE ||
      report_failure (feed);
}

gboolean
feed_preroll (Feed *feed, const GstCaps *caps, guint max_buffers)
{
  feed->sink = g_object_new (GST_TYPE_APP_SINK, "caps", caps, "sync", FALSE,
      "enable-last-sample", FALSE, "max-buffers", max_buffers, NULL);
  chain_append (&feed->chain, GST_ELEMENT (feed->sink));
  return !feed->chain.failed && set_state (feed, GST_STATE_PAUSED) &&
      wait_for_preroll (feed);
}

static gboolean
needs_seek (GstClockTime start, GstClockTime stop)
{
  return start > 0 || GST_CLOCK_TIME_IS_VALID (stop);
}

/* The sink holds the gap until the seek flushes it. */
static GstPadProbeReturn
replace_with_gap (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  gst_pad_remove_probe (pad, info->id);
  gst_pad_push_event (pad, gst_event_new_gap (0, 0));
  return GST_PAD_PROBE_DROP;
}

void
feed_skip_preroll_frame (Feed *feed, GstClockTime start, GstClockTime stop)
{
  g_autoptr (GstPad) pad = !feed->chain.failed && needs_seek (start, stop)
      ? gst_element_get_static_pad (feed->chain.last, "src")
      : NULL;

  if (pad)
    gst_pad_add_probe (
        pad, GST_PAD_PROBE_TYPE_BUFFER, replace_with_gap, NULL, NULL);
}

gboolean
feed_play (Feed *feed, GstClockTime start, GstClockTime stop)
{
  if (needs_seek (start, stop) &&
      !gst_element_seek (GST_ELEMENT (feed->chain.bin), 1, GST_FORMAT_TIME,
          GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, GST_SEEK_TYPE_SET,
          (gint64) start, GST_SEEK_TYPE_SET, (gint64) stop))
    return report_error ("%s: cannot seek in it", feed->input->name);
  return wait_for_preroll (feed) && set_state (feed, GST_STATE_PLAYING);
}

gboolean
feed_pull (Feed *feed, GstSample **sample)
{
  *sample = NULL;
  while (signals_allow_finishing ()) {
    gboolean has_failed = feed->error != NULL, at_end;

    if (feed->ends_on_signal && signals_get_first ())
      return TRUE;
    *sample =
        gst_app_sink_try_pull_sample (feed->sink, has_failed ? 0 : POLL_TIME);
    at_end = !*sample && gst_app_sink_is_eos (feed->sink);
    /* An error is posted before its EOS, so it is looked for afterwards. */
    take_messages (feed, 0);
    if (*sample || (at_end && !feed->error))
      return TRUE;
    if (has_failed)
      return report_kept_error (feed);
  }
  return FALSE;
}
