/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngoutput.h"

#include <string.h>

#include "common/gstmngmeta.h"
#include "demux/gstmngpad.h"

/* What the caps say. */
typedef struct
{
  MngSize size;
  MngRate rate, max_rate;
  MngAspect aspect;
  gboolean is_jng, is_scaled;
} Format;

/* The buffers of reverse play, which GstVideoDecoder gathers in runs. */
typedef enum
{
  RUN_NONE,
  RUN_BEGUN, /* it has only its marker */
  RUN_HAS_FRAMES,
  RUN_LEFT, /* it has frames, and a seek without a flush has come */
} RunState;

typedef struct
{
  guint32 id;
  MngAspect aspect; /* the last that it gave */
  gboolean was_complete; /* its end was known at the last headers */
  gboolean has_warned_of_size;
} File;

struct _GstMngOutput
{
  GstElement *element;
  GstPad *srcpad;
  MngCursor *cursor;
  GstMngSegment *segment;
  GstMngTagger *tagger;
  MngAspect display_aspect;

  File file;
  Format format; /* its rate is 0/0 if the caps have to be sent */
  guint segment_serial; /* of the one that was sent, or 0 */
  gboolean segment_ends_with_file;
  gboolean has_started, has_pushed, is_discont;
  RunState run;
  GstBufferList *window;
};

GstMngOutput *
gst_mng_output_new (GstPad *srcpad, MngCursor *cursor, GstMngSegment *segment,
    GstMngTagger *tagger, MngAspect display_aspect)
{
  GstMngOutput *self = g_new (GstMngOutput, 1);

  *self = (GstMngOutput){ .element = GST_PAD_PARENT (srcpad),
    .srcpad = srcpad,
    .cursor = cursor,
    .segment = segment,
    .tagger = tagger,
    .display_aspect = display_aspect,
    .is_discont = TRUE };
  gst_mng_output_note_file (self, FALSE);
  return self;
}

void
gst_mng_output_free (GstMngOutput *self)
{
  gst_mng_tagger_forget_file (self->tagger);
  gst_clear_buffer_list (&self->window);
  g_free (self);
}

/* A new id makes the decoder drain its queue. A JNG leaves no state, so a
 * series of them keeps one id and is decoded in parallel. */
void
gst_mng_output_note_file (GstMngOutput *self, gboolean follows_jng)
{
  self->file = (File){
    .id = follows_jng ? self->file.id : gst_util_seqnum_next (),
    .aspect = { 1, 1 },
  };
  if (self->segment_ends_with_file)
    self->segment_serial = 0;
  gst_mng_tagger_forget_file (self->tagger);
}

void
gst_mng_output_note_jump (GstMngOutput *self, gboolean flush)
{
  self->is_discont = TRUE;
  gst_clear_buffer_list (&self->window);
  self->run = !flush && self->run >= RUN_HAS_FRAMES ? RUN_LEFT : RUN_NONE;
  if (!flush)
    return;
  self->format.rate.den = 0;
  gst_mng_tagger_resend (self->tagger);
}

guint32
gst_mng_output_get_file_id (const GstMngOutput *self)
{
  return self->file.id;
}

MngSize
gst_mng_output_get_size (const GstMngOutput *self)
{
  return self->format.size;
}

