/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-mngdemux
 * @title: mngdemux
 * @see_also: mngdec
 *
 * mngdemux splits an MNG or JNG file into one timestamped buffer of chunks for
 * each frame, which #mngdec paints. It runs the file's loops, translates older
 * drafts of MNG, and seeks to the exact frame. The stream may hold one file
 * after another.
 *
 * A file is played once, even if it asks to be repeated, so that a transcode
 * always ends; see #GstMngDemux:loop-count.
 *
 * ## Example launch lines
 *
 * |[
 * gst-launch-1.0 filesrc location=in.mng ! mngdemux loop-count=-1 ! mngdec ! \
 *     videoconvert ! autovideosink
 * ]| Plays an animation again and again.
 *
 * |[
 * gst-launch-1.0 filesrc location=game.mng ! \
 *     mngdemux display-aspect-ratio=4/3 ! mngdec ! videoconvert ! autovideosink
 * ]| Plays an emulator's recording in the shape of its monitor.
 *
 * |[
 * gst-launch-1.0 multifilesrc location=%d.jng caps=image/x-jng,framerate=25/1 \
 *     ! mngdemux ! mngdec ! videoconvert ! autovideosink
 * ]| Plays a series of JNG images.
 */

#include "config.h"

#include "demux/gstmngdemux.h"

#include <string.h>

#include "common/gstmnglogger.h"
#include "common/gstmngpipeline.h"
#include "common/gstmngquery.h"
#include "demux/gstmngtask.h"

struct _GstMngDemux
{
  GstElement element;

  GstPad *sinkpad, *srcpad;
  GstMngStore *store;
  GstMngTagger tagger;
  GstMngWaiter waiter;
  GstMngTask *task;

  /* Under the object lock. */
  MngDemuxSettings settings;
  gchar *fragment;
  guint32 stream_seqnum; /* of upstream's stream-start event */
  struct
  {
    GstEventType type;
    guint32 seqnum;
  } last_passed; /* the last event that was passed downstream */
};

enum
{
  PROP_LOOP_COUNT = 1,
  PROP_ENDLESS_TIME,
  PROP_FINAL_HOLD,
  PROP_FALLBACK_FRAMERATE,
  PROP_FRAME_SIZE,
  PROP_DISPOSE,
  PROP_DISPLAY_ASPECT_RATIO,
  PROP_FRAGMENT,
  PROP_INTERACTIVE,
};

#ifdef HAVE_PNF
#define PNF_CAPS "; video/x-pnf"
#else
#define PNF_CAPS ""
#endif

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("video/x-mng; image/x-jng" PNF_CAPS));

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("video/x-mng, parsed = (boolean) true; "
                         "image/x-jng, parsed = (boolean) true; "
                         "video/x-pnf, parsed = (boolean) true"));

