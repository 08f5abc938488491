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

#include "base/lock.h"
#include "common/gstmngmeta.h"

GST_DEBUG_CATEGORY (gst_mng_demux_debug);
#define GST_CAT_DEFAULT gst_mng_demux_debug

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
 * @MNG_DISPOSE_AUTO: as `file`, but as `background` for a writer that is known
 *   to mean it
 * @MNG_DISPOSE_FILE: as the chunks say
 * @MNG_DISPOSE_BACKGROUND: the canvas is cleared before each frame
 */
static GType
gst_mng_dispose_get_type (void)
{
  static const GEnumValue values[] = {
    { MNG_DISPOSE_AUTO,
        "As file, but as background for writers that are known to mean it",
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
 * @GST_MNG_INTERACTIVE_AUTO: only if the frames go to a display that sends
 *   navigation events
 * @GST_MNG_INTERACTIVE_NEVER: the file plays through
 * @GST_MNG_INTERACTIVE_ALWAYS: wherever the frames go
 */
static GType
gst_mng_interactive_get_type (void)
{
  static const GEnumValue values[] = {
    { GST_MNG_INTERACTIVE_AUTO,
        "If the frames go to a display that sends navigation events", "auto" },
    { GST_MNG_INTERACTIVE_NEVER, "Play through", "never" },
    { GST_MNG_INTERACTIVE_ALWAYS, "Wherever the frames go", "always" },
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

/* The task must not be running. */
static void
close_stream (GstMngDemux *self)
{
  gst_mng_demux_close_file (self);
  g_clear_pointer (&self->play.earlier_files, g_array_unref);
  self->is_open = FALSE;
}

static void
open_stream (GstMngDemux *self, gboolean pull_mode)
{
  g_autofree gchar *uri_fragment = get_uri_fragment (self);
  GstMngPlay *play = &self->play;

  GST_DEBUG_OBJECT (self, "starting in %s mode", pull_mode ? "pull" : "push");
  close_stream (self);
  gst_mng_store_reset (self->store);
  *play = (GstMngPlay){ .earlier_files = g_array_new (
                            FALSE, FALSE, sizeof (GstMngFileStart)),
    .stop_number = GST_MNG_NO_FRAME,
    .discont = TRUE,
    .seqnum = gst_util_seqnum_next () };
  gst_mng_reader_init (&play->reader, self->sinkpad,
      pull_mode ? NULL : self->store, &self->interrupted);
  play->reader.min_offset = gst_mng_demux_min_offset;
  play->reader.min_offset_data = self;

  GST_OBJECT_LOCK (self);
  play->display_aspect = self->display_aspect;
  play->viewer.mode = self->interactive;
  self->settings.fragment =
      mng_fragment_parse (self->fragment ? self->fragment : uri_fragment);
  self->pull_mode = pull_mode;
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
  self->position_number = self->upstream_size = 0;
  self->has_total = FALSE;
  self->seek_seqnum = GST_SEQNUM_INVALID;
  GST_OBJECT_UNLOCK (self);
  gst_mng_demux_open_file (self, &(GstMngFileStart){ 0 });
  gst_mng_demux_forget_shown (self);
  g_atomic_int_set (&self->eos_requested, FALSE);
  self->is_open = TRUE;
}

/* Restarts the task on a new stream, at time 0. */
static void
start_stream (GstMngDemux *self, gboolean pull_mode)
{
  MNG_HOLD (&self->control_lock);

  if (!gst_pad_is_active (self->srcpad))
    return;
  gst_mng_demux_halt (self);
  open_stream (self, pull_mode);
  gst_mng_demux_resume (self);
}

static gboolean
stop_stream (GstMngDemux *self)
{
  gboolean ok;

  /* Before the lock, which a seek may hold while it waits for the task. */
  gst_mng_demux_interrupt (self);
  gst_mng_store_set_flushing (self->store, TRUE);
  g_mutex_lock (&self->control_lock);
  gst_mng_demux_interrupt (self);
  ok = gst_pad_stop_task (self->srcpad);
  close_stream (self);
  g_mutex_unlock (&self->control_lock);
  return ok;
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
    return stop_stream (GST_MNG_DEMUX (parent));
  start_stream (GST_MNG_DEMUX (parent), mode == GST_PAD_MODE_PULL);
  return TRUE;
}

static gboolean
gst_mng_demux_src_activate_mode (
    GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active)
{
  return mode == GST_PAD_MODE_PUSH &&
      (active || stop_stream (GST_MNG_DEMUX (parent)));
}

static GstFlowReturn
gst_mng_demux_sink_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  return gst_mng_store_push (GST_MNG_DEMUX (parent)->store, buffer);
}

static void
reset_upstream_info (GstMngDemux *self)
{
  GST_OBJECT_LOCK (self);
  self->upstream_seqnum = GST_SEQNUM_INVALID;
  self->upstream_rate = (MngRate){ 0, 1 };
  gst_clear_tag_list (&self->upstream_tags[GST_TAG_SCOPE_STREAM]);
  gst_clear_tag_list (&self->upstream_tags[GST_TAG_SCOPE_GLOBAL]);
  GST_OBJECT_UNLOCK (self);
}

/* A stream that starts before EOS is played after the old one without a gap.
 * One that starts after EOS is played from time 0. */
static void
handle_stream_start (GstMngDemux *self, GstEvent *event)
{
  guint32 seqnum = gst_event_get_seqnum (event), before;

  GST_OBJECT_LOCK (self);
  before = self->upstream_seqnum;
  GST_OBJECT_UNLOCK (self);
  /* Compare seqnums: the stream id repeats if concat is given one file
   * twice. */
  if (before != GST_SEQNUM_INVALID && before != seqnum) {
    if (!gst_mng_store_push_stream_start (self->store))
      start_stream (self, FALSE);
    reset_upstream_info (self);
  }
  GST_OBJECT_LOCK (self);
  self->upstream_seqnum = seqnum;
  GST_OBJECT_UNLOCK (self);
}

/* Upstream's frame rate, as from multifilesrc, times a series of stills. */
static void
handle_caps (GstMngDemux *self, GstEvent *event)
{
  gint num = 0, den = 1;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  gst_structure_get_fraction (
      gst_caps_get_structure (caps, 0), "framerate", &num, &den);
  GST_OBJECT_LOCK (self);
  self->upstream_rate = (MngRate){ (guint32) MAX (num, 0), (guint32) den };
  GST_OBJECT_UNLOCK (self);
}

/* Keeps upstream's tags, which the task merges with the file's and pushes. */
static void
handle_tags (GstMngDemux *self, GstEvent *event)
{
  GstTagList *tags;

  gst_event_parse_tag (event, &tags);
  GST_OBJECT_LOCK (self);
  gst_tag_list_replace (
      &self->upstream_tags[gst_tag_list_get_scope (tags)], tags);
  GST_OBJECT_UNLOCK (self);
  g_atomic_int_set (&self->has_new_tags, TRUE);
}

/* Handles a flush that our own byte seek did not cause. The data after it is
 * taken as a new file. */
static void
handle_flush (GstMngDemux *self, GstEvent *event)
{
  gst_pad_push_event (self->srcpad, gst_event_ref (event));
  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP) {
    start_stream (self, FALSE);
  } else {
    gst_mng_store_set_flushing (self->store, TRUE);
    gst_mng_demux_interrupt (self);
    gst_pad_pause_task (self->srcpad);
  }
}

static gboolean
gst_mng_demux_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstMngDemux *self = GST_MNG_DEMUX (parent);

  if (GST_PAD_MODE (pad) == GST_PAD_MODE_PULL &&
      GST_EVENT_TYPE (event) != GST_EVENT_TAG) {
    gst_event_unref (event);
    return TRUE;
  }
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_STREAM_START:
      handle_stream_start (self, event);
      break;
    case GST_EVENT_CAPS:
      handle_caps (self, event);
      break;
    case GST_EVENT_TAG:
      handle_tags (self, event);
      break;
    case GST_EVENT_FLUSH_START:
    case GST_EVENT_FLUSH_STOP:
      if (!gst_mng_store_take_event (self->store, event))
        handle_flush (self, event);
      break;
    case GST_EVENT_SEGMENT:
      self->segment_seqnum = gst_event_get_seqnum (event);
      gst_mng_store_take_event (self->store, event);
      break;
    case GST_EVENT_EOS:
      /* A source that is told to stop passes the application's event on. */
      g_atomic_int_set (&self->eos_was_forced,
          gst_event_get_seqnum (event) != self->segment_seqnum);
      gst_mng_store_push_eos (self->store);
      break;
    default:
      /* Drop other sticky events: they describe the byte stream, and would go
       * out before our stream-start and caps. */
      if (!GST_EVENT_IS_STICKY (event))
        return gst_pad_event_default (pad, parent, event);
      break;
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

/* A bin sends an application's EOS only to its sources. We set the source flag
 * to get it too, because an upstream that has delivered the whole file can no
 * longer stop a play that loops. */
static gboolean
gst_mng_demux_send_event (GstElement *element, GstEvent *event)
{
  GstMngDemux *self = GST_MNG_DEMUX (element);

  if (GST_EVENT_TYPE (event) != GST_EVENT_EOS)
    return GST_ELEMENT_CLASS (gst_mng_demux_parent_class)
        ->send_event (element, event);
  GST_DEBUG_OBJECT (self, "the application asks for EOS");
  gst_mng_demux_request_eos (self);
  gst_event_unref (event);
  return TRUE;
}

static GstStateChangeReturn
gst_mng_demux_change_state (GstElement *element, GstStateChange transition)
{
  GstMngDemux *self = GST_MNG_DEMUX (element);
  GstStateChangeReturn result = GST_ELEMENT_CLASS (gst_mng_demux_parent_class)
                                    ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    gst_mng_store_reset (self->store);
    reset_upstream_info (self);
  }
  return result;
}

static void
gst_mng_demux_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GstMngDemux *self = GST_MNG_DEMUX (object);
  MngPlaySettings *settings = &self->settings;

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
      self->interactive = g_value_get_enum (value);
      break;
    case PROP_DISPLAY_ASPECT_RATIO:
      self->display_aspect =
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
  const MngPlaySettings *settings = &self->settings;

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
      g_value_set_enum (value, self->interactive);
      break;
    case PROP_DISPLAY_ASPECT_RATIO:
      gst_value_set_fraction (value, (gint) self->display_aspect.num,
          (gint) self->display_aspect.den);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
  }
  GST_OBJECT_UNLOCK (object);
}

