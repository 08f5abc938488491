/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/sound.h"

#include "report.h"

#define MAX_BUFFERS 32

/* Only the first pad finds the converter free. */
static void
link_pad (GstElement *decoder, GstPad *pad, GstElement *converter)
{
  g_autoptr (GstPad) sink = gst_element_get_static_pad (converter, "sink");

  gst_pad_link (pad, sink);
}

static gboolean
build (Feed *feed, const SoundCodec *codec)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (codec->caps);
  Chain *chain = &feed->chain;
  GstElement *decoder;

  chain_add (chain, "decodebin", "caps", "audio/x-raw", "expose-all-streams",
      "false", NULL);
  decoder = g_steal_pointer (&chain->last);
  chain_add (chain, "audioconvert", "dithering", "none", NULL);
  if (!chain->failed)
    g_signal_connect (decoder, "pad-added", G_CALLBACK (link_pad), chain->last);
  /* Samples are only counted from here on, so gaps have to be filled. */
  chain_add (chain, "audiorate", NULL);
  chain_add (chain, "audioresample", NULL);
  return feed_preroll (feed, caps, MAX_BUFFERS);
}

/* Until the adapter holds @size bytes, or the sound ends. */
static gboolean
fill (Sound *sound, gsize size)
{
  while (gst_adapter_available (sound->adapter) < size) {
    g_autoptr (GstSample) sample = NULL;
    GstAudioInfo info;

    if (!feed_pull (&sound->feed, &sample))
      return FALSE;
    if (!sample)
      break;
    if (!gst_audio_info_from_caps (&info, gst_sample_get_caps (sample)) ||
        (sound->info.bpf > 0 &&
            (info.finfo != sound->info.finfo || info.rate != sound->info.rate ||
                info.channels != sound->info.channels)))
      return report_error (
          "%s: the sound changes its format", sound->feed.input->name);
    sound->info = info;
    gst_adapter_push (
        sound->adapter, gst_buffer_ref (gst_sample_get_buffer (sample)));
  }
  return TRUE;
}

/* The converters then deal with a stream that changes its format. */
static void
fix_caps (Feed *feed)
{
  g_autoptr (GstCaps) caps =
      gst_pad_get_current_caps (GST_BASE_SINK_PAD (feed->sink));

  if (caps)
    gst_app_sink_set_caps (feed->sink, caps);
}

gboolean
sound_open (Sound *sound, const Input *input, const SoundCodec *codec,
    GstClockTime start)
{
  Feed *feed = &sound->feed;

  sound->adapter = gst_adapter_new ();
  feed_init (feed, input);
  feed->error_lead = "no sound can be read from it";
  feed->hides_warnings = TRUE;
  if (!build (feed, codec))
    return FALSE;
  fix_caps (feed);
  if (!feed_play (feed, start, GST_CLOCK_TIME_NONE) || !fill (sound, 1))
    return FALSE;
  return gst_adapter_available (sound->adapter) > 0 ||
      report_error ("%s: %s", input->name,
          start > 0 ? "the sound ends before the video starts"
                    : feed->error_lead);
}

void
sound_clear (Sound *sound)
{
  feed_clear (&sound->feed);
  g_clear_object (&sound->adapter);
}

gboolean
sound_read (Sound *sound, guint8 *data, gsize *count)
{
  gsize unit = (gsize) sound->info.bpf;

  if (!fill (sound, *count * unit))
    return FALSE;
  *count = MIN (*count, gst_adapter_available (sound->adapter) / unit);
  if (data && *count > 0)
    gst_adapter_copy (sound->adapter, data, 0, *count * unit);
  gst_adapter_flush (sound->adapter, *count * unit);
  sound->position += *count;
  return TRUE;
}

gboolean
sound_measure (
    const Input *input, const SoundCodec *codec, GstClockTime *duration)
{
  g_auto (Sound) sound = { 0 };

  if (!sound_open (&sound, input, codec, 0))
    return FALSE;
  for (gsize count = (gsize) sound.info.rate; count > 0;) {
    if (!sound_read (&sound, NULL, &count))
      return FALSE;
  }
  *duration = GST_FRAMES_TO_CLOCK_TIME (sound.position, sound.info.rate);
  return TRUE;
}
