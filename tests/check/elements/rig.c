/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "rig.h"

#include <zlib.h>

#include "checker/checker.h"

#define PATIENCE (60 * GST_SECOND)

static void
clear_shot (gpointer data)
{
  Shot *shot = data;

  gst_clear_caps (&shot->caps);
  gst_clear_buffer (&shot->buffer);
}

static void
note_buffer (Rig *rig, GstBuffer *buffer)
{
  Shot shot = { .pts = GST_BUFFER_PTS (buffer),
    .duration = GST_BUFFER_DURATION (buffer),
    .segment = rig->segment,
    .caps = gst_pad_get_current_caps (rig->pad),
    .pool = buffer->pool };
  GstMapInfo map;

  fail_unless (gst_buffer_map (buffer, &map, GST_MAP_READ));
  shot.checksum = (guint32) crc32_z (0, map.data, map.size);
  gst_buffer_unmap (buffer, &map);
  if (!rig->drops_buffers)
    shot.buffer =
        shot.pool ? gst_buffer_copy_deep (buffer) : gst_buffer_ref (buffer);
  g_array_append_val (rig->shots, shot);
  if (rig->on_shot)
    rig->on_shot (rig);
}

static void
note_event (Rig *rig, GstEvent *event)
{
  g_mutex_lock (&rig->lock);
  g_ptr_array_add (rig->events, gst_event_ref (event));
  g_mutex_unlock (&rig->lock);
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT)
    gst_event_copy_segment (event, &rig->segment);
  else if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    g_array_set_size (rig->shots, 0);
}

static GstPadProbeReturn
note (GstPad *pad, GstPadProbeInfo *info, gpointer rig)
{
  if (info->type & GST_PAD_PROBE_TYPE_BUFFER)
    note_buffer (rig, info->data);
  else
    note_event (rig, info->data);
  return GST_PAD_PROBE_OK;
}

/* Takes @pipeline and @sink, which is to be in it. */
static Rig *
assemble (GstElement *pipeline, GstElement *sink)
{
  Rig *rig = g_new0 (Rig, 1);

  fail_unless (pipeline);
  rig->pipeline = gst_object_ref_sink (pipeline);
  rig->pad = gst_element_get_static_pad (sink, "sink");
  rig->shots = g_array_new (FALSE, FALSE, sizeof (Shot));
  g_array_set_clear_func (rig->shots, clear_shot);
  rig->events =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_event_unref);
  rig->messages =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);
  g_mutex_init (&rig->lock);
  gst_pad_add_probe (rig->pad,
      GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH, note,
      rig, NULL);
  gst_object_unref (sink);
  return rig;
}

static void
plug_source (Rig *rig, FeedKind kind, GByteArray *file)
{
  GstElement *source;

  feed_init (&rig->feed, kind, file);
  source = feed_make_source (&rig->feed);
  gst_bin_add (GST_BIN (rig->pipeline), source);
  fail_unless (gst_element_link (source, rig->head));
}

Rig *
rig_new (GByteArray *file, FeedKind kind, const gchar *chain, ...)
{
  g_autofree gchar *middle = NULL, *line = NULL;
  g_autoptr (GError) error = NULL;
  GstElement *pipeline;
  va_list args;
  Rig *rig;

  va_start (args, chain);
  middle = g_strdup_vprintf (chain, args);
  va_end (args);
  line = g_strconcat (middle, " ! fakesink name=sink", NULL);
  pipeline = gst_parse_launch (line, &error);
  fail_if (error, "%s: %s", line, error ? error->message : "");
  rig = assemble (pipeline, gst_bin_get_by_name (GST_BIN (pipeline), "sink"));
  middle[strcspn (middle, " ")] = '\0';
  rig->head = rig_get (rig, middle);
  plug_source (rig, kind, file);
  return rig;
}

Rig *
rig_new_player (GByteArray *file, FeedKind kind, const gchar *factory)
{
  GstElement *sink = gst_element_factory_make ("fakesink", NULL);
  Rig *rig = assemble (
      gst_element_factory_make (factory, NULL), gst_object_ref (sink));

  feed_init (&rig->feed, kind, file);
  g_object_set (rig->pipeline, "uri", rig->feed.uri, "video-sink", sink, NULL);
  return rig;
}

