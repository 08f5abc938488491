/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "format.h"

#include <string.h>

#include "config.h"
#include "module/module.h"
#include "write/writer.h"

#ifdef HAVE_WEBP
#define WEBP_WRITER (&webp_writer)
#else
#define WEBP_WRITER NULL
#endif
#ifdef HAVE_GIF
#define GIF_WRITER (&gif_writer)
#else
#define GIF_WRITER NULL
#endif

#define LIBAV_PACKAGES "libavcodec-dev and libavformat-dev"

#define MAX_SD_HEIGHT 576

static const gint aac_rates[] = { 16000, 22050, 24000, 32000, 44100, 48000, 0 };
static const gint opus_rates[] = { 48000, 0 };
/* The codecs' standard layouts. Few players read any other. */
static const gchar *const aac_layouts[] = { "mono", "stereo", "3.0", "4.0",
  "5.0", "5.1", "7.1", NULL };
static const gchar *const opus_layouts[] = { "mono", "stereo", "3.0", "quad",
  "5.0", "5.1", "6.1", "7.1", NULL };

/* More than four reference frames would raise the level of 1080p above what
 * many devices play. */
static const CodecEffort x264_efforts[MAX_EFFORT + 1] = {
  { "preset=ultrafast", 0 },
  { "preset=superfast", -2 },
  { "preset=veryfast", -2 },
  { "preset=faster", 0 },
  { "preset=fast", 0 },
  { "preset=medium", 0 },
  { "preset=slow:refs=4", 0 },
  { "preset=slower:refs=4", 0 },
  { "preset=veryslow:refs=4", 0 },
  { "preset=placebo:refs=4", 0 },
};
/* On pixel art, cpu-used=2 is no faster than 1. */
static const CodecEffort vp9_efforts[MAX_EFFORT + 1] = {
  { "deadline=realtime:cpu-used=8", -4 },
  { "deadline=realtime:cpu-used=6", -4 },
  { "cpu-used=5", 0 },
  { "cpu-used=4", 0 },
  { "cpu-used=3", 0 },
  { "cpu-used=1", 0 },
  { "cpu-used=0", 0 },
  { "cpu-used=0", 0 },
  { "cpu-used=0", 0 },
  { "cpu-used=0", 0 },
};