G_DEFINE_TYPE (GstMngDemux, gst_mng_demux, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE (
    mngdemux, "mngdemux", GST_RANK_PRIMARY, GST_TYPE_MNG_DEMUX)

/**
 * GstMngFrameSize:
 * @MNG_FRAME_SIZE_AUTO: as `header`, but an emulator's recording has the size
 *   of most of its frames throughout, and the other frames are scaled to it
 * @MNG_FRAME_SIZE_HEADER: the size in MHDR, to which images are clipped
 * @MNG_FRAME_SIZE_IMAGE: each plain image at its own size, with new caps at a
 *   change
 */
static GType
gst_mng_frame_size_get_type (void)
{
  static const GEnumValue values[] = {
    { MNG_FRAME_SIZE_AUTO,
        "As header, but a recording is scaled to the size of most of its "
        "frames",
        "auto" },
    { MNG_FRAME_SIZE_HEADER, "The size in MHDR, to which images are clipped",
        "header" },
    { MNG_FRAME_SIZE_IMAGE, "Each plain image at its own size", "image" },
    { 0, NULL, NULL },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (
        &type, g_enum_register_static ("GstMngFrameSize", values));
  return type;
}

/**
 * GstMngDispose:
 * @MNG_DISPOSE_AUTO: as `file`, but as `background` if whole pictures replace
 *   each other, or the writer is known to mean it
 * @MNG_DISPOSE_FILE: as the chunks say
 * @MNG_DISPOSE_BACKGROUND: the canvas is cleared before each frame
 */
static GType
gst_mng_dispose_get_type (void)
{
  static const GEnumValue values[] = {
    { MNG_DISPOSE_AUTO,
        "As file, but as background if whole pictures replace each other or "
        "the writer is known to mean it",
        "auto" },
    { MNG_DISPOSE_FILE, "As the chunks say", "file" },
    { MNG_DISPOSE_BACKGROUND, "Clear the canvas before each frame",
        "background" },
    { 0, NULL, NULL },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (&type, g_enum_register_static ("GstMngDispose", values));
  return type;
}

/**
 * GstMngInteractive:
 * @MNG_INTERACTIVE_AUTO: only if the frames go to a display that sends
 *   navigation events
 * @MNG_INTERACTIVE_NEVER: the file plays through
 * @MNG_INTERACTIVE_ALWAYS: wherever the frames go
 */
static GType
gst_mng_interactive_get_type (void)
{
  static const GEnumValue values[] = {
    { MNG_INTERACTIVE_AUTO,
        "If the frames go to a display that sends navigation events", "auto" },
    { MNG_INTERACTIVE_NEVER, "Play through", "never" },
    { MNG_INTERACTIVE_ALWAYS, "Wherever the frames go", "always" },
    { 0, NULL, NULL },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (
        &type, g_enum_register_static ("GstMngInteractive", values));
  return type;
}

/* NULL if there is none. Those like "t=10" are the W3C's, and not for us. */
static gchar *
get_uri_fragment (GstMngDemux *self)
{
  g_autoptr (GstQuery) query = gst_query_new_uri ();
  g_autofree gchar *text = NULL;
  const gchar *fragment;

  if (gst_pad_peer_query (self->sinkpad, query))
    gst_query_parse_uri (query, &text);
  fragment = text ? strchr (text, '#') : NULL;
  return fragment && !strchr (fragment, '=')
      ? g_uri_unescape_string (fragment + 1, NULL)
      : NULL;
}

/* Restarts the task on a new stream, at time 0. See handle_application_eos()
 * for the flag. */
static void
start_stream (GstMngDemux *self, GstPadMode mode)
{
  g_autofree gchar *uri_fragment = get_uri_fragment (self);
  MngDemuxSettings settings;

  GST_OBJECT_LOCK (self);
  settings = self->settings;
  settings.play.fragment =
      mng_fragment_parse (self->fragment ? self->fragment : uri_fragment);
  GST_OBJECT_UNLOCK (self);
  gst_mng_set_source_flag (GST_ELEMENT (self),
      mode == GST_PAD_MODE_PULL ||
          settings.play.loop_count <= MNG_LOOP_AS_ASKED);
  gst_mng_task_start (self->task, &settings, mode);
}

static gboolean
gst_mng_demux_sink_activate (GstPad *pad, GstObject *parent)
{
  g_autoptr (GstQuery) query = gst_query_new_scheduling ();
  /* Over a network a pull would wait, in any thread that sends a query. */
  gboolean pull = !gst_mng_pad_is_slow (pad) &&
      gst_pad_peer_query (pad, query) &&
      gst_query_has_scheduling_mode_with_flags (
          query, GST_PAD_MODE_PULL, GST_SCHEDULING_FLAG_SEEKABLE);

  return gst_pad_activate_mode (
      pad, pull ? GST_PAD_MODE_PULL : GST_PAD_MODE_PUSH, TRUE);
}

static gboolean
gst_mng_demux_sink_activate_mode (
    GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active)
{
  if (!active)
    return gst_mng_task_stop (GST_MNG_DEMUX (parent)->task);
  start_stream (GST_MNG_DEMUX (parent), mode);
  return TRUE;
}

static gboolean
gst_mng_demux_src_activate_mode (
    GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active)
{
  return mode == GST_PAD_MODE_PUSH &&
      (active || gst_mng_task_stop (GST_MNG_DEMUX (parent)->task));
}

static GstFlowReturn
gst_mng_demux_sink_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  return gst_mng_store_push (GST_MNG_DEMUX (parent)->store, buffer);
}

/* Gives the seqnum of the stream before. */
static guint32
swap_stream_seqnum (GstMngDemux *self, guint32 seqnum)
{
  guint32 before;

  GST_OBJECT_LOCK (self);
  before = self->stream_seqnum;
  self->stream_seqnum = seqnum;
  GST_OBJECT_UNLOCK (self);
  return before;
}

static void
forget_upstream (GstMngDemux *self)
{
  gst_mng_store_set_rate (self->store, (MngRate){ 0, 1 });
  gst_mng_tagger_forget_upstream (&self->tagger);
}

/* A stream that starts before EOS is played after the old one without a gap.
 * One that starts after EOS is played from time 0. */
static void
handle_stream_start (GstMngDemux *self, guint32 seqnum)
{
  guint32 before = swap_stream_seqnum (self, seqnum);

  /* Compare seqnums: the stream id repeats if concat is given one file twice.
   */
  if (before == GST_SEQNUM_INVALID || before == seqnum)
    return;
  if (!gst_mng_store_push_stream_start (self->store))
    start_stream (self, GST_PAD_MODE_PUSH);
  forget_upstream (self);
}

static void
handle_caps (GstMngDemux *self, GstEvent *event)
{
  gint num = 0, den = 1;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  gst_structure_get_fraction (
      gst_caps_get_structure (caps, 0), "framerate", &num, &den);
  gst_mng_store_set_rate (
      self->store, (MngRate){ (guint32) MAX (num, 0), (guint32) den });
}

/* With the flag of a source, an event that is sent to the pipeline comes twice:
 * from the bin, and from upstream. */
static gboolean
is_second_copy (GstMngDemux *self, GstEvent *event)
{
  gboolean is_copy;

  GST_OBJECT_LOCK (self);
  is_copy = GST_OBJECT_FLAG_IS_SET (self, GST_ELEMENT_FLAG_SOURCE) &&
      self->last_passed.type == GST_EVENT_TYPE (event) &&
      self->last_passed.seqnum == GST_EVENT_SEQNUM (event);
  self->last_passed.type = GST_EVENT_TYPE (event);
  self->last_passed.seqnum = GST_EVENT_SEQNUM (event);
  GST_OBJECT_UNLOCK (self);
  return is_copy;
}

/* After a flush that our own seek in bytes did not cause, the data is taken as
 * a new file. */
static void
handle_flush (GstMngDemux *self, GstEvent *event)
{
  if (gst_mng_store_take_event (self->store, event) ||
      is_second_copy (self, event))
    return;
  gst_pad_push_event (self->srcpad, gst_event_ref (event));
  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    start_stream (self, GST_PAD_MODE_PUSH);
  else
    gst_mng_task_pause (self->task);
}

static gboolean
has_only_displays (GstMngDemux *self)
{
  GstMngStatusQuery status;

  return gst_mng_query_status (self->srcpad, &status) && status.only_displays;
}

/* Nobody is waiting for the rest of what only displays would show. */
static void
end_play (GstMngDemux *self, MngEnding ending)
{
  if (has_only_displays (self))
    ending = MNG_ENDING_NOW;
  if (ending != MNG_ENDING_NONE)
    gst_mng_task_end (self->task, ending);
}

/* This may flush, which must not fall into a change of state. end_play() asks
 * again, since the pipeline may have stopped before the lock was free. */
static void
end_displays (GstElement *element, gpointer unused)
{
  GstMngDemux *self = GST_MNG_DEMUX (element);
  g_autoptr (GstElement) pipeline = NULL;

  if (!has_only_displays (self))
    return;
  pipeline = gst_mng_get_pipeline (element);
  GST_STATE_LOCK (pipeline);
  end_play (self, MNG_ENDING_NONE);
  GST_STATE_UNLOCK (pipeline);
}

/* Ending a display halts the task, which may be waiting for this thread to let
 * a seek in bytes through. So another thread does that. */
static void
handle_eos (GstMngDemux *self, GstEvent *event)
{
  if (gst_mng_store_is_cut_short (self->store, event)) {
    gst_mng_task_end (self->task, MNG_ENDING_REPEATS);
    gst_element_call_async (GST_ELEMENT (self), end_displays, NULL, NULL);
  }
  gst_mng_store_push_eos (self->store, event);
  gst_mng_set_source_flag (GST_ELEMENT (self), TRUE);
}

static void
handle_stream_event (GstMngDemux *self, GstEvent *event)
{
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_STREAM_START:
      handle_stream_start (self, gst_event_get_seqnum (event));
      break;
    case GST_EVENT_CAPS:
      handle_caps (self, event);
      break;
    case GST_EVENT_FLUSH_START:
    case GST_EVENT_FLUSH_STOP:
      handle_flush (self, event);
      break;
    case GST_EVENT_SEGMENT:
      gst_mng_store_take_event (self->store, event);
      break;
    case GST_EVENT_EOS:
      handle_eos (self, event);
      break;
    default:
      /* Other sticky events describe the byte stream, and would go out before
       * our stream-start and caps. */
      break;
  }
}

static gboolean
gst_mng_demux_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstMngDemux *self = GST_MNG_DEMUX (parent);
  gboolean is_pushed = GST_PAD_MODE (pad) != GST_PAD_MODE_PULL;
  GstEventType type = GST_EVENT_TYPE (event);
  GstTagList *tags;

  if (type == GST_EVENT_TAG) {
    gst_event_parse_tag (event, &tags);
    gst_mng_tagger_take_upstream (&self->tagger, tags);
  } else if (GST_EVENT_IS_STICKY (event) || type == GST_EVENT_FLUSH_START ||
      type == GST_EVENT_FLUSH_STOP) {
    if (is_pushed)
      handle_stream_event (self, event);
  } else if ((is_pushed || !GST_EVENT_IS_SERIALIZED (event)) &&
      !is_second_copy (self, event)) {
    return gst_pad_event_default (pad, parent, event);
  }
  gst_event_unref (event);
  return TRUE;
}

static gboolean
accepts (GstPad *pad, const GstCaps *caps)
{
  g_autoptr (GstCaps) template = gst_pad_get_pad_template_caps (pad);
  const GstStructure *structure =
      gst_caps_is_fixed (caps) ? gst_caps_get_structure (caps, 0) : NULL;
  gboolean parsed = FALSE;

  /* Our own output would otherwise be plugged into us again, without end. */
  if (structure && gst_structure_get_boolean (structure, "parsed", &parsed) &&
      parsed)
    return FALSE;
  return gst_caps_is_subset (caps, template);
}

static gboolean
gst_mng_demux_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstCaps *caps;

  if (GST_QUERY_TYPE (query) != GST_QUERY_ACCEPT_CAPS)
    return gst_pad_query_default (pad, parent, query);
  gst_query_parse_accept_caps (query, &caps);
  gst_query_set_accept_caps_result (query, accepts (pad, caps));
  return TRUE;
}