static void
stop (Rig *rig, GstState state)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (rig->pipeline);

  /* A source that repeats an error meanwhile makes the first try fail. */
  fail_unless (gst_element_set_state (rig->pipeline, state) ||
      gst_element_set_state (rig->pipeline, state));
  gst_bus_set_flushing (bus, TRUE);
  gst_bus_set_flushing (bus, FALSE);
  g_array_set_size (rig->shots, 0);
  g_ptr_array_set_size (rig->events, 0);
  g_ptr_array_set_size (rig->messages, 0);
}

void
rig_reload (Rig *rig, GByteArray *file)
{
  g_autoptr (GstElement) source =
      gst_bin_get_by_name (GST_BIN (rig->pipeline), "source");

  stop (rig, GST_STATE_READY);
  gst_element_set_state (source, GST_STATE_NULL);
  gst_bin_remove (GST_BIN (rig->pipeline), source);
  feed_clear (&rig->feed);
  plug_source (rig, rig->feed.kind, file);
}

void
rig_free (Rig *rig)
{
  stop (rig, GST_STATE_NULL);
  gst_object_unref (rig->pad);
  gst_object_unref (rig->pipeline);
  g_array_unref (rig->shots);
  g_ptr_array_unref (rig->events);
  g_ptr_array_unref (rig->messages);
  g_mutex_clear (&rig->lock);
  feed_clear (&rig->feed);
  g_free (rig);
}

GstElement *
rig_get (Rig *rig, const gchar *factory)
{
  GstIterator *all = gst_bin_iterate_all_by_element_factory_name (
      GST_BIN (rig->pipeline), factory);
  g_auto (GValue) first = G_VALUE_INIT, second = G_VALUE_INIT;

  fail_unless (gst_iterator_next (all, &first) == GST_ITERATOR_OK &&
          gst_iterator_next (all, &second) == GST_ITERATOR_DONE,
      "there is not exactly one %s", factory);
  gst_iterator_free (all);
  return g_value_get_object (&first);
}

/* Extended types are numbers, not bits. */
static gboolean
is_of_type (GstMessage *message, GstMessageType types)
{
  return !GST_MESSAGE_TYPE_IS_EXTENDED (message) && message->type & types;
}

static GstMessage *
collect (Rig *rig, GstMessageType types, GstClockTime timeout)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (rig->pipeline);
  GstMessage *message;

  while ((message = gst_bus_timed_pop (bus, timeout))) {
    g_ptr_array_add (rig->messages, message);
    if (is_of_type (message, types))
      break;
  }
  return message;
}

static void
expect_no_complaint (Rig *rig)
{
  for (guint i = 0; i < rig->messages->len; i++) {
    GstMessage *message = rig->messages->pdata[i];

    fail_if (is_of_type (message, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING),
        "%s", gst_structure_to_string (gst_message_get_structure (message)));
  }
}

void
rig_pause (Rig *rig)
{
  GstStateChangeReturn result;

  gst_element_set_state (rig->pipeline, GST_STATE_PAUSED);
  result = gst_element_get_state (rig->pipeline, NULL, NULL, PATIENCE);
  collect (rig, 0, 0);
  expect_no_complaint (rig);
  fail_unless_equals_int (result, GST_STATE_CHANGE_SUCCESS);
}

GstMessage *
rig_wait_for (Rig *rig, GstMessageType types)
{
  GstMessage *message = collect (rig, types | GST_MESSAGE_ERROR, PATIENCE);

  fail_unless (message, "the pipeline has stalled");
  return message;
}

GstMessage *
rig_play_until (Rig *rig, GstMessageType types)
{
  gst_element_set_state (rig->pipeline, GST_STATE_PLAYING);
  return rig_wait_for (rig, types);
}

void
rig_play (Rig *rig)
{
  rig_play_until (rig, GST_MESSAGE_EOS);
  expect_no_complaint (rig);
}

typedef struct
{
  Rig *rig;
  void (*act) (Rig *rig);
  GstClockTime stay;
  GstObject *newcomer;
} Interlude;

