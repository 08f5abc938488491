/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Breaks each of the checker's rules on a real element's pad, in a process of
 * its own, which must then die with the right message. */

#include <gst/video/video.h>

#include "checker.h"

/* A letter for each step: stream-start, caps, a forward, reverse, open reverse
 * or byte segment, EOS, segment-done, an error, a warning, and a critical. A
 * digit is a buffer at that second. It may have a prefix: ! for DISCONT, + for
 * a byte too many, and m for the meta of another format. */
static const struct
{
  const gchar *name, *factory, *steps, *message;
} cases[] = {
  { "sound", "mngdec", "scf123r321f1e", NULL },
  { "sound-runs", "mngdemux", "scf023r!34!12e", NULL },
  { "eos-after-error", "mngdemux", "xe", NULL },
  { "eos-after-warning", "mngdemux", "sfwe", NULL },
  { "bare-eos-after-warning", "mngdemux", "swe", "eos with no segment" },
  { "buffer-without-start", "mngdemux", "1", "a buffer with no stream-start" },
  { "buffer-without-caps", "mngdec", "sf1", "a buffer with no caps" },
  { "buffer-without-segment", "mngdec", "sc1", "a buffer with no segment" },
  { "eos-without-start", "mngdec", "e", "eos with no stream-start" },
  { "eos-without-caps", "mngdemux", "sfe", "eos with no caps" },
  { "eos-without-segment", "mngdemux", "sce", "eos with no segment" },
  { "done-without-segment", "mngdec", "scd", "segment-done with no segment" },
  { "size", "mngdec", "scf+1", "13 bytes do not fit" },
  { "meta", "mngdec", "scfm1", "BGRx, 3x1, does not fit" },
  { "chunks", "mngdemux", "scf+1", "a part of a chunk" },
  { "backwards", "mngdec", "scf21", "follows * at the rate 1" },
  { "forwards", "mngdec", "scr1!2", "follows * at the rate -1" },
  { "backwards-in-a-run", "mngdemux", "scr!21", "follows * at the rate -1" },
  { "after-the-segment", "mngdec", "scf9", "outside the segment" },
  { "before-the-segment", "mngdec", "scf0", "outside the segment" },
  { "open-reverse", "mngdemux", "sco", "a reverse segment has no stop" },
  { "bytes", "mngdemux", "scb", "not in time" },
  { "critical", "mngdec", "C", "from anywhere" },
};

/* As large as a chunk with no data, and as 3 pixels. */
static GstBuffer *
make_buffer (gint prefix, guint second)
{
  gsize size = 12 + (prefix == '+');
  GstBuffer *buffer = gst_buffer_new_wrapped (g_malloc0 (size), size);

  GST_BUFFER_PTS (buffer) = second * GST_SECOND;
  GST_BUFFER_DURATION (buffer) = GST_SECOND / 2;
  if (prefix == '!')
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  if (prefix == 'm')
    gst_buffer_add_video_meta (buffer, 0, GST_VIDEO_FORMAT_BGRx, 3, 1);
  return buffer;
}

static GstEvent *
make_event (gchar step, const gchar *factory)
{
  g_autoptr (GstCaps) caps =
      gst_caps_from_string (g_str_equal (factory, "mngdec")
              ? "video/x-raw,format=RGBA,width=3,height=1"
              : "video/x-mng,parsed=true");
  GstSegment segment;

  if (step == 's')
    return gst_event_new_stream_start ("stream");
  if (step == 'c')
    return gst_event_new_caps (caps);
  if (step == 'e')
    return gst_event_new_eos ();
  if (step == 'd')
    return gst_event_new_segment_done (GST_FORMAT_TIME, 0);
  gst_segment_init (&segment, step == 'b' ? GST_FORMAT_BYTES : GST_FORMAT_TIME);
  segment.rate = step == 'r' || step == 'o' ? -1 : 1;
  segment.start = GST_SECOND;
  segment.stop = step == 'o' ? GST_CLOCK_TIME_NONE : 5 * GST_SECOND;
  return gst_event_new_segment (&segment);
}

static void
take_steps (const gchar *factory, const gchar *steps)
{
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_element_factory_make (factory, NULL));
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, "src");

  gst_element_set_state (element, GST_STATE_PAUSED);
  for (const gchar *step = steps; *step; step++) {
    if (g_ascii_isdigit (*step))
      gst_pad_push (
          pad, make_buffer (step > steps ? step[-1] : 0, *step - '0'));
    else if (*step == 'x')
      GST_ELEMENT_ERROR (element, STREAM, FAILED, (NULL), (NULL));
    else if (*step == 'w')
      GST_ELEMENT_WARNING (element, STREAM, FAILED, (NULL), (NULL));
    else if (*step == 'C')
      g_critical ("from anywhere");
    else if (!strchr ("!+m", *step))
      gst_pad_push_event (pad, make_event (*step, factory));
  }
  gst_element_set_state (element, GST_STATE_NULL);
}

static void
test_case (gconstpointer data)
{
  gsize n = GPOINTER_TO_SIZE (data);
  g_autofree gchar *pattern = NULL;

  if (g_test_subprocess ()) {
    /* It is the checker that has to make criticals fatal, not GTest. */
    g_log_set_always_fatal (G_LOG_FATAL_MASK);
    gst_init (NULL, NULL);
    if (!g_getenv ("GST_TRACERS"))
      checker_install ();
    take_steps (cases[n].factory, cases[n].steps);
    return;
  }
  g_test_trap_subprocess (NULL, 0, 0);
  if (!cases[n].message) {
    g_test_trap_assert_passed ();
    return;
  }
  pattern = g_strdup_printf ("*CRITICAL*%s*", cases[n].message);
  g_test_trap_assert_failed ();
  g_test_trap_assert_stderr (pattern);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (gsize n = 0; n < G_N_ELEMENTS (cases); n++) {
    g_autofree gchar *path = g_strconcat ("/checker/", cases[n].name, NULL);

    g_test_add_data_func (path, GSIZE_TO_POINTER (n), test_case);
  }
  return g_test_run ();
}
