/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-mngmux
 * @title: mngmux
 *
 * Writes an MNG file without decoding its frames. They come from #mngdemux,
 * which makes a lossless remux or cut, from #mngenc, or as PNG, JPEG or JNG
 * images.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=in.mng ! mngdemux fragment="frames(1-2)" \
 *   ! mngmux ! filesink location=cut.mng
 * ]|
 */

#include "config.h"

#include "mux/gstmngmux.h"

#include "common/gstmngbytes.h"
#include "common/gstmngmeta.h"
#include "mux/gstmngmuxtags.h"

GST_DEBUG_CATEGORY_STATIC (gst_mng_mux_debug);
#define GST_CAT_DEFAULT gst_mng_mux_debug

#define DEFAULT_LOOP_COUNT MNG_MUX_LOOP_AS_SOURCE
#define DEFAULT_TICKS_PER_SECOND 0

enum
{
  PROP_0,
  PROP_LOOP_COUNT,
  PROP_TICKS_PER_SECOND,
  PROP_INDEX_THRESHOLD,
};

/* The file that is being written. A flush starts another. */
typedef struct
{
  MngMuxer *muxer; /* from the first buffer on */
  guint64 position; /* of the next byte downstream */
  gboolean has_segment, has_failed;
  gboolean has_new_tags;
  /* Chapters that start before these times have been written. */
  GstClockTime own_chapters_end, upstream_chapters_end;
  GstClockTime start; /* the running time of the first frame */
} Output;

struct _GstMngMux
{
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  MngMuxSettings settings; /* under the object lock */

  /* The rest belongs to the streaming thread. */
  GstSegment segment;
  MngMuxFrame format; /* what the caps say */
  GstTagList *tags[2]; /* upstream's, by GstTagScope */
  GstToc *toc; /* upstream's */
  Output output;
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("video/x-mng, parsed = (boolean) true; "
                         "image/png; image/jpeg; image/x-jng"));

/* Without the field, encodebin would take mngenc's caps for a container's. */
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("video/x-mng, parsed = (boolean) false"));

G_DEFINE_TYPE_WITH_CODE (GstMngMux, gst_mng_mux, GST_TYPE_ELEMENT,
    G_IMPLEMENT_INTERFACE (GST_TYPE_TAG_SETTER, NULL)
        G_IMPLEMENT_INTERFACE (GST_TYPE_TOC_SETTER, NULL))
GST_ELEMENT_REGISTER_DEFINE (
    mngmux, "mngmux", GST_RANK_PRIMARY, GST_TYPE_MNG_MUX);

/* Output */

static void
reset_output (GstMngMux *self)
{
  g_clear_pointer (&self->output.muxer, mng_muxer_free);
  self->output = (Output){ .has_new_tags = TRUE, .start = GST_CLOCK_TIME_NONE };
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
}

static void
forget_toc (GstMngMux *self)
{
  if (self->toc)
    gst_toc_unref (self->toc);
  self->toc = NULL;
}

static void
forget_stream (GstMngMux *self)
{
  gst_clear_tag_list (&self->tags[GST_TAG_SCOPE_STREAM]);
  gst_clear_tag_list (&self->tags[GST_TAG_SCOPE_GLOBAL]);
  forget_toc (self);
}

static void
start_output (GstMngMux *self)
{
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_BYTES);
  MngMuxSettings settings;

  GST_OBJECT_LOCK (self);
  settings = self->settings;
  GST_OBJECT_UNLOCK (self);
  if (gst_pad_peer_query (self->srcpad, query))
    gst_query_parse_seeking (query, NULL, &settings.can_seek, NULL, NULL);
  GST_DEBUG_OBJECT (
      self, "downstream %s seek", settings.can_seek ? "can" : "cannot");
  self->output.muxer = mng_muxer_new (&settings);
}

static void
move_to (GstMngMux *self, guint64 offset)
{
  GstSegment segment;

  if (self->output.has_segment && self->output.position == offset)
    return;
  gst_segment_init (&segment, GST_FORMAT_BYTES);
  segment.start = segment.position = segment.time = offset;
  self->output.position = offset;
  self->output.has_segment = TRUE;
  gst_pad_push_event (self->srcpad, gst_event_new_segment (&segment));
}