static const Format formats[] = {
  {
      .name = "mp4",
      .use = "for phones, browsers and sharing: H.264",
      .flags = FORMAT_YUV | FORMAT_LOSSY | FORMAT_EFFORT,
      .packages = LIBAV_PACKAGES,
      /* Some decoders take nothing smaller, and x264 nothing larger. */
      .min_side = 16,
      .max_side = 16384,
      .muxer = "mp4",
      .muxer_settings = "movflags=+faststart",
      .video = { "libx264", "profile=high", x264_efforts, 51, 17, 4, FALSE },
      .sound = { "aac", aac_rates, aac_layouts, 96000 },
  },
  {
      .name = "webm",
      .use = "for browsers: VP9, with alpha if --background is transparent",
      .flags =
          FORMAT_YUV | FORMAT_LOSSY | FORMAT_ALPHA_ON_REQUEST | FORMAT_EFFORT,
      .packages = LIBAV_PACKAGES,
      .min_side = 16,
      .max_side = 16384,
      .muxer = "webm",
      .video = { "libvpx-vp9", "b=0:row-mt=1", vp9_efforts, 63, 28, 4, TRUE },
      .sound = { "libopus", opus_rates, opus_layouts, 64000 },
  },
  {
      .name = "apng",
      .use = "for web pages: lossless, with alpha",
      .flags = FORMAT_ALPHA | FORMAT_DEEP | FORMAT_PNG | FORMAT_REPEATS |
          FORMAT_SHORT_DELAYS | FORMAT_EFFORT,
      .writer = &apng_writer,
      .max_delay = 65000 * GST_SECOND,
  },
  {
      .name = "webp",
      .use = "for web pages: lossless, with alpha, and smaller than APNG",
      .flags = FORMAT_ALPHA | FORMAT_REPEATS | FORMAT_LOSSY |
          FORMAT_LOSSLESS_BY_DEFAULT | FORMAT_SHORT_DELAYS | FORMAT_EFFORT,
      .writer = WEBP_WRITER,
      .packages = "libwebp-dev",
      .max_side = 16383,
      .max_delay = 16000 * GST_SECOND,
  },
  {
      .name = "gif",
      .use = "for places that take nothing else: 256 colours a frame",
      .flags = FORMAT_ALPHA | FORMAT_REPEATS | FORMAT_LOSSY | FORMAT_EFFORT,
      .writer = GIF_WRITER,
      .packages = "libgif-dev and libimagequant-dev",
      .max_side = 65535,
      .max_delay = 650 * GST_SECOND,
  },
  {
      .name = "mov",
      .use = "for video editors: lossless PNG frames, with alpha",
      .flags = FORMAT_ALPHA | FORMAT_DEEP | FORMAT_PNG | FORMAT_PIXEL_ASPECT |
          FORMAT_EFFORT | FORMAT_ARCHIVE,
      .packages = LIBAV_PACKAGES,
      .max_side = 65535,
      .max_delay = 2000 * GST_SECOND,
      .muxer = "mov",
      .sound = { .name = "pcm_s16le" },
  },
  {
      .name = "mkv",
      .use = "for archives: lossless FFV1, with alpha",
      .flags = FORMAT_ALPHA | FORMAT_DEEP | FORMAT_PIXEL_ASPECT |
          FORMAT_EFFORT | FORMAT_ARCHIVE,
      .packages = LIBAV_PACKAGES,
      .muxer = "matroska",
      .video = { .name = "ffv1" },
      .sound = { .name = "flac" },
  },
  {
      .name = "y4m",
      .use = "for a pipe to another encoder: uncompressed 4:2:0",
      .flags = FORMAT_YUV | FORMAT_PIXEL_ASPECT,
      .writer = &y4m_writer,
  },
  {
      .name = "png",
      .use = "a lossless file for each frame: OUT-0001.png and so on",
      .flags = FORMAT_ALPHA | FORMAT_DEEP | FORMAT_PNG | FORMAT_SEQUENCE |
          FORMAT_EFFORT,
      .writer = &sequence_writer,
  },
  {
      .name = "jpg",
      .alias = "jpeg",
      .use = "a JPEG file for each frame",
      .flags = FORMAT_SEQUENCE | FORMAT_LOSSY | FORMAT_EFFORT,
      .writer = &sequence_writer,
      .max_side = 65500,
  },
  {
      .name = "mng",
      .use = "for Qt, and to cut or join MNGs: lossless, with alpha",
      .flags = FORMAT_ALPHA | FORMAT_DEEP | FORMAT_REPEATS |
          FORMAT_PIXEL_ASPECT | FORMAT_LOSSY | FORMAT_LOSSLESS_BY_DEFAULT |
          FORMAT_EFFORT | FORMAT_IMPORTS,
      .writer = &mng_writer,
  },
  {
      .name = "jng",
      .use = "a JNG file for each frame: JPEG with lossless alpha",
      .flags = FORMAT_ALPHA | FORMAT_SEQUENCE | FORMAT_LOSSY | FORMAT_EFFORT |
          FORMAT_IMPORTS,
      .writer = &sequence_writer,
      .max_side = 65500,
  },
  {
      .name = "framemd5",
      .use = "to check an archive: a checksum for each frame, as FFmpeg's",
      .flags =
          FORMAT_ALPHA | FORMAT_DEEP | FORMAT_PIXEL_ASPECT | FORMAT_ARCHIVE,
      .writer = &framemd5_writer,
  },
};

const Format sheet_format = {
  .name = "png",
  .flags = FORMAT_ALPHA | FORMAT_DEEP | FORMAT_PNG | FORMAT_EFFORT,
  .writer = &sheet_writer,
};

const Format *
format_find (const gchar *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (g_ascii_strcasecmp (name, formats[i].name) == 0 ||
        (formats[i].alias && g_ascii_strcasecmp (name, formats[i].alias) == 0))
      return &formats[i];
  }
  return NULL;
}

const Format *
format_for_path (const gchar *path)
{
  const gchar *dot = strrchr (path, '.');

  return dot ? format_find (dot + 1) : NULL;
}

gboolean
format_is_built (const Format *format)
{
#ifdef HAVE_LIBAV
  return format->writer || format->muxer;
#else
  return format->writer != NULL;
#endif
}

const WriterClass *
format_load_writer (const Format *format)
{
  g_autofree gchar *job = g_strconcat ("writing .", format->name, NULL);
  const Module *module;

  if (!format_is_built (format)) {
    report_error ("this build cannot write .%s: install %s, and build it again",
        format->name, format->packages);
    return NULL;
  }
  if (format->writer)
    return format->writer;
  module = module_load (job);
  return module ? module->movie_writer : NULL;
}

/* Y4M cannot state a matrix, and its readers go by the height. */
GstVideoColorMatrix
format_get_matrix (const Format *format, guint height)
{
  return format->muxer || height > MAX_SD_HEIGHT ? GST_VIDEO_COLOR_MATRIX_BT709
                                                 : GST_VIDEO_COLOR_MATRIX_BT601;
}

gchar *
format_list_names (const gchar *prefix)
{
  GString *list = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++)
    g_string_append_printf (
        list, "%s%s%s", i > 0 ? ", " : "", prefix, formats[i].name);
  return g_string_free (list, FALSE);
}

gchar *
format_list_uses (void)
{
  GString *list = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++)
    g_string_append_printf (list, "\n  .%-8s %s%s", formats[i].name,
        formats[i].use,
        format_is_built (&formats[i]) ? "" : " (not in this build)");
  return g_string_free (list, FALSE);
}
