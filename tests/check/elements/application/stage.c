/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "stage.h"

#include "base/lock.h"
#include "gst/mng/common/gstmngdecodedmeta.h"
#include "pipelines/pool.h"

#define QUEUE "queue max-size-buffers=3 ! "

static GBytes *
read_pixels (GstBuffer *buffer, GstVideoInfo *info)
{
  gsize stride = (gsize) info->width * picture_pixel_size (info);
  GstVideoFrame frame;
  guint8 *pixels;

  if (!gst_video_frame_map (&frame, info, buffer, GST_MAP_READ))
    return g_bytes_new (NULL, 0);
  pixels = g_malloc (stride * info->height);
  for (gint y = 0; y < info->height; y++)
    info->finfo->unpack_func (info->finfo, GST_VIDEO_PACK_FLAG_NONE,
        pixels + y * stride, frame.data, frame.info.stride, 0, y, info->width);
  gst_video_frame_unmap (&frame);
  return g_bytes_new_take (pixels, stride * info->height);
}

static void
record_buffer (Diary *diary, GstPad *pad, GstBuffer *buffer)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  const GstMngDecodedMeta *meta = gst_buffer_get_mng_decoded_meta (buffer);
  Picture picture = { GST_BUFFER_PTS (buffer), .end = GST_CLOCK_TIME_NONE };

  /* A pad that is being stopped has lost its caps. */
  if (!caps || !gst_video_info_from_caps (&picture.info, caps))
    return;
  if (GST_BUFFER_DURATION_IS_VALID (buffer))
    picture.end = picture.start + GST_BUFFER_DURATION (buffer);
  picture.changed = meta
      ? meta->changed
      : mng_rect_at (0, 0, picture.info.width, picture.info.height);
  picture.pixels = read_pixels (buffer, &picture.info);
  diary_add (diary, &(Entry){ ENTRY_PICTURE, .picture = picture });
}

static void
record_event (Diary *diary, GstEvent *event)
{
  Entry entry = { .seqnum = gst_event_get_seqnum (event) };
  const GstSegment *segment = &entry.segment;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_SEGMENT:
      entry.kind = ENTRY_SEGMENT;
      gst_event_copy_segment (event, &entry.segment);
      entry.text =
          g_strdup_printf ("segment %.10g to %.10g ms, rate %g, base %.10g ms",
              to_ms (segment->start), to_ms (segment->stop), segment->rate,
              to_ms (segment->base));
      break;
    case GST_EVENT_FLUSH_STOP:
      entry.kind = ENTRY_FLUSH;
      break;
    case GST_EVENT_SEGMENT_DONE:
      entry.kind = ENTRY_SEGMENT_DONE;
      break;
    case GST_EVENT_EOS:
      entry.kind = ENTRY_EOS;
      break;
    default:
      return;
  }
  if (!entry.text)
    entry.text = g_strdup (GST_EVENT_TYPE_NAME (event));
  diary_add (diary, &entry);
}

/* It reads under a reference of its own; see support/tsan.c. */
static GstPadProbeReturn
record (GstPad *pad, GstPadProbeInfo *info, gpointer diary)
{
  gpointer data = gst_mini_object_ref (info->data);

  if (info->type & GST_PAD_PROBE_TYPE_BUFFER)
    record_buffer (diary, pad, data);
  else
    record_event (diary, data);
  gst_mini_object_unref (data);
  return GST_PAD_PROBE_OK;
}

static void
hold_buffer (Stage *stage)
{
  stage->holds_buffer = TRUE;
  while (stage->n_admitted == 0 && !stage->is_flushing) {
    g_cond_broadcast (&stage->changed);
    g_cond_wait (&stage->changed, &stage->lock);
  }
  stage->holds_buffer = FALSE;
  if (!stage->is_flushing && stage->n_admitted != G_MAXUINT)
    stage->n_admitted--;
}

static void
follow_event (Stage *stage, GstEvent *event)
{
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_FLUSH_START:
      stage->is_flushing = TRUE;
      break;
    case GST_EVENT_FLUSH_STOP:
      stage->is_flushing = stage->has_eos = FALSE;
      break;
    case GST_EVENT_SEGMENT_DONE:
      stage->done = gst_event_get_seqnum (event);
      break;
    case GST_EVENT_EOS:
      stage->has_eos = TRUE;
      break;
    default:
      return;
  }
  g_cond_broadcast (&stage->changed);
}

