/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames after any seek are those of a straight play, and are found without
 * starting afresh. */

#include "rig.h"
#include "support/play.h"
#include "support/random.h"

#define SKIPPED 77

static void
expect_frames_from (Rig *rig, const Rig *straight, guint first, guint count,
    GstClockTime start, const gchar *name)
{
  fail_unless (rig->shots->len == count, "%s: %u frames from frame %u, not %u",
      name, rig->shots->len, first, count);
  for (guint i = 0; i < count; i++) {
    const Shot *got = rig_shot (rig, i), *want = rig_shot (straight, first + i);

    fail_unless (
        got->checksum == want->checksum && got->pts == MAX (start, want->pts),
        "%s: frame %u differs after a seek to frame %u", name, first + i,
        first);
  }
}

static void
play_backwards (Rig *rig, const Rig *straight, const gchar *name)
{
  guint count = straight->shots->len;

  fail_unless (
      gst_element_seek (rig->pipeline, -1.0, GST_FORMAT_TIME,
          GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, -1),
      "%s refuses to play backwards", name);
  fail_unless (rig_play_until (rig, GST_MESSAGE_EOS)->type == GST_MESSAGE_EOS,
      "%s: an error in reverse play", name);
  fail_unless (rig->shots->len == count, "%s: %u frames in reverse, not %u",
      name, rig->shots->len, count);
  for (guint i = 0; i < count; i++) {
    const Shot *got = rig_shot (rig, count - 1 - i),
               *want = rig_shot (straight, i);

    fail_unless (got->checksum == want->checksum && got->pts == want->pts &&
            got->duration == want->duration,
        "%s: frame %u differs in reverse", name, i);
  }
}

/* Takes @file. Seeks start in a pipeline that has seen only the first frame. */
static void
seek_at_random (GByteArray *file, FeedKind kind, guint32 seed, guint n_seeks,
    const gchar *name)
{
  static const gchar *const outputs[] = { "n-threads=1", "n-threads=3",
    "background=file ! video/x-raw,format=BGRx",
    "! video/x-raw,format=RGBA64_LE" };
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  g_autofree gchar *chain = g_strdup_printf (
      "mngdemux loop-count=%u endless-time=2000000000 ! mngdec %s",
      seed % 5 ? 1 : 2, outputs[seed % G_N_ELEMENTS (outputs)]);
  g_autoptr (Rig) straight =
      rig_new (g_byte_array_ref (file), FEED_PULL, "%s", chain);
  g_autoptr (Rig) rig = rig_new (file, kind, "%s", chain);
  guint n_frames;

  straight->drops_buffers = rig->drops_buffers = TRUE;
  fail_unless (
      rig_play_until (straight, GST_MESSAGE_EOS)->type == GST_MESSAGE_EOS,
      "%s does not play", name);
  n_frames = straight->shots->len;
  gst_element_set_state (rig->pipeline, GST_STATE_PAUSED);
  gst_element_get_state (rig->pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  for (guint i = 0; i < MIN (n_seeks, n_frames); i++) {
    guint first = g_rand_int (rand) % n_frames,
          count = MIN (3, n_frames - first);
    const Shot *shot = rig_shot (straight, first);
    GstClockTime start = shot->pts;

    if (GST_CLOCK_TIME_IS_VALID (shot->duration) && g_rand_boolean (rand))
      start += (GstClockTime) (g_rand_double (rand) * (gdouble) shot->duration);
    rig_seek (rig, 0, (gint64) start,
        first + count < n_frames
            ? (gint64) rig_shot (straight, first + count)->pts
            : -1);
    fail_unless (rig_play_until (rig, GST_MESSAGE_EOS)->type == GST_MESSAGE_EOS,
        "%s: an error after a seek to frame %u", name, first);
    expect_frames_from (rig, straight, first, count, start, name);
  }
  if (GST_CLOCK_TIME_IS_VALID (rig_shot (straight, 0)->duration))
    play_backwards (rig, straight, name);
}

static const struct
{
  TestRandomFlags flags;
  FeedKind kind;
  guint n_files, n_seeks;
} batches[] = {
  { 0, FEED_PULL, 120, 10 },
  { 0, FEED_SEEKABLE, 40, 10 },
  { TEST_RANDOM_LARGE, FEED_PULL, 12, 10 },
  { TEST_RANDOM_LONG, FEED_PULL, 30, 25 },
  { TEST_RANDOM_LONG, FEED_SEEKABLE, 10, 25 },
  /* Files of several MiB. */
  { TEST_RANDOM_LONG | TEST_RANDOM_LARGE | TEST_RANDOM_UNROLLED, FEED_HTTP, 3,
      8 },
};

GST_START_TEST (test_generated_files)
{
  for (guint n = 0; n < batches[__i__].n_files; n++) {
    guint32 seed = 1000 * __i__ + n;
    g_autofree gchar *name = g_strdup_printf ("seed %u", seed);

    seek_at_random (test_random_mng (seed, batches[__i__].flags),
        batches[__i__].kind, seed, batches[__i__].n_seeks, name);
  }
}
GST_END_TEST

GST_START_TEST (test_corpus)
{
  g_autoptr (GPtrArray) paths = test_corpus_files ();

  fail_unless (paths && paths->len > 0);
  for (guint i = 0; i < paths->len; i++)
    seek_at_random (test_read_file (paths->pdata[i]),
        i % 3 ? FEED_PULL : FEED_SEEKABLE, i, 5, paths->pdata[i]);
}
GST_END_TEST

static GstPadProbeReturn
count_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer count)
{
  g_atomic_int_inc ((gint *) count);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_scrubbing_backwards)
{
  enum
  {
    LENGTH = 6000
  };
  g_autoptr (Rig) rig = rig_new (
      film_new (&(Film){ LENGTH, .segment = LENGTH }), __i__, RIG_DECODE);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (rig_get (rig, "mngdec"), "sink");
  gint n_sent;

  rig_pause (rig);
  rig_seek (rig, 0, MS (100) * (LENGTH - 1), -1);
  rig_pause (rig);
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, count_buffer, &n_sent, NULL);
  for (gint target = LENGTH - 2; target >= 0; target -= 311) {
    g_atomic_int_set (&n_sent, 0);
    rig_seek (rig, 0, MS (100) * target, -1);
    rig_pause (rig);
    fail_unless_equals_int (shot_number (rig_shot (rig, 0)), target);
    fail_unless (g_atomic_int_get (&n_sent) <= LENGTH / 20,
        "frame %d took %d buffers", target, n_sent);
  }
}
GST_END_TEST

