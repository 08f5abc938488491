/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "format.h"

#include <string.h>

static const Format formats[] = {
  {
      .extension = ".mp4",
      .subsampled = TRUE,
      .opaque = "RGBx",
      /* With B-frames, mp4mux gets the length wrong when a frame is cut short.
       * A buffer capacity would cap the quality at the default bit rate. */
      .video = { "x264enc",
          { "pass", "qual", "quantizer", "17", "vbv-buf-capacity", "0",
              "bframes", "0", "speed-preset", "fast" } },
      .video_caps = "video/x-h264, profile=high",
      .audio = { "avenc_aac", { "bitrate", "192000" } },
      .muxer = { "mp4mux", { "faststart", "true" } },
  },
  {
      .extension = ".webm",
      .subsampled = TRUE,
      .opaque = "RGBx",
      /* vp9enc loses frames that lag at the end, if they are large. */
      .video = { "vp9enc",
          { "lag-in-frames", "0", "end-usage", "q", "cq-level", "18",
              "cpu-used", "4", "row-mt", "true", "timebase", "1/90000" } },
      .audio = { "opusenc", { "bitrate", "128000" } },
      .muxer = { .factory = "webmmux" },
  },
  {
      .extension = ".mkv",
      .with_alpha = "BGRA",
      .opaque = "BGRx",
      /* CRCs bring slices, which lose pictures under 3 pixels a side. */
      .video = { "avenc_ffv1", { "threads", "0", "slicecrc", "false" } },
      .audio = { .factory = "flacenc" },
      .muxer = { .factory = "matroskamux" },
  },
  {
      .extension = ".png",
      .with_alpha = "RGBA",
      .opaque = "RGBA",
      .video = { .factory = "pngenc" },
  },
};

const Format *
format_for_name (const gchar *name)
{
  const gchar *extension = strrchr (name, '.');

  for (guint i = 0; extension && i < G_N_ELEMENTS (formats); i++) {
    if (g_ascii_strcasecmp (extension, formats[i].extension) == 0)
      return &formats[i];
  }
  return NULL;
}