static gboolean
change_rate_at_once (GstMngDemux *self, const GstMngSeek *seek, gdouble rate)
{
  GstEvent *event;

  if (seek->request.start.type != MNG_BOUND_KEEP ||
      seek->request.stop.type != MNG_BOUND_KEEP ||
      seek->flags & GST_SEEK_FLAG_FLUSH || seek->rate / rate < 0)
    return FALSE;
  event = gst_event_new_instant_rate_change (seek->rate / rate,
      (GstSegmentFlags) seek->flags & GST_SEGMENT_INSTANT_FLAGS);
  gst_event_set_seqnum (event, seek->seqnum);
  return gst_pad_push_event (self->srcpad, event);
}

static gboolean
handle_seek (GstMngDemux *self, GstEvent *event)
{
  g_auto (GstMngInquiry) inquiry = gst_mng_task_inquire (self->task);
  GstMngSeek seek;

  if (!gst_mng_inquiry_parse_seek (&inquiry, event, &seek))
    return FALSE;
  if (seek.flags & GST_SEEK_FLAG_SEGMENT)
    gst_mng_set_source_flag (GST_ELEMENT (self), TRUE);
  return seek.flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE
      ? change_rate_at_once (self, &seek, inquiry.position.segment.rate)
      : gst_mng_task_seek (self->task, &seek);
}

