/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode.h"

#include "enlarge.h"

/* Players guess the matrix unless it is stated. Centred chroma is the mean of
 * 2x2 pixels, so at an even scale no colour crosses a pixel's edge. */
#define SUBSAMPLED_CAPS \
  "video/x-raw, format=I420, colorimetry=bt709, chroma-site=jpeg"

static void
add_video (Chain *chain, const Plan *plan)
{
  const Options *options = plan->options;
  const Format *format = options->format;

  CHAIN_ADD (chain, "queue", "max-size-buffers", "4", "max-size-time", "0");
  if (plan->resized)
    chain_append (chain,
        enlarge_new (
            options->scale, plan->width, plan->height, options->background));
  if (options->thumbnail) {
    /* A range needs two different ends. */
    GstCaps *caps = gst_caps_from_string (
        "video/x-raw, width=1, height=1, pixel-aspect-ratio=1/1");

    if (options->thumbnail > 1)
      gst_caps_set_simple (caps, "width", GST_TYPE_INT_RANGE, 1,
          options->thumbnail, "height", GST_TYPE_INT_RANGE, 1,
          options->thumbnail, NULL);
    CHAIN_ADD (
        chain, "videoscale", "method", "bilinear2", "add-borders", "false");
    chain_filter (chain, caps);
  }
  if (format->subsampled) {
    CHAIN_ADD (chain, "videoconvert", "dither", "none");
    chain_filter (chain, gst_caps_from_string (SUBSAMPLED_CAPS));
  }
  chain_add (chain, &format->video);
  if (format->video_caps)
    chain_filter (chain, gst_caps_from_string (format->video_caps));
}

static void
add_sink (Chain *chain, const Target *target)
{
  g_autofree gchar *location = target_get_location (target);

  CHAIN_ADD (chain, target->numbered ? "multifilesink" : "filesink", "sync",
      "false", "async", "false");
  chain_set (chain, "location", location, NULL);
}

gboolean
encode_build (GstBin *pipeline, const Plan *plan, const Target *target,
    GstElement **video, GstElement **sound)
{
  const Format *format = plan->options->format;
  Chain chain = { .bin = pipeline }, side = { .bin = pipeline };
  g_autofree gchar *spool = g_build_filename (target->stage, "spool", NULL);

  add_video (&chain, plan);
  if (format->muxer.factory)
    chain_add (&chain, &format->muxer);
  if (chain.failed)
    return FALSE;
  /* A second copy of the video, for which /tmp may have no room. */
  if (g_object_class_find_property (
          G_OBJECT_GET_CLASS (chain.last), "faststart-file"))
    chain_set (&chain, "faststart-file", spool, NULL);
  if (plan->options->audio) {
    CHAIN_ADD (&side, "audioconvert", "dithering", "none");
    CHAIN_ADD (&side, "audioresample", NULL);
    chain_add (&side, &format->audio);
    chain_link (&side, chain.last);
  }
  add_sink (&chain, target);
  *video = chain.first;
  *sound = side.first;
  return !chain.failed && !side.failed;
}