static GstBusSyncReply
play_interlude (GstBus *bus, GstMessage *message, gpointer data)
{
  Interlude *interlude = data;

  if (message->src == interlude->newcomer && interlude->act) {
    interlude->act (interlude->rig);
    interlude->act = NULL;
    g_usleep (GST_TIME_AS_USECONDS (interlude->stay));
  }
  return GST_BUS_PASS;
}

/* Only a new element has a change to make, and so to post. */
void
rig_act_amid_state_change (Rig *rig, void (*act) (Rig *rig), GstClockTime stay)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (rig->pipeline);
  GstElement *newcomer = gst_element_factory_make ("identity", NULL);
  Interlude *interlude = g_new (Interlude, 1);

  *interlude = (Interlude){ rig, act, stay, GST_OBJECT (newcomer) };
  gst_element_get_state (rig->pipeline, NULL, NULL, PATIENCE);
  gst_bus_set_sync_handler (bus, play_interlude, interlude, g_free);
  gst_bin_add (GST_BIN (rig->pipeline), newcomer);
  gst_element_set_state (rig->pipeline, GST_STATE_PLAYING);
  fail_if (interlude->act, "the new element has not changed its state");
  gst_bus_set_sync_handler (bus, NULL, NULL, NULL);
}

void
rig_seek (Rig *rig, GstSeekFlags flags, gint64 start, gint64 stop_time)
{
  fail_unless (gst_element_seek (rig->pipeline, 1.0, GST_FORMAT_TIME,
      flags | GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET,
      stop_time));
}

guint
rig_count_messages (Rig *rig, GstMessageType type)
{
  guint count = 0;

  collect (rig, 0, 0);
  for (guint i = 0; i < rig->messages->len; i++)
    count += GST_MESSAGE_TYPE (rig->messages->pdata[i]) == type;
  return count;
}

GstEvent *
rig_last_event (Rig *rig, GstEventType type)
{
  for (guint i = rig->events->len; i-- > 0;) {
    if (GST_EVENT_TYPE (rig->events->pdata[i]) == type)
      return rig->events->pdata[i];
  }
  return NULL;
}

const Shot *
rig_shot (const Rig *rig, guint n)
{
  fail_unless (n < rig->shots->len, "buffer %u has not come", n);
  return &g_array_index (rig->shots, Shot, n);
}

static void
expect_shots (const Rig *rig, const gchar *shots, gboolean running)
{
  g_autoptr (GString) seen = g_string_new (NULL);

  for (guint i = 0; i < rig->shots->len; i++) {
    const Shot *shot = rig_shot (rig, i);
    GstClockTime time = running ? gst_segment_to_running_time (&shot->segment,
                                      GST_FORMAT_TIME, shot->pts)
                                : shot->pts;

    g_string_append_printf (seen, "%s%u@%.9g", i ? " " : "", shot_number (shot),
        (gdouble) time / GST_MSECOND);
    if (GST_CLOCK_TIME_IS_VALID (shot->duration))
      g_string_append_printf (
          seen, "+%.9g", (gdouble) shot->duration / GST_MSECOND);
  }
  fail_unless_equals_string (seen->str, shots);
}

void
rig_expect (const Rig *rig, const gchar *shots)
{
  expect_shots (rig, shots, FALSE);
}

void
rig_expect_running (const Rig *rig, const gchar *shots)
{
  expect_shots (rig, shots, TRUE);
}

void
rig_expect_same (const Rig *rig, const Rig *other)
{
  fail_unless_equals_int (rig->shots->len, other->shots->len);
  for (guint i = 0; i < rig->shots->len; i++) {
    const Shot *a = rig_shot (rig, i), *b = rig_shot (other, i);

    fail_unless (a->pts == b->pts && a->duration == b->duration &&
            a->checksum == b->checksum,
        "buffer %u differs", i);
  }
}

TCase *
rig_add_case (Suite *suite)
{
  TCase *tcase = tcase_create ("general");

  checker_install ();
  suite_add_tcase (suite, tcase);
  return tcase;
}
