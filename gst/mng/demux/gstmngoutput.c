/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngoutput.h"

#include "common/gstmngmeta.h"
#include "demux/gstmngpad.h"

/* The buffers of reverse play, which GstVideoDecoder gathers in runs. */
typedef enum
{
  RUN_NONE,
  RUN_BEGUN, /* it has only its marker */
  RUN_HAS_FRAMES,
  RUN_LEFT, /* it has frames, and a seek without a flush has come */
} RunState;

struct _GstMngOutput
{
  GstElement *element;
  GstPad *srcpad;
  MngDemuxer *demuxer;
  GstMngSegment *segment;
  GstMngTagger *tagger;

  guint32 file_id;
  gboolean has_started;
  guint segment_serial; /* of the one that was sent, or 0 */
  gboolean segment_ends_with_file;
  RunState run;
  GstBufferList *window;
};

GstMngOutput *
gst_mng_output_new (GstPad *srcpad, MngDemuxer *demuxer, GstMngSegment *segment,
    GstMngTagger *tagger)
{
  GstMngOutput *self = g_new (GstMngOutput, 1);

  *self = (GstMngOutput){ GST_PAD_PARENT (srcpad), srcpad, demuxer, segment,
    tagger, .file_id = gst_util_seqnum_next () };
  return self;
}

void
gst_mng_output_free (GstMngOutput *self)
{
  gst_clear_buffer_list (&self->window);
  g_free (self);
}

/* A new id makes the decoder drain its queue. A JNG leaves no state, so a
 * series of them keeps one id and is decoded in parallel. */
void
gst_mng_output_note_file (GstMngOutput *self, gboolean follows_jng)
{
  if (!follows_jng)
    self->file_id = gst_util_seqnum_next ();
  if (self->segment_ends_with_file)
    self->segment_serial = 0;
}

void
gst_mng_output_note_jump (GstMngOutput *self, gboolean flush)
{
  gst_clear_buffer_list (&self->window);
  self->run = !flush && self->run >= RUN_HAS_FRAMES ? RUN_LEFT : RUN_NONE;
}

guint32
gst_mng_output_get_file_id (const GstMngOutput *self)
{
  return self->file_id;
}

/* Sticky events */

static void
push_stream_start (GstMngOutput *self)
{
  g_autofree gchar *id =
      gst_pad_create_stream_id (self->srcpad, self->element, NULL);
  g_autoptr (GstPad) sinkpad =
      gst_element_get_static_pad (self->element, "sink");
  g_autoptr (GstEvent) upstream =
      gst_pad_get_sticky_event (sinkpad, GST_EVENT_STREAM_START, 0);
  GstEvent *event = gst_event_new_stream_start (id);
  guint group;

  if (!upstream || !gst_event_parse_group_id (upstream, &group))
    group = gst_util_group_id_next ();
  gst_event_set_group_id (event, group);
  self->has_started = TRUE;
  gst_pad_push_event (self->srcpad, event);
}

/* PNF is turned into MNG. But GstDiscoverer, which looks into a decodebin,
 * would take that change of type for a second stream. */
static const gchar *
get_media_type (GstMngOutput *self, MngSignature signature)
{
  g_autoptr (GstObject) parent = gst_element_get_parent (self->element);
  GstElementFactory *factory =
      parent ? gst_element_get_factory (GST_ELEMENT (parent)) : NULL;

  if (signature == MNG_SIGNATURE_PNF && factory &&
      g_str_equal (GST_OBJECT_NAME (factory), "decodebin"))
    return "video/x-pnf";
  return signature == MNG_SIGNATURE_JNG ? "image/x-jng" : "video/x-mng";
}

static void
push_caps (
    GstMngOutput *self, const MngStreamFormat *format, MngSignature signature)
{
  g_autoptr (GstCaps) caps = gst_caps_new_simple (
      get_media_type (self, signature), "parsed", G_TYPE_BOOLEAN, TRUE, "width",
      G_TYPE_INT, format->size.width, "height", G_TYPE_INT, format->size.height,
      "framerate", GST_TYPE_FRACTION, format->rate.num, format->rate.den,
      "pixel-aspect-ratio", GST_TYPE_FRACTION, format->aspect.num,
      format->aspect.den, NULL);

  if (format->rate.num == 0 && format->max_rate.num > 0)
    gst_caps_set_simple (caps, "max-framerate", GST_TYPE_FRACTION,
        format->max_rate.num, format->max_rate.den, NULL);
  if (format->is_scaled)
    gst_caps_set_simple (caps, "scaled", G_TYPE_BOOLEAN, TRUE, NULL);
  GST_DEBUG_OBJECT (self->element, "caps %" GST_PTR_FORMAT, caps);
  gst_pad_set_caps (self->srcpad, caps);
}

/* Its stop is the file's end if that is certain, since some elements need it to
 * give the last frame its full time. Should a file follow after all, it gets a
 * segment that goes on from there. */