/* What was remembered of one background must not show under another. */
GST_START_TEST (test_scrubbing_after_a_new_background)
{
  GByteArray *file = test_mng_new (2, 1, 10);
  g_autoptr (Rig) rig = NULL;

  test_chunk (file, "BACK", "hhh", 0xffff, 0, 0);
  for (guint n = 0; n < 600; n++)
    test_solid (file, 1, 1, film_pixel (n, 0, 0));
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE " background=file");
  rig_play (rig);
  fail_unless_equals_int_hex (
      shot_pixel (rig_shot (rig, 599), 1, 0), 0xff0000ff);
  gst_util_set_object_arg (
      G_OBJECT (rig_get (rig, "mngdec")), "background", "transparent");
  rig_seek (rig, 0, MS (59000), -1);
  rig_play (rig);
  fail_unless_equals_int_hex (
      shot_pixel (rig_shot (rig, 0), 0, 0), film_pixel (590, 0, 0));
  fail_unless_equals_int (shot_pixel (rig_shot (rig, 0), 1, 0) & 0xff, 0);
}
GST_END_TEST

/* The corpus has a run of its own, so that it can be reported as skipped. */
int
main (int argc, char **argv)
{
  Suite *suite;
  TCase *tcase;

  gst_check_init (&argc, &argv);
  if (argc > 1 && !g_getenv ("MNG_CORPUS"))
    return SKIPPED;
  suite = suite_create ("scrubbing");
  tcase = rig_add_case (suite);
  if (argc > 1) {
    tcase_add_test (tcase, test_corpus);
  } else {
    tcase_add_loop_test (
        tcase, test_generated_files, 0, G_N_ELEMENTS (batches));
    tcase_add_loop_test (tcase, test_scrubbing_backwards, FEED_PULL, FEED_HTTP);
    tcase_add_test (tcase, test_scrubbing_after_a_new_background);
  }
  return gst_check_run_suite (suite, "scrubbing", __FILE__);
}