static gboolean
handle_toc_select (GstMngDemux *self, GstEvent *event)
{
  g_auto (GstMngInquiry) inquiry = gst_mng_task_inquire (self->task);
  GstMngSeek seek;

  return gst_mng_inquiry_parse_toc_select (&inquiry, event, &seek) &&
      gst_mng_task_seek (self->task, &seek);
}

static gboolean
gst_mng_demux_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstMngDemux *self = GST_MNG_DEMUX (parent);
  gboolean ok;

  /* It goes on upstream, so that a player still gets its keys. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_NAVIGATION)
    gst_mng_waiter_add_navigation (&self->waiter, event);
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    ok = handle_seek (self, event);
  else if (GST_EVENT_TYPE (event) == GST_EVENT_TOC_SELECT)
    ok = handle_toc_select (self, event);
  /* Our input does not depend on downstream. A source would answer with an
   * allocation query, which can block it for good in a queue that has got EOS
   * from us. */
  else if (GST_EVENT_TYPE (event) == GST_EVENT_RECONFIGURE)
    ok = TRUE;
  else
    return gst_pad_event_default (pad, parent, event);
  if (!ok)
    GST_DEBUG_OBJECT (self, "refusing %" GST_PTR_FORMAT, event);
  gst_event_unref (event);
  return ok;
}