static void
push_segment (
    GstMngOutput *self, const GstMngSegmentState *state, GstClockTime file_end)
{
  MngCursor *cursor = mng_demuxer_get_cursor (self->demuxer);
  GstClockTime start = mng_cursor_get_file (cursor)->start.point.time;
  GstSegment segment = state->segment;

  if (self->segment_ends_with_file && self->segment_serial == 0 &&
      segment.rate > 0 && start > segment.start && start <= segment.stop) {
    segment.base =
        gst_segment_to_running_time (&segment, GST_FORMAT_TIME, start);
    segment.start = segment.time = segment.position = start;
  }
  if (GST_CLOCK_TIME_IS_VALID (file_end)) {
    segment.duration = file_end;
    if (segment.rate > 0 && mng_cursor_is_last_file (cursor))
      segment.stop = MIN (segment.stop, MAX (file_end, segment.start));
  }
  self->segment_ends_with_file = segment.stop != state->segment.stop;
  self->segment_serial = state->serial;
  GST_DEBUG_OBJECT (self->element, "segment %" GST_SEGMENT_FORMAT, &segment);
  gst_mng_pad_push_event (
      self->srcpad, gst_event_new_segment (&segment), state->seqnum);
}

void
gst_mng_output_push_headers (GstMngOutput *self)
{
  GstMngSegmentState state = gst_mng_segment_get (self->segment);
  MngHeaders headers = mng_demuxer_get_headers (self->demuxer,
      state.segment.position, gst_mng_tagger_check_upstream (self->tagger));
  const MngSizeLoss *loss = &headers.loss;

  if (!self->has_started)
    push_stream_start (self);
  if (headers.format)
    push_caps (self, headers.format, headers.signature);
  if (self->segment_serial != state.serial)
    push_segment (self, &state, headers.file_end);
  gst_mng_tagger_push (self->tagger, self->srcpad, &headers);
  if (headers.has_new_duration)
    gst_element_post_message (self->element,
        gst_message_new_duration_changed (GST_OBJECT (self->element)));
  if (loss->to.width > 0)
    GST_ELEMENT_WARNING (self->element, STREAM, FORMAT,
        ("%s of %ux%u is %s to %ux%u, the size of the %s. With "
         "frame-size=image each keeps its own size.",
            loss->is_cropped ? "An image" : "A frame", loss->from.width,
            loss->from.height, loss->is_cropped ? "cropped" : "shrunk",
            loss->to.width, loss->to.height,
            loss->is_cropped ? "canvas" : "recording"),
        ("frame %" G_GUINT64_FORMAT, loss->frame));
}

/* Buffers */

GstFlowReturn
gst_mng_output_push_frame (
    GstMngOutput *self, const MngDemuxFrame *frame, gboolean reverse)
{
  GstBuffer *buffer = gst_buffer_new_wrapped_bytes (frame->chunks);
  GstMngFrameMeta *meta = gst_buffer_add_mng_frame_meta (buffer);

  meta->file_id = self->file_id;
  meta->provenance = mng_provenance_copy (&frame->provenance);
  meta->origin = frame->origin;
  GST_BUFFER_PTS (buffer) = frame->start.time;
  GST_BUFFER_DURATION (buffer) = frame->duration;
  GST_BUFFER_OFFSET (buffer) = frame->start.number;
  GST_BUFFER_OFFSET_END (buffer) = frame->end.number;
  GST_BUFFER_FLAG_SET (buffer,
      (frame->is_delta ? GST_BUFFER_FLAG_DELTA_UNIT : 0) |
          (frame->is_decode_only ? GST_BUFFER_FLAG_DECODE_ONLY : 0) |
          (frame->is_discont ? GST_BUFFER_FLAG_DISCONT : 0));
  GST_LOG_OBJECT (self->element, "pushing %" GST_PTR_FORMAT, buffer);
  self->run = reverse ? RUN_HAS_FRAMES : RUN_NONE;
  if (!reverse || frame->is_decode_only)
    return gst_pad_push (self->srcpad, buffer);
  if (!self->window)
    self->window = gst_buffer_list_new ();
  gst_buffer_list_add (self->window, buffer);
  return GST_FLOW_OK;
}

/* GstVideoDecoder starts to decode when a DISCONT buffer comes. An empty one
 * does that before the next frame has been chosen, and begins the next run. */
GstFlowReturn
gst_mng_output_end_run (GstMngOutput *self)
{
  GstFlowReturn flow = self->window
      ? gst_pad_push_list (self->srcpad, g_steal_pointer (&self->window))
      : GST_FLOW_OK;
  GstBuffer *marker;

  if (flow != GST_FLOW_OK || self->run == RUN_BEGUN)
    return flow;
  self->run = RUN_BEGUN;
  marker = gst_buffer_new ();
  GST_BUFFER_FLAG_SET (
      marker, GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_DECODE_ONLY);
  return gst_pad_push (self->srcpad, marker);
}

void
gst_mng_output_end_left_run (GstMngOutput *self)
{
  if (self->run != RUN_LEFT)
    return;
  gst_mng_output_end_run (self);
  self->run = RUN_NONE;
}