static GstPadProbeReturn
gate (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Stage *stage = data;

  g_mutex_lock (&stage->lock);
  if (info->type & GST_PAD_PROBE_TYPE_BUFFER)
    hold_buffer (stage);
  else
    follow_event (stage, info->data);
  g_mutex_unlock (&stage->lock);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
hold_query (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Stage *stage = data;
  MNG_HOLD (&stage->lock);

  /* The answer to a caps query is to be out of date. */
  if (stage->wanted_query == GST_QUERY_CAPS &&
      info->type & GST_PAD_PROBE_TYPE_PUSH)
    return GST_PAD_PROBE_OK;
  if (GST_QUERY_TYPE (info->data) != stage->wanted_query)
    return GST_PAD_PROBE_OK;
  stage->holds_query = TRUE;
  g_cond_broadcast (&stage->changed);
  while (stage->holds_query && !stage->is_flushing)
    g_cond_wait (&stage->changed, &stage->lock);
  stage->holds_query = FALSE;
  return GST_PAD_PROBE_OK;
}

/* The filter still takes buffers in its old caps, but no longer the caps. */
static GstPadProbeReturn
refuse_old_caps (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  g_autoptr (GstCaps) wanted = NULL;
  GstCaps *caps;

  if (GST_QUERY_TYPE (info->data) != GST_QUERY_ACCEPT_CAPS)
    return GST_PAD_PROBE_OK;
  g_object_get (GST_PAD_PARENT (pad), "caps", &wanted, NULL);
  gst_query_parse_accept_caps (info->data, &caps);
  gst_query_set_accept_caps_result (
      info->data, gst_caps_can_intersect (caps, wanted));
  return GST_PAD_PROBE_HANDLED;
}

/* Only a sink that keeps time needs this event. The pads of GStreamer 1.22.0
 * send it again with their next data, where it fails a flush or a stop. */
static GstPadProbeReturn
take_rate_change (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  if (GST_EVENT_TYPE (info->data) != GST_EVENT_INSTANT_RATE_CHANGE)
    return GST_PAD_PROBE_OK;
  gst_event_unref (info->data);
  return GST_PAD_PROBE_HANDLED;
}

static GstBusSyncReply
take_message (GstBus *bus, GstMessage *message, gpointer data)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *details = NULL;
  Stage *stage = data;
  gboolean is_cut;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, &details);
  } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
    gst_message_parse_warning (message, &error, &details);
    is_cut = g_atomic_int_get (&stage->may_be_cut) &&
        g_str_has_prefix (error->message, "The file is truncated");
    if (is_cut)
      diary_say (stage->diary, ENTRY_CUT, "the stream is cut");
    /* These tell of cropped images, and of frames too short for the rate. */
    if (is_cut ||
        g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT))
      g_clear_error (&error);
  }
  if (error) {
    diary_say (stage->diary, ENTRY_FAULT, "%s from %s: %s %s",
        GST_MESSAGE_TYPE_NAME (message), GST_MESSAGE_SRC_NAME (message),
        error->message, details ? g_strdelimit (details, "\n", ' ') : "");
    g_mutex_lock (&stage->lock);
    stage->has_failed = TRUE;
    g_cond_broadcast (&stage->changed);
    g_mutex_unlock (&stage->lock);
  }
  gst_message_unref (message);
  return GST_BUS_DROP;
}

static GstPad *
find_pad (Stage *stage, const gchar *element_name, const gchar *name)
{
  g_autoptr (GstElement) element =
      gst_bin_get_by_name (GST_BIN (stage->pipeline), element_name);

  return gst_element_get_static_pad (element, name);
}

static void
add_probes (Stage *stage, const Layout *layout)
{
  GstPadProbeType all =
      GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH;
  g_autoptr (GstPad) demuxer = find_pad (stage, "mngdemux", "src");
  g_autoptr (GstPad) decoder = find_pad (stage, "mngdec", "src");
  g_autoptr (GstPad) filter = find_pad (stage, "capsfilter", "sink");
  g_autoptr (GstPad) sink = find_pad (stage, "sink", "sink");

  gst_pad_add_probe (demuxer, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
      take_rate_change, NULL, NULL);
  gst_pad_add_probe (decoder, all, record, stage->diary, NULL);
  gst_pad_add_probe (
      decoder, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, hold_query, stage, NULL);
  gst_pad_add_probe (sink, all, gate, stage, NULL);
  /* With an element between, the decoder would not hear of a refusal in time.
   */
  if (!layout->queue_after_decoder && !layout->has_converter)
    gst_pad_add_probe (filter, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
        refuse_old_caps, NULL, NULL);
  if (layout->has_pool)
    gst_pad_add_probe (sink, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
        offer_padded_pool, NULL, NULL);
}