static gboolean
gst_mng_demux_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  g_auto (GstMngInquiry) inquiry =
      gst_mng_task_inquire (GST_MNG_DEMUX (parent)->task);

  return gst_mng_inquiry_answer (&inquiry, pad, parent, query);
}

/* An application's EOS follows upstream's data, as for any demuxer. But
 * upstream cannot end a play that no longer needs it: in pull mode, after its
 * own EOS, in an endless loop, in a wait for the viewer, or after a segment
 * seek. Only then does the demuxer have the flag of a source, so that the bin
 * sends it the event too. */
static void
handle_application_eos (GstMngDemux *self, guint32 seqnum)
{
  guint32 upstream_eos = gst_mng_store_get_eos_seqnum (self->store);

  if (GST_PAD_MODE (self->sinkpad) != GST_PAD_MODE_PUSH ||
      !GST_OBJECT_FLAG_IS_SET (self, GST_ELEMENT_FLAG_SOURCE))
    gst_mng_task_end (self->task, MNG_ENDING_NOW);
  else if (upstream_eos == seqnum)
    gst_mng_task_end (self->task, MNG_ENDING_ENDLESS);
  else if (upstream_eos == GST_SEQNUM_INVALID)
    end_play (self, MNG_ENDING_ENDLESS);
  /* What a source could deliver again was not queued up to be played. */
  else
    end_play (self,
        gst_mng_store_can_seek (self->store) ? MNG_ENDING_NOW
                                             : MNG_ENDING_REPEATS);
}