static GstFlowReturn
push_output (GstMngMux *self)
{
  GstFlowReturn flow = GST_FLOW_OK;
  MngProblem warning;
  MngMuxBlock block;

  while (mng_muxer_pop_warning (self->output.muxer, &warning))
    GST_ELEMENT_WARNING (
        self, STREAM, MUX, ("In the MNG, %s.", warning.text), (NULL));
  while (
      flow == GST_FLOW_OK && mng_muxer_pop_block (self->output.muxer, &block)) {
    GstBuffer *buffer = gst_buffer_new_wrapped_bytes (block.bytes);

    g_bytes_unref (block.bytes);
    move_to (self, block.offset);
    self->output.position += gst_buffer_get_size (buffer);
    GST_BUFFER_OFFSET (buffer) = block.offset;
    GST_BUFFER_OFFSET_END (buffer) = self->output.position;
    flow = gst_pad_push (self->srcpad, buffer);
  }
  return flow;
}

static GstFlowReturn
fail (GstMngMux *self, const MngProblem *problem)
{
  self->output.has_failed = TRUE;
  GST_ELEMENT_ERROR (self, STREAM, MUX,
      ("The MNG cannot be written: %s.", problem->text), (NULL));
  return GST_FLOW_ERROR;
}

/* Tags and chapters */

/* A later tag of the stream tells of one frame, and not of the file. */
static void
add_tags (GstMngMux *self)
{
  GstTagSetter *setter = GST_TAG_SETTER (self);
  g_autoptr (GstTagList) upstream =
      gst_tag_list_merge (self->tags[GST_TAG_SCOPE_GLOBAL],
          GST_CLOCK_TIME_IS_VALID (self->output.start)
              ? NULL
              : self->tags[GST_TAG_SCOPE_STREAM],
          GST_TAG_MERGE_KEEP);

  self->output.has_new_tags = FALSE;
  gst_mng_mux_add_tags (self->output.muxer, upstream,
      gst_tag_setter_get_tag_list (setter),
      gst_tag_setter_get_tag_merge_mode (setter));
}

/* A chapter starts with the frame whose start is nearest. */
static gchar *
take_chapter (const GstToc *toc, GstClockTime *end, GstClockTime time,
    GstClockTime duration)
{
  GstClockTime from = *end;

  if (!GST_CLOCK_TIME_IS_VALID (time))
    return NULL;
  *end = MAX (
      from, time + (GST_CLOCK_TIME_IS_VALID (duration) ? duration / 2 : 0) + 1);
  return gst_mng_mux_find_chapter (toc, from, *end);
}

/* The application's table counts in the time of the output, and upstream's in
 * that of its stream. The demuxer's frames have their names in their chunks. */
static gchar *
find_chapter (GstMngMux *self, GstBuffer *buffer, const MngMuxFrame *frame)
{
  g_autoptr (GstToc) own = gst_toc_setter_get_toc (GST_TOC_SETTER (self));
  Output *output = &self->output;

  if (frame->is_lead_in || !GST_CLOCK_TIME_IS_VALID (frame->time))
    return NULL;
  if (own)
    return take_chapter (own, &output->own_chapters_end,
        frame->time - MIN (frame->time, output->start), frame->duration);
  if (gst_buffer_get_mng_frame_meta (buffer))
    return NULL;
  return take_chapter (self->toc, &output->upstream_chapters_end,
      gst_segment_to_stream_time (&self->segment, GST_FORMAT_TIME,
          MAX (GST_BUFFER_PTS (buffer), self->segment.start)),
      frame->duration);
}

/* Input */

/* Sets the frame's running time, cut to the segment. FALSE if it comes after
 * that. */
static gboolean
time_frame (const GstSegment *segment, GstBuffer *buffer, MngMuxFrame *frame)
{
  GstClockTime start = GST_BUFFER_PTS (buffer), stop, end;
  GstClockTime duration = GST_BUFFER_DURATION (buffer);

  /* No later frame builds on an image, so as a lead-in it would be lost. */
  if (frame->is_image && duration == 0)
    duration = 1;
  frame->is_lead_in = duration == 0 ||
      GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_DECODE_ONLY);
  frame->time = start;
  frame->duration = duration;
  frame->time_left = MNG_TIME_NONE;
  if (segment->format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID (start) ||
      frame->is_lead_in)
    return TRUE;
  if (start >= segment->stop)
    return FALSE;
  start = MAX (start, segment->start);
  frame->time = gst_segment_to_running_time (segment, GST_FORMAT_TIME, start);
  end = gst_segment_to_running_time (segment, GST_FORMAT_TIME, segment->stop);
  if (GST_CLOCK_TIME_IS_VALID (end) && GST_CLOCK_TIME_IS_VALID (frame->time))
    frame->time_left = end - frame->time;
  if (!GST_CLOCK_TIME_IS_VALID (duration))
    return TRUE;
  stop = MIN (GST_BUFFER_PTS (buffer) + duration, segment->stop);
  frame->is_lead_in = stop <= start;
  frame->origin.is_whole &= stop - start == duration;
  if (!frame->is_lead_in)
    frame->duration = (guint64) ((gdouble) (stop - start) / segment->rate);
  return TRUE;
}