static void
gst_mng_demux_send_signal (GstMngDemux *self, guint number)
{
  gst_mng_actions_add (&self->actions,
      &(GstMngAction){ .number = number,
          .time = gst_mng_get_running_time (GST_ELEMENT (self)) });
}

static void
gst_mng_demux_finalize (GObject *object)
{
  GstMngDemux *self = GST_MNG_DEMUX (object);

  gst_mng_store_free (self->store);
  g_mutex_clear (&self->control_lock);
  g_mutex_clear (&self->actions.lock);
  g_free (self->fragment);
  reset_upstream_info (self);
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
          GST_MNG_INTERACTIVE_AUTO, flags));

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
  self->settings = mng_play_settings_default ();
  self->display_aspect = (MngAspect){ 0, 1 };
  self->upstream_rate = (MngRate){ 0, 1 };
  GST_OBJECT_FLAG_SET (self, GST_ELEMENT_FLAG_SOURCE);
  g_mutex_init (&self->control_lock);
  g_mutex_init (&self->actions.lock);
  gst_segment_init (&self->segment, GST_FORMAT_TIME);

  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_activate_function (self->sinkpad, gst_mng_demux_sink_activate);
  gst_pad_set_activatemode_function (
      self->sinkpad, gst_mng_demux_sink_activate_mode);
  gst_pad_set_chain_function (self->sinkpad, gst_mng_demux_sink_chain);
  gst_pad_set_event_function (self->sinkpad, gst_mng_demux_sink_event);
  gst_pad_set_query_function (self->sinkpad, gst_mng_demux_sink_query);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);
  self->store = gst_mng_store_new (self->sinkpad, &self->interrupted);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_set_activatemode_function (
      self->srcpad, gst_mng_demux_src_activate_mode);
  gst_pad_set_event_function (self->srcpad, gst_mng_demux_src_event);
  gst_pad_set_query_function (self->srcpad, gst_mng_demux_src_query);
  gst_pad_use_fixed_caps (self->srcpad);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
}