static gboolean
gst_mng_demux_send_event (GstElement *element, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) != GST_EVENT_EOS)
    return GST_ELEMENT_CLASS (gst_mng_demux_parent_class)
        ->send_event (element, event);
  handle_application_eos (GST_MNG_DEMUX (element), GST_EVENT_SEQNUM (event));
  gst_event_unref (event);
  return TRUE;
}

static GstStateChangeReturn
gst_mng_demux_change_state (GstElement *element, GstStateChange transition)
{
  GstMngDemux *self = GST_MNG_DEMUX (element);
  GstStateChangeReturn result = GST_ELEMENT_CLASS (gst_mng_demux_parent_class)
                                    ->change_state (element, transition);

  /* The clock that it waits for has stopped or started. */
  gst_mng_waiter_wake (&self->waiter);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    gst_mng_store_reset (self->store);
    swap_stream_seqnum (self, GST_SEQNUM_INVALID);
    forget_upstream (self);
    gst_mng_set_source_flag (element, FALSE);
  }
  return result;
}

static void
gst_mng_demux_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GstMngDemux *self = GST_MNG_DEMUX (object);
  MngPlaySettings *settings = &self->settings.play;

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_LOOP_COUNT:
      settings->loop_count = g_value_get_int (value);
      break;
    case PROP_ENDLESS_TIME:
      settings->endless_time = g_value_get_uint64 (value);
      break;
    case PROP_FINAL_HOLD:
      settings->final_hold = g_value_get_uint64 (value);
      break;
    case PROP_FALLBACK_FRAMERATE:
      settings->fallback_num = gst_value_get_fraction_numerator (value);
      settings->fallback_den = gst_value_get_fraction_denominator (value);
      break;
    case PROP_FRAME_SIZE:
      settings->frame_size = g_value_get_enum (value);
      break;
    case PROP_DISPOSE:
      settings->dispose = g_value_get_enum (value);
      break;
    case PROP_FRAGMENT:
      g_free (self->fragment);
      self->fragment = g_value_dup_string (value);
      break;
    case PROP_INTERACTIVE:
      self->settings.interactive = g_value_get_enum (value);
      break;
    case PROP_DISPLAY_ASPECT_RATIO:
      self->settings.display_aspect =
          (MngAspect){ gst_value_get_fraction_numerator (value),
            gst_value_get_fraction_denominator (value) };
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
  }
  GST_OBJECT_UNLOCK (object);
}

static void
gst_mng_demux_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  GstMngDemux *self = GST_MNG_DEMUX (object);
  const MngPlaySettings *settings = &self->settings.play;

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_LOOP_COUNT:
      g_value_set_int (value, settings->loop_count);
      break;
    case PROP_ENDLESS_TIME:
      g_value_set_uint64 (value, settings->endless_time);
      break;
    case PROP_FINAL_HOLD:
      g_value_set_uint64 (value, settings->final_hold);
      break;
    case PROP_FALLBACK_FRAMERATE:
      gst_value_set_fraction (
          value, settings->fallback_num, settings->fallback_den);
      break;
    case PROP_FRAME_SIZE:
      g_value_set_enum (value, settings->frame_size);
      break;
    case PROP_DISPOSE:
      g_value_set_enum (value, settings->dispose);
      break;
    case PROP_FRAGMENT:
      g_value_set_string (value, self->fragment);
      break;
    case PROP_INTERACTIVE:
      g_value_set_enum (value, self->settings.interactive);
      break;
    case PROP_DISPLAY_ASPECT_RATIO:
      gst_value_set_fraction (value, (gint) self->settings.display_aspect.num,
          (gint) self->settings.display_aspect.den);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
  }
  GST_OBJECT_UNLOCK (object);
}