/* Mapping would join several memories in an allocation that aborts. */
static GBytes *
get_bytes (GstBuffer *buffer, MngProblem *problem)
{
  gsize size = gst_buffer_get_size (buffer);
  GBytes *bytes = NULL;
  gpointer copy;

  if (gst_buffer_n_memory (buffer) <= 1 || size == 0)
    bytes = gst_mng_bytes_from_buffer (gst_buffer_ref (buffer));
  else if ((copy = g_try_malloc (size)))
    bytes = g_bytes_new_take (copy, gst_buffer_extract (buffer, 0, copy, size));
  if (!bytes)
    mng_problem_fill (problem, MNG_PROBLEM_MEMORY,
        "a buffer of %" G_GSIZE_FORMAT " bytes cannot be brought into memory",
        size);
  return bytes;
}

static GstFlowReturn
gst_mng_mux_chain (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstMngMux *self = GST_MNG_MUX (parent);
  g_autoptr (GstBuffer) buffer = input;
  const GstMngFrameMeta *meta = gst_buffer_get_mng_frame_meta (buffer);
  MngMuxFrame frame = self->format;
  g_autofree gchar *chapter = NULL;
  g_autoptr (GBytes) data = NULL;
  MngProblem problem, ignored;

  if (self->output.has_failed)
    return GST_FLOW_ERROR;
  if (!gst_pad_has_current_caps (pad))
    return GST_FLOW_NOT_NEGOTIATED;
  if (self->segment.rate < 0) {
    mng_problem_fill (&problem, MNG_PROBLEM_UNSUPPORTED,
        "frames that are played backwards have to be encoded anew");
    return fail (self, &problem);
  }
  if (meta)
    frame.origin = meta->origin;
  if (!time_frame (&self->segment, buffer, &frame))
    return GST_FLOW_EOS;
  if (!self->output.muxer)
    start_output (self);
  if (self->output.has_new_tags)
    add_tags (self);
  if (!GST_CLOCK_TIME_IS_VALID (self->output.start) && !frame.is_lead_in)
    self->output.start = GST_CLOCK_TIME_IS_VALID (frame.time) ? frame.time : 0;
  chapter = find_chapter (self, buffer, &frame);
  data = get_bytes (buffer, &problem);
  frame.chapter = chapter;
  frame.data = data;
  if (data && mng_muxer_add (self->output.muxer, &frame, &problem))
    return push_output (self);
  /* The frames so far still make a whole file. */
  mng_muxer_finish (self->output.muxer, &ignored);
  push_output (self);
  return fail (self, &problem);
}

static MngRate
get_fraction (const GstStructure *structure, const gchar *field)
{
  gint num, den;

  return gst_structure_get_fraction (structure, field, &num, &den) && num > 0
      ? (MngRate){ (guint32) num, (guint32) den }
      : (MngRate){ 0, 1 };
}

static gboolean
set_caps (GstMngMux *self, GstCaps *caps)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  g_autoptr (GstCaps) own = gst_static_pad_template_get_caps (&src_template);
  MngRate aspect = get_fraction (structure, "pixel-aspect-ratio");
  MngMuxFrame *format = &self->format;
  gint width = 0, height = 0;

  gst_structure_get_int (structure, "width", &width);
  gst_structure_get_int (structure, "height", &height);
  *format = (MngMuxFrame){
    .is_image = !gst_structure_has_name (structure, "video/x-mng"),
    .size = { (guint32) MAX (width, 0), (guint32) MAX (height, 0) },
    .aspect = { aspect.num, aspect.den },
    .framerate = get_fraction (structure, "framerate"),
  };
  if (format->framerate.num == 0)
    format->framerate = get_fraction (structure, "max-framerate");
  gst_structure_get_boolean (structure, "scaled", &format->is_scaled);
  return gst_pad_has_current_caps (self->srcpad) ||
      gst_pad_set_caps (self->srcpad, own);
}

static gboolean
finish (GstMngMux *self)
{
  MngProblem problem;
  GstFlowReturn flow;

  if (self->output.has_failed)
    return FALSE;
  if (!self->output.muxer)
    start_output (self);
  add_tags (self);
  if (!mng_muxer_finish (self->output.muxer, &problem)) {
    fail (self, &problem);
    return FALSE;
  }
  flow = push_output (self);
  if (flow == GST_FLOW_NOT_LINKED || flow < GST_FLOW_EOS)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  return TRUE;
}

