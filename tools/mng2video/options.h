/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The command line. */
#pragma once

#include "base/rect.h"
#include "encode/settings.h"
#include "format.h"
#include "timeline/settings.h"

#define QUALITY_UNSET (-1)
#define EFFORT_UNSET (-1)

typedef struct
{
  gchar **inputs;
  gchar *output, *output_dir; /* at most one is set */
  const Format *format; /* NULL with --info, --check and --extract */
  const Format *usual_format; /* where neither OUT nor --format names one */
  gchar **audio; /* one path, or one for each joined input; "" for no sound */
  GstClockTimeDiff audio_offset;
  gboolean has_audio_offset;
  MngFragment fragment;
  gint fps_n, fps_d; /* 0 if not given */
  gint loop; /* 0 if not given, or MNG_LOOP_FOREVER */
  gint scale;
  gint width, height; /* the box of --size; 0 for a free side */
  gint aspect_n, aspect_d; /* 0 if not given */
  gint quality, effort;
  MngRect crop; /* empty if not given */
  gint rotation; /* clockwise, in degrees */
  MngSize pad; /* 0x0 if not given */
  gint sheet; /* its columns, or 0 */
  gboolean join;
  gint thumbnail; /* its size, or 0 */
  MngEncodeProfile profile;
  gboolean has_profile;
  MngDispose dispose;
  gboolean keeps_samples; /* --no-color-management */
  gboolean has_background, transparent;
  guint32 background;
  GstClockTime start, end;
  gboolean force, quiet, strict, version;
  gboolean info, check, json;
  gboolean extract; /* into output_dir */
  gboolean deltas; /* their results are extracted too */
  gboolean has_values; /* an option that shapes a conversion was given */
  gchar *help; /* the text to print, if it was asked for */
} Options;

/* Reports what is wrong. */
gboolean options_parse (Options *options, gint argc, gchar **argv);
void options_clear (Options *options);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)

/* Where the result for @input goes. */
gchar *options_get_output (const Options *options, const gchar *input);

/* From 0 to MAX_EFFORT. */
static inline guint
options_get_effort (const Options *options)
{
  return options->effort == EFFORT_UNSET ? USUAL_EFFORT
                                         : (guint) options->effort;
}

/* How often the output holds the animation, or MNG_LOOP_FOREVER. */
gint options_count_passes (const Options *options);

/* Whether pictures are cropped, turned or padded. */
static inline gboolean
options_reframe (const Options *options)
{
  return !mng_rect_is_empty (options->crop) || options->rotation != 0 ||
      options->pad.width > 0;
}

/* Whether the inputs are only looked at. */
static inline gboolean
options_inspect (const Options *options)
{
  return options->info || options->check;
}

/* Whether several inputs each get an output. */
static inline gboolean
options_is_batch (const Options *options)
{
  return !options->join && options->inputs[0] && options->inputs[1];
}

/* Whether @path stands for the standard input or output. */
static inline gboolean
is_standard_stream (const gchar *path)
{
  return g_strcmp0 (path, "-") == 0;
}