Stage *
stage_new (GByteArray *file, const Layout *layout, Diary *diary)
{
  /* Unless it is delayed, a change of the filter fails the buffers that are on
   * their way, from any decoder. The sink cannot preroll behind the gate. */
  g_autofree gchar *line = g_strconcat (
      layout->queue_before_demuxer ? QUEUE : "", "mngdemux name=mngdemux ! ",
      layout->queue_before_decoder ? QUEUE : "", "mngdec name=mngdec ! ",
      layout->queue_after_decoder ? QUEUE : "",
      layout->has_converter ? "videoconvert ! " : "",
      "capsfilter name=capsfilter caps-change-mode=delayed ! "
      "fakesink name=sink async=false",
      NULL);
  Stage *stage = g_new0 (Stage, 1);
  g_autoptr (GstPad) head = NULL;
  g_autoptr (GstBus) bus = NULL;
  GstElement *source;

  diary_say (diary, ENTRY_REMARK, "%s ! %s%s",
      (const gchar *[]){
          "filesrc", "seekable appsrc", "souphttpsrc", "appsrc" }[layout->feed],
      line, layout->has_pool ? ", which offers a pool" : "");
  g_mutex_init (&stage->lock);
  g_cond_init (&stage->changed);
  stage->diary = diary;
  stage->pipeline = gst_object_ref_sink (gst_parse_launch (line, NULL));
  head = gst_bin_find_unlinked_pad (GST_BIN (stage->pipeline), GST_PAD_SINK);
  feed_init (&stage->feed, layout->feed, g_byte_array_ref (file));
  stage->feed.block_size = MAX (file->len / 7, 100);
  source = feed_make_source (&stage->feed);
  gst_bin_add (GST_BIN (stage->pipeline), source);
  g_assert_true (gst_element_link (source, GST_PAD_PARENT (head)));
  add_probes (stage, layout);
  bus = gst_element_get_bus (stage->pipeline);
  gst_bus_set_sync_handler (bus, take_message, stage, NULL);
  return stage;
}

void
stage_free (Stage *stage)
{
  stage_stop (stage, GST_STATE_NULL);
  gst_object_unref (stage->pipeline);
  feed_clear (&stage->feed);
  g_mutex_clear (&stage->lock);
  g_cond_clear (&stage->changed);
  g_free (stage);
}

void
stage_set_state (Stage *stage, GstState state)
{
  if (gst_element_set_state (stage->pipeline, state) !=
      GST_STATE_CHANGE_SUCCESS)
    diary_say (stage->diary, ENTRY_FAULT, "the change to %s fails",
        gst_element_state_get_name (state));
}

void
stage_start (Stage *stage, const Settings *settings, GstState state)
{
  stage->feed.offset = 0;
  stage->n_admitted = 0;
  stage->may_be_cut = FALSE;
  stage->is_flushing = stage->has_eos = FALSE;
  for (Knob knob = 0; knob < N_KNOBS; knob++)
    knob_apply (knob, settings, stage->pipeline);
  stage_set_state (stage, state);
}

void
stage_stop (Stage *stage, GstState state)
{
  stage_admit (stage, G_MAXUINT);
  stage_set_state (stage, state);
}

void
stage_admit (Stage *stage, guint n_buffers)
{
  g_mutex_lock (&stage->lock);
  stage->n_admitted = n_buffers;
  g_cond_broadcast (&stage->changed);
  g_mutex_unlock (&stage->lock);
}

void
stage_hold_query (Stage *stage, GstQueryType type)
{
  MNG_HOLD (&stage->lock);

  stage->wanted_query = type;
  stage->holds_query = FALSE;
  g_cond_broadcast (&stage->changed);
}

void
stage_wait (Stage *stage, guint32 seqnum)
{
  MNG_HOLD (&stage->lock);

  while (!stage->has_eos && !stage->has_failed &&
      (seqnum == GST_SEQNUM_INVALID || stage->done != seqnum)) {
    if ((stage->holds_buffer && stage->n_admitted == 0) || stage->holds_query)
      return;
    g_cond_wait (&stage->changed, &stage->lock);
  }
}
