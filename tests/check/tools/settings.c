/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GStreamer and libav both ignore a setting that they do not know. mng2video
 * must not, or a conversion would run at some default in silence. */

#include "config.h"
#include "read/chain.h"

#ifdef HAVE_LIBAV
#include "write/libav.h"
#endif

static gboolean
element_takes (const gchar *property, const gchar *value)
{
  g_autoptr (GstElement) bin = gst_object_ref_sink (gst_bin_new (NULL));
  Chain chain = { .bin = GST_BIN (bin) };

  chain_add (&chain, "queue", property, value, NULL);
  return !chain.failed;
}

static void
test_element (void)
{
  g_assert_true (element_takes ("leaky", "downstream"));
  g_assert_true (element_takes ("max-size-buffers", "4"));
  g_assert_false (element_takes ("leaky", "q"));
  g_assert_false (element_takes ("leaky", "7"));
  g_assert_false (element_takes ("max-size-buffers", "many"));
  g_assert_false (element_takes ("max-size", "4"));
}

#ifdef HAVE_LIBAV
static gboolean
encoder_takes (const gchar *text)
{
  AVFormatContext *muxer = NULL;
  AVDictionary *settings = NULL;
  Track track = { 0 };
  gboolean ok;

  libav_init ();
  avformat_alloc_output_context2 (&muxer, NULL, "matroska", NULL);
  g_assert_nonnull (muxer);
  g_assert_true (track_init (&track, muxer, "ffv1", "output"));
  track.codec->width = track.codec->height = 64;
  track.codec->pix_fmt = AV_PIX_FMT_YUV420P;
  track.codec->time_base = (AVRational){ 1, 25 };
  ok = libav_add_settings (&settings, text) &&
      track_start_encoder (&track, &settings);
  av_dict_free (&settings);
  track_clear (&track);
  avformat_free_context (muxer);
  return ok;
}
#endif

static void
test_encoder (void)
{
#ifdef HAVE_LIBAV
  g_assert_true (encoder_takes ("coder=range_tab:context=1"));
  g_assert_false (encoder_takes ("coder=q"));
  g_assert_false (encoder_takes ("context=1:end-usage=q"));
  g_assert_false (encoder_takes ("context"));
#else
  g_test_skip ("built without libavcodec");
#endif
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  gst_init (NULL, NULL);
  g_test_add_func ("/settings/element", test_element);
  g_test_add_func ("/settings/encoder", test_encoder);
  return g_test_run ();
}
