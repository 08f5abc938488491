/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Preloaded, this makes libavcodec look like one that was built without
 * libx264. It lists only the encoder that LISTED_ENCODER names. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <libavcodec/avcodec.h>
#include <stdlib.h>
#include <string.h>

#define EXPORTED __attribute__ ((visibility ("default")))

static const AVCodec *
find_real (const char *name)
{
  const AVCodec *(*find) (const char *name);

  *(void **) &find = dlsym (RTLD_NEXT, "avcodec_find_encoder_by_name");
  return find (name);
}

/* Whether libx264 has been listed, as the stand-in for another encoder. */
static int is_listed;

EXPORTED const AVCodec *
avcodec_find_encoder_by_name (const char *name)
{
  return strcmp (name, "libx264") == 0 && !is_listed ? NULL : find_real (name);
}

EXPORTED const AVCodec *
av_codec_iterate (void **state)
{
  const AVCodec *(*iterate) (void **state);
  const char *listed = getenv ("LISTED_ENCODER");
  const AVCodec *codec;

  *(void **) &iterate = dlsym (RTLD_NEXT, "av_codec_iterate");
  while ((codec = iterate (state)) && codec->id == AV_CODEC_ID_H264 &&
      av_codec_is_encoder (codec)) {
    if (listed && strcmp (codec->name, listed) == 0) {
      is_listed = 1;
      break;
    }
  }
  return codec;
}