static void
gst_mng_demux_send_signal (GstMngDemux *self, guint number)
{
  gst_mng_waiter_add_signal (&self->waiter, number);
}

static void
gst_mng_demux_finalize (GObject *object)
{
  GstMngDemux *self = GST_MNG_DEMUX (object);

  gst_mng_task_free (self->task);
  gst_mng_store_free (self->store);
  gst_mng_tagger_forget_upstream (&self->tagger);
  gst_mng_waiter_clear (&self->waiter);
  g_free (self->fragment);
  G_OBJECT_CLASS (gst_mng_demux_parent_class)->finalize (object);
}

static void
gst_mng_demux_class_init (GstMngDemuxClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  MngPlaySettings defaults = mng_play_settings_default ();
  GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  GST_DEBUG_CATEGORY_INIT (gst_mng_demux_debug, "mngdemux", 0, "MNG demuxer");
  object_class->set_property = gst_mng_demux_set_property;
  object_class->get_property = gst_mng_demux_get_property;
  object_class->finalize = gst_mng_demux_finalize;
  element_class->change_state = gst_mng_demux_change_state;
  element_class->send_event = gst_mng_demux_send_event;

  /**
   * GstMngDemux:loop-count:
   *
   * How often the file is played. With -1 it is repeated for ever. With 0 it
   * is played as it asks: with the count and the closing action of its TERM
   * chunk, and with endless LOOPs that are truly endless.
   */
  g_object_class_install_property (object_class, PROP_LOOP_COUNT,
      g_param_spec_int ("loop-count", "Loop count",
          "Passes over the file (-1: for ever, 0: as the file asks)",
          MNG_LOOP_FOREVER, G_MAXINT, defaults.loop_count, flags));

  /**
   * GstMngDemux:endless-time:
   *
   * How long the play stays with what would never end, in nanoseconds: an
   * endless LOOP that keeps changing, or a frame that waits for the viewer.
   */
  g_object_class_install_property (object_class, PROP_ENDLESS_TIME,
      g_param_spec_uint64 ("endless-time", "Endless time",
          "How long an endless LOOP that keeps changing is played (in ns)", 0,
          G_MAXUINT64, defaults.endless_time, flags));

  /**
   * GstMngDemux:final-hold:
   *
   * The least time that the last frame is shown, in nanoseconds. It gives a
   * still a duration.
   */
  g_object_class_install_property (object_class, PROP_FINAL_HOLD,
      g_param_spec_uint64 ("final-hold", "Final hold",
          "The least time that the last frame, or a still, is shown (in ns)", 0,
          G_MAXINT64, 0, flags));

  /**
   * GstMngDemux:fallback-framerate:
   *
   * The tick rate of an animation that states none, and the rate of a series
   * of stills whose caps state none.
   */
  g_object_class_install_property (object_class, PROP_FALLBACK_FRAMERATE,
      gst_param_spec_fraction ("fallback-framerate", "Fallback frame rate",
          "The tick rate of an animation that states none", 1, G_MAXINT,
          G_MAXINT, 1, defaults.fallback_num, defaults.fallback_den, flags));

  /**
   * GstMngDemux:frame-size:
   *
   * Where the size of the frames comes from. An emulator writes each image at
   * its screen's size of the moment, whatever the header says.
   */
  g_object_class_install_property (object_class, PROP_FRAME_SIZE,
      g_param_spec_enum ("frame-size", "Frame size",
          "Where the size of the frames comes from",
          gst_mng_frame_size_get_type (), defaults.frame_size, flags));

  /**
   * GstMngDemux:dispose:
   *
   * Whether the canvas is cleared before each frame. Use `background` for a
   * file whose translucent frames pile up.
   */
  g_object_class_install_property (object_class, PROP_DISPOSE,
      g_param_spec_enum ("dispose", "Dispose",
          "What becomes of a frame when the next is painted",
          gst_mng_dispose_get_type (), defaults.dispose, flags));

  /**
   * GstMngDemux:display-aspect-ratio:
   *
   * The shape of the picture on screen, such as 4/3. It sets the pixel aspect
   * ratio in the caps. With 0/1 that comes from the file.
   */
  g_object_class_install_property (object_class, PROP_DISPLAY_ASPECT_RATIO,
      gst_param_spec_fraction ("display-aspect-ratio", "Display aspect ratio",
          "The shape of the picture on screen (0/1: as the file says)", 0, 1,
          G_MAXINT, 1, 0, 1, flags));

  /**
   * GstMngDemux:fragment:
   *
   * Plays only this part of the file: the name of a segment, a subframe or a
   * snapshot, or `clock(10s-20s)`, `frame(10)` or `frames(30-60)`. If it is
   * unset, the fragment of the source's URI is used.
   */
  g_object_class_install_property (object_class, PROP_FRAGMENT,
      g_param_spec_string ("fragment", "Fragment",
          "The part to play: " MNG_FRAGMENT_FORMS, NULL, flags));

  /**
   * GstMngDemux:interactive:
   *
   * Whether to wait for a key, a click or #GstMngDemux::send-signal where the
   * file asks for it, and to let the pointer choose segments. Each wait is
   * posted as an element message named `mng-waiting`.
   */
  g_object_class_install_property (object_class, PROP_INTERACTIVE,
      g_param_spec_enum ("interactive", "Interactive",
          "Whether to wait for the viewer", gst_mng_interactive_get_type (),
          MNG_INTERACTIVE_AUTO, flags));

  /**
   * GstMngDemux::send-signal:
   * @demux: the demuxer
   * @number: a sync id of FRAM, or a signal number of LOOP
   *
   * Ends a frame or a loop that waits for this number, or for the viewer.
   */
  g_signal_new_class_handler ("send-signal", G_TYPE_FROM_CLASS (klass),
      G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION,
      G_CALLBACK (gst_mng_demux_send_signal), NULL, NULL, NULL, G_TYPE_NONE, 1,
      G_TYPE_UINT);

  gst_type_mark_as_plugin_api (gst_mng_interactive_get_type (), 0);
  gst_type_mark_as_plugin_api (gst_mng_frame_size_get_type (), 0);
  gst_type_mark_as_plugin_api (gst_mng_dispose_get_type (), 0);

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "MNG demuxer",
      "Codec/Demuxer", "Splits MNG and JNG files into frames",
      "The gst-mng developers");
}

