/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngpad.h"

GST_DEBUG_CATEGORY (gst_mng_demux_debug);

guint64
gst_mng_pad_query_size (GstPad *pad)
{
  gint64 size;

  return gst_pad_peer_query_duration (pad, GST_FORMAT_BYTES, &size) && size > 0
      ? (guint64) size
      : 0;
}

gboolean
gst_mng_pad_can_seek_bytes (GstPad *pad)
{
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_BYTES);
  gboolean seekable = FALSE;

  if (gst_pad_peer_query (pad, query))
    gst_query_parse_seeking (query, NULL, &seekable, NULL, NULL);
  return seekable;
}

gboolean
gst_mng_pad_is_slow (GstPad *pad)
{
  g_autoptr (GstQuery) query = gst_query_new_scheduling ();
  GstSchedulingFlags flags = 0;

  if (gst_pad_peer_query (pad, query))
    gst_query_parse_scheduling (query, &flags, NULL, NULL, NULL);
  return (flags & GST_SCHEDULING_FLAG_BANDWIDTH_LIMITED) != 0;
}

void
gst_mng_pad_push_event (GstPad *pad, GstEvent *event, guint32 seqnum)
{
  gst_event_set_seqnum (event, seqnum);
  gst_pad_push_event (pad, event);
}

static gboolean
has_source (GstBin *bin)
{
  g_autoptr (GstIterator) sources = gst_bin_iterate_sources (bin);
  g_auto (GValue) first = G_VALUE_INIT;

  return gst_iterator_next (sources, &first) != GST_ITERATOR_DONE;
}

void
gst_mng_set_source_flag (GstElement *element, gboolean is_source)
{
  g_autoptr (GstObject) parent = gst_element_get_parent (element);
  gboolean was_source;

  GST_OBJECT_LOCK (element);
  was_source = GST_OBJECT_FLAG_IS_SET (element, GST_ELEMENT_FLAG_SOURCE);
  if (is_source)
    GST_OBJECT_FLAG_SET (element, GST_ELEMENT_FLAG_SOURCE);
  else
    GST_OBJECT_FLAG_UNSET (element, GST_ELEMENT_FLAG_SOURCE);
  GST_OBJECT_UNLOCK (element);
  if (was_source != is_source && GST_IS_BIN (parent) &&
      !(gst_bin_get_suppressed_flags (GST_BIN (parent)) &
          GST_ELEMENT_FLAG_SOURCE))
    gst_mng_set_source_flag (
        GST_ELEMENT (parent), is_source || has_source (GST_BIN (parent)));
}