gboolean
gst_mng_output_has_pushed (const GstMngOutput *self)
{
  return self->has_pushed;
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

/* The pixel aspect that gives a picture of @size the shape @display. */
static MngAspect
get_pixel_aspect (MngSize size, MngAspect display)
{
  gint num, den;

  if (!gst_util_fraction_multiply ((gint) display.num, (gint) display.den,
          (gint) size.height, (gint) size.width, &num, &den))
    gst_util_double_to_fraction (
        CLAMP ((gdouble) display.num / display.den * size.height / size.width,
            1e-6, 1e6),
        &num, &den);
  return (MngAspect){ (guint32) num, (guint32) den };
}

static Format
get_format (GstMngOutput *self, const MngSummary *summary,
    const MngSchedule *schedule, const MngFrame *frame)
{
  const MngProbe *probe = mng_cursor_get_probe (self->cursor);
  MngSize scaled = probe ? probe->scaled_size : (MngSize){ 0 };
  Format format = { .size = { summary->width, summary->height },
    .is_jng = summary->signature == MNG_SIGNATURE_JNG,
    .is_scaled = scaled.width > 0 };

  mng_schedule_get_rates (schedule, &format.rate, &format.max_rate);
  if (schedule->still && schedule->final_hold == 0)
    format.rate = mng_cursor_get_file (self->cursor)->stamp.rate;
  if (format.is_scaled)
    format.size = scaled;
  else if (frame && frame->canvas.width > 0)
    format.size = frame->canvas;
  if (frame && frame->aspect.num > 0)
    self->file.aspect = frame->aspect;
  format.aspect = self->display_aspect.num > 0
      ? get_pixel_aspect (format.size, self->display_aspect)
      : self->file.aspect;
  return format;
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
push_caps (GstMngOutput *self, Format format, MngSignature signature)
{
  g_autoptr (GstCaps) caps = NULL;

  if (memcmp (&format, &self->format, sizeof format) == 0)
    return;
  self->format = format;
  caps = gst_caps_new_simple (get_media_type (self, signature), "parsed",
      G_TYPE_BOOLEAN, TRUE, "width", G_TYPE_INT, format.size.width, "height",
      G_TYPE_INT, format.size.height, "framerate", GST_TYPE_FRACTION,
      format.rate.num, format.rate.den, "pixel-aspect-ratio", GST_TYPE_FRACTION,
      format.aspect.num, format.aspect.den, NULL);
  if (format.rate.num == 0 && format.max_rate.num > 0)
    gst_caps_set_simple (caps, "max-framerate", GST_TYPE_FRACTION,
        format.max_rate.num, format.max_rate.den, NULL);
  if (format.is_scaled)
    gst_caps_set_simple (caps, "scaled", G_TYPE_BOOLEAN, TRUE, NULL);
  GST_DEBUG_OBJECT (self->element, "caps %" GST_PTR_FORMAT, caps);
  gst_pad_set_caps (self->srcpad, caps);
}

/* Its stop is the file's end if that is certain, since some elements need it to
 * give the last frame its full time. Should a file follow after all, it gets a
 * segment that goes on from there. */
static void
push_segment (GstMngOutput *self, const GstMngSegmentState *state,
    const MngSchedule *schedule)
{
  GstClockTime start = mng_cursor_get_file (self->cursor)->start.point.time;
  GstSegment segment = state->segment;
  guint64 duration, frames;

  if (self->segment_ends_with_file && self->segment_serial == 0 &&
      segment.rate > 0 && start > segment.start && start <= segment.stop) {
    segment.base =
        gst_segment_to_running_time (&segment, GST_FORMAT_TIME, start);
    segment.start = segment.time = segment.position = start;
  }
  if (mng_schedule_get_totals (schedule, &duration, &frames) && duration > 0) {
    segment.duration = start + duration;
    if (segment.rate > 0 && mng_cursor_is_last_file (self->cursor))
      segment.stop = MIN (segment.stop, MAX (segment.duration, segment.start));
  }
  self->segment_ends_with_file = segment.stop != state->segment.stop;
  self->segment_serial = state->serial;
  GST_DEBUG_OBJECT (self->element, "segment %" GST_SEGMENT_FORMAT, &segment);
  gst_mng_pad_push_event (
      self->srcpad, gst_event_new_segment (&segment), state->seqnum);
}

/* Warns, once for a file, that a picture is cropped or shrunk. */
static void
warn_of_size (GstMngOutput *self, const MngFrame *frame)
{
  gboolean cropped = frame->cropped.width > 0;
  MngSize from = cropped ? frame->cropped : frame->canvas;
  MngSize to = cropped ? frame->canvas : self->format.size;

  if (self->file.has_warned_of_size || mng_size_fits (from, to))
    return;
  self->file.has_warned_of_size = TRUE;
  GST_ELEMENT_WARNING (self->element, STREAM, FORMAT,
      ("%s of %ux%u is %s to %ux%u, %s. With frame-size=image each keeps its "
       "own size.",
          cropped ? "An image" : "A frame", from.width, from.height,
          cropped ? "cropped" : "shrunk", to.width, to.height,
          cropped ? "the size of the canvas" : "the size of the recording"),
      ("frame %" G_GUINT64_FORMAT, frame->position.frame));
}

void
gst_mng_output_push_headers (GstMngOutput *self, const MngFrame *frame)
{
  const MngFile *file = mng_cursor_get_file (self->cursor);
  GstMngSegmentState state = gst_mng_segment_get (self->segment);
  gboolean has_new_duration =
      mng_cursor_update_estimate (self->cursor, state.segment.position);
  MngSchedule schedule;
  MngSummary summary;

  mng_index_get_summary (file->index, &summary);
  mng_schedule_init (&schedule, mng_index_settings (file->index), &summary);
  if (!self->has_started)
    push_stream_start (self);
  if (summary.width > 0 && (frame || !self->has_pushed))
    push_caps (
        self, get_format (self, &summary, &schedule, frame), summary.signature);
  if (self->segment_serial != state.serial)
    push_segment (self, &state, &schedule);
  if (summary.width == 0)
    return;
  gst_mng_tagger_push (self->tagger, file, &summary, &schedule,
      mng_cursor_get_source (self->cursor));
  has_new_duration |=
      schedule.complete && !self->file.was_complete && self->has_pushed;
  self->file.was_complete = schedule.complete;
  if (has_new_duration)
    gst_element_post_message (self->element,
        gst_message_new_duration_changed (GST_OBJECT (self->element)));
  if (frame)
    warn_of_size (self, frame);
}

/* Buffers */

static void
add_meta (GstMngOutput *self, const MngStep *step, GstBuffer *buffer)
{
  GstMngFrameMeta *meta = gst_buffer_add_mng_frame_meta (buffer);
  const GArray *pieces = step->frame.frame->pieces;
  const MngFile *file = mng_cursor_get_file (self->cursor);
  guint64 base = file->start.offset, position = 0;
  MngSummary summary;

  mng_index_get_summary (file->index, &summary);
  meta->origin = mng_origin_find (&summary, mng_index_settings (file->index),
      step->frame.frame->position.frame);
  meta->stream = self->file.id;
  if (step->frame.in_file) {
    meta->frame = step->frame.frame->position.frame;
    meta->sync = step->sync;
  }
  meta->offset = base + g_array_index (pieces, MngPiece, 0).offset;
  if (pieces->len > 1)
    meta->spans =
        g_array_sized_new (FALSE, FALSE, sizeof (GstMngSpan), pieces->len - 1);
  for (guint i = 1; i < pieces->len; i++) {
    position += g_array_index (pieces, MngPiece, i - 1).size;
    g_array_append_vals (meta->spans,
        &(GstMngSpan){
            position, base + g_array_index (pieces, MngPiece, i).offset },
        1);
  }
}

void
gst_mng_output_describe_frame (
    GstMngOutput *self, const MngStep *step, GstBuffer *buffer)
{
  const MngTimedFrame *timed = &step->frame;
  gboolean reverse = gst_mng_segment_get (self->segment).segment.rate < 0;

  GST_BUFFER_PTS (buffer) = timed->time;
  GST_BUFFER_DURATION (buffer) = timed->duration;
  GST_BUFFER_OFFSET (buffer) = timed->number;
  GST_BUFFER_OFFSET_END (buffer) = timed->number + 1;
  /* In reverse, GstVideoDecoder decodes from each sync point on its own, so a
   * run has only the one that starts it. */
  if (reverse || !timed->frame->sync)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DELTA_UNIT);
  if (reverse ? !step->is_shown : timed->preparatory)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DECODE_ONLY);
  if (!reverse && self->is_discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  add_meta (self, step, buffer);
  gst_mng_tagger_note_frame (
      self->tagger, timed->frame->has_text ? buffer : NULL);
}

GstFlowReturn
gst_mng_output_push_frame (GstMngOutput *self, GstBuffer *buffer)
{
  gboolean reverse = gst_mng_segment_get (self->segment).segment.rate < 0;

  GST_LOG_OBJECT (self->element, "pushing %" GST_PTR_FORMAT, buffer);
  self->has_pushed = TRUE;
  self->is_discont = FALSE;
  self->run = reverse ? RUN_HAS_FRAMES : RUN_NONE;
  if (!reverse || GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_DECODE_ONLY))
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