static void
gst_mng_demux_init (GstMngDemux *self)
{
  self->settings = (MngDemuxSettings){ .play = mng_play_settings_default (),
    .display_aspect = { 0, 1 } };
  self->settings.play.logger = gst_mng_get_core_logger ();

  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_activate_function (self->sinkpad, gst_mng_demux_sink_activate);
  gst_pad_set_activatemode_function (
      self->sinkpad, gst_mng_demux_sink_activate_mode);
  gst_pad_set_chain_function (self->sinkpad, gst_mng_demux_sink_chain);
  gst_pad_set_event_function (self->sinkpad, gst_mng_demux_sink_event);
  gst_pad_set_query_function (self->sinkpad, gst_mng_demux_sink_query);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_set_activatemode_function (
      self->srcpad, gst_mng_demux_src_activate_mode);
  gst_pad_set_event_function (self->srcpad, gst_mng_demux_src_event);
  gst_pad_set_query_function (self->srcpad, gst_mng_demux_src_query);
  gst_pad_use_fixed_caps (self->srcpad);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);

  self->store = gst_mng_store_new (self->sinkpad);
  self->tagger.element = GST_ELEMENT (self);
  gst_mng_waiter_init (&self->waiter, GST_ELEMENT (self));
  self->task = gst_mng_task_new (
      self->sinkpad, self->srcpad, self->store, &self->tagger, &self->waiter);
}
