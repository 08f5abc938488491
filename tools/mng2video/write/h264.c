/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/h264.h"

#include <math.h>

#include "report.h"

/* Level 5.1 (H.264, A.3.1 and table A-1), in macroblocks. */
#define MAX_SIDE 543
#define MAX_FRAME 36864
#define MAX_PER_SECOND 983040

/* The other encoders have only a bit rate in common. Six steps of libx264's CRF
 * halve it. */
#define BITS_PER_PIXEL_AT_CRF_0 2.5
#define MIN_PIXEL_RATE 1e6
#define MAX_BIT_RATE 240e6
#define GOP_SIZE 250

void
h264_set_quality (AVCodecContext *codec, gint crf)
{
  gdouble pixel_rate =
      av_q2d (codec->framerate) * codec->width * (gdouble) codec->height;

  codec->bit_rate = (gint64) MIN (MAX_BIT_RATE,
      MAX (pixel_rate, MIN_PIXEL_RATE) * BITS_PER_PIXEL_AT_CRF_0 /
          exp2 (crf / 6.0));
  codec->gop_size = GOP_SIZE;
}

/* An encoder for hardware is listed whether the machine has that or not. */
static gboolean
starts (const AVCodec *encoder, gint width, gint height, AVRational rate)
{
  AVCodecContext *codec = avcodec_alloc_context3 (encoder);
  gboolean ok;

  if (!codec)
    return FALSE;
  codec->width = width;
  codec->height = height;
  codec->pix_fmt = AV_PIX_FMT_YUV420P;
  codec->framerate = rate;
  codec->time_base = av_inv_q (rate);
  ok = avcodec_open2 (codec, NULL, NULL) >= 0;
  avcodec_free_context (&codec);
  return ok;
}

const AVCodec *
h264_find_encoder (gint width, gint height, AVRational rate, const gchar *name)
{
  const gint hardware = AV_CODEC_CAP_HARDWARE | AV_CODEC_CAP_HYBRID;
  g_autoptr (GString) tried = g_string_new (NULL);

  for (gint round = 0; round < 2; round++) {
    const AVCodec *encoder;
    void *state = NULL;

    while ((encoder = av_codec_iterate (&state))) {
      if (encoder->id != AV_CODEC_ID_H264 || !av_codec_is_encoder (encoder) ||
          ((encoder->capabilities & hardware) != 0) != round)
        continue;
      if (starts (encoder, width, height, rate))
        return encoder;
      g_string_append_printf (
          tried, "%s%s", tried->len > 0 ? ", " : "", encoder->name);
    }
  }
  if (tried->len > 0)
    report_error ("%s: libavcodec was built without libx264, and "
                  "its other H.264 encoders (%s) do not start at %dx%d; "
                  "install one with libx264, or write .webm",
        name, tried->str, width, height);
  else
    report_error ("%s: libavcodec was built without any H.264 encoder; install "
                  "one with libx264 or libopenh264, or write .webm",
        name);
  return NULL;
}

void
h264_check_level (const AVCodecContext *codec, const gchar *name)
{
  gint columns = (codec->width + 15) / 16, rows = (codec->height + 15) / 16;
  gdouble rate = av_q2d (codec->framerate);

  if (MAX (columns, rows) > MAX_SIDE || columns * rows > MAX_FRAME ||
      columns * rows * rate > MAX_PER_SECOND)
    report_hint ("%s: %dx%d at %.4g frames a second is above H.264 level 5.1, "
                 "which many phones and TVs do not play; try --size "
                 "1920x1080%s",
        name, codec->width, codec->height, rate, rate > 120 ? " --fps 60" : "");
}