static gboolean
gst_mng_mux_sink_event (GstPad *pad, GstObject *parent, GstEvent *input)
{
  GstMngMux *self = GST_MNG_MUX (parent);
  g_autoptr (GstEvent) event = input;
  GstTagList *tags;
  GstCaps *caps;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_STREAM_START:
      forget_stream (self);
      self->output.upstream_chapters_end = 0;
      /* Several streams make one file. */
      if (self->output.muxer)
        return TRUE;
      break;
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      return set_caps (self, caps);
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment (event, &self->segment);
      return TRUE;
    case GST_EVENT_TAG:
      gst_event_parse_tag (event, &tags);
      gst_tag_list_replace (&self->tags[gst_tag_list_get_scope (tags)], tags);
      self->output.has_new_tags = TRUE;
      return TRUE;
    case GST_EVENT_TOC:
      forget_toc (self);
      gst_event_parse_toc (event, &self->toc, NULL);
      return TRUE;
    case GST_EVENT_GAP:
      return TRUE;
    case GST_EVENT_FLUSH_STOP:
      reset_output (self);
      break;
    case GST_EVENT_EOS:
      if (!finish (self))
        return FALSE;
      break;
    default:
      break;
  }
  return gst_pad_event_default (pad, parent, g_steal_pointer (&event));
}

static gboolean
gst_mng_mux_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  /* Downstream's buffers are for bytes, and not for frames. */
  return GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION &&
      gst_pad_query_default (pad, parent, query);
}

/* The element */

static GstStateChangeReturn
gst_mng_mux_change_state (GstElement *element, GstStateChange transition)
{
  GstStateChangeReturn result = GST_ELEMENT_CLASS (gst_mng_mux_parent_class)
                                    ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    reset_output (GST_MNG_MUX (element));
    forget_stream (GST_MNG_MUX (element));
  }
  return result;
}

static void
gst_mng_mux_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstMngMux *self = GST_MNG_MUX (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_LOOP_COUNT)
    self->settings.loop_count = g_value_get_int (value);
  else if (id == PROP_TICKS_PER_SECOND)
    self->settings.ticks_per_second = g_value_get_uint (value);
  else if (id == PROP_INDEX_THRESHOLD)
    self->settings.index_threshold = g_value_get_uint64 (value);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_mng_mux_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstMngMux *self = GST_MNG_MUX (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_LOOP_COUNT)
    g_value_set_int (value, self->settings.loop_count);
  else if (id == PROP_TICKS_PER_SECOND)
    g_value_set_uint (value, self->settings.ticks_per_second);
  else if (id == PROP_INDEX_THRESHOLD)
    g_value_set_uint64 (value, self->settings.index_threshold);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_mng_mux_class_init (GstMngMuxClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (gst_mng_mux_debug, "mngmux", 0, "MNG muxer");
  object_class->set_property = gst_mng_mux_set_property;
  object_class->get_property = gst_mng_mux_get_property;
  element_class->change_state = GST_DEBUG_FUNCPTR (gst_mng_mux_change_state);

  g_object_class_install_property (object_class, PROP_LOOP_COUNT,
      g_param_spec_int ("loop-count", "Loop count",
          "How often the file asks to be played (0 = as its source, -1 = for "
          "ever)",
          -1, G_MAXINT, DEFAULT_LOOP_COUNT, flags));
  g_object_class_install_property (object_class, PROP_TICKS_PER_SECOND,
      g_param_spec_uint ("ticks-per-second", "Ticks per second",
          "The unit of the file's delays (0 = one that suits the first frame)",
          0, G_MAXINT32, DEFAULT_TICKS_PER_SECOND, flags));
  g_object_class_install_property (object_class, PROP_INDEX_THRESHOLD,
      g_param_spec_uint64 ("index-threshold", "Index threshold",
          "A shorter file gets no index, on which libmng may crash (in bytes)",
          0, G_MAXUINT64, MNG_MUX_DEFAULT_INDEX_THRESHOLD, flags));

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "MNG muxer",
      "Codec/Muxer", "Writes MNG frames or PNG, JPEG and JNG images as an MNG",
      "The gst-mng developers");
}

static void
gst_mng_mux_init (GstMngMux *self)
{
  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_mng_mux_chain);
  gst_pad_set_event_function (self->sinkpad, gst_mng_mux_sink_event);
  gst_pad_set_query_function (self->sinkpad, gst_mng_mux_sink_query);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_use_fixed_caps (self->srcpad);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);

  self->settings = (MngMuxSettings){ .loop_count = DEFAULT_LOOP_COUNT,
    .ticks_per_second = DEFAULT_TICKS_PER_SECOND,
    .index_threshold = MNG_MUX_DEFAULT_INDEX_THRESHOLD };
  reset_output (self);
}
