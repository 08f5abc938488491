/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The output formats: what each can hold, and what writes it. */
#pragma once

#include <gst/video/video.h>

#define USUAL_EFFORT 5
#define MAX_EFFORT 9

typedef struct WriterClass WriterClass;

typedef enum
{
  FORMAT_ALPHA = 1 << 0, /* is kept unless a background is given */
  FORMAT_ALPHA_ON_REQUEST = 1 << 1, /* with --background transparent */
  FORMAT_DEEP = 1 << 2, /* 16 bits a sample */
  FORMAT_YUV = 1 << 3, /* 4:2:0, so of an even size; and of a constant rate */
  FORMAT_PNG = 1 << 4, /* each frame is a PNG image */
  FORMAT_SEQUENCE = 1 << 5, /* a file for each frame, with no times */
  FORMAT_REPEATS = 1 << 6, /* states how often it is to be played */
  FORMAT_PIXEL_ASPECT = 1 << 7, /* states the shape of a pixel */
  FORMAT_LOSSY = 1 << 8, /* takes --quality */
  FORMAT_SHORT_DELAYS = 1 << 9, /* holds delays that browsers lengthen */
  FORMAT_LOSSLESS_BY_DEFAULT = 1 << 10, /* without --quality */
  FORMAT_EFFORT = 1 << 11, /* takes --effort */
  FORMAT_ARCHIVE = 1 << 12, /* its frames are those of .mkv, also for a still */
  FORMAT_IMPORTS = 1 << 13, /* may be made of other animations and videos */
} FormatFlags;

typedef struct
{
  const gchar *settings; /* added to the codec's */
  gint crf_change; /* keeps the quality where the settings would lose some */
} CodecEffort;

/* An encoder of libavcodec. */
typedef struct
{
  const gchar *name;
  const gchar *settings; /* key=value:key=value */
  const CodecEffort *efforts; /* one for each --effort */
  gint worst_crf, usual_crf, best_crf; /* for a quality of 0, 75 and 100 */
  gboolean in_gops; /* several encoders may share the work; see write/gops.h */
} VideoCodec;

typedef struct
{
  const gchar *name;
  /* What it takes, in rising order and ended by 0; NULL if it takes all. */
  const gint *rates;
  const gchar *const *layouts;
  gint bit_rate; /* for each channel; 0 if it is lossless */
} SoundCodec;

typedef struct
{
  const gchar *name; /* also its extension */
  const gchar *alias;
  const gchar *use; /* for --help */
  const WriterClass *writer; /* NULL if it is the module's, or is not built */
  const gchar *packages; /* what a build without it lacked */
  guint min_side, max_side; /* 0 for no limit */
  GstClockTime max_delay; /* a longer frame is repeated; 0 for no limit */
  FormatFlags flags;

  /* For the formats that libavformat writes. */
  const gchar *muxer, *muxer_settings;
  VideoCodec video;
  SoundCodec sound;
} Format;

/* What .png stands for with --sheet. */
extern const Format sheet_format;

/* These give NULL for a name or an extension that is not known. */
const Format *format_find (const gchar *name);
const Format *format_for_path (const gchar *path);

gboolean format_is_built (const Format *format);
/* Loads the module if the writer is there. NULL after a report. */
const WriterClass *format_load_writer (const Format *format);

/* The matrix of YUV pictures with @height rows. */
GstVideoColorMatrix format_get_matrix (const Format *format, guint height);

/* "mp4, webm, ...", with @prefix before each. */
gchar *format_list_names (const gchar *prefix);
/* A line for each format. */
gchar *format_list_uses (void);

static inline gboolean
format_has (const Format *format, FormatFlags flags)
{
  return (format->flags & flags) != 0;
}
