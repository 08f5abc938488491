/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "read/footage/kind.h"

#include "base/limit.h"
#include "module/module.h"
#include "read/filetype.h"
#include "read/footage/numbered.h"
#include "report.h"

/* Where no slower clock has all the delays, they are rounded to this one. */
#define MAX_TICK_RATE 1000000

#ifdef HAVE_GIF
#define GIF_FOOTAGE (&gif_footage)
#else
#define GIF_FOOTAGE NULL
#endif
#ifdef HAVE_WEBP
#define WEBP_FOOTAGE (&webp_footage)
#else
#define WEBP_FOOTAGE NULL
#endif

static guint64
get_end (const Footage *self, guint64 frame)
{
  return (guint64) self->ends.at[frame];
}

static guint64
get_start (const Footage *self, guint64 frame)
{
  return frame > 0 ? get_end (self, frame - 1) : 0;
}

static void
change_rate (Footage *self, guint32 rate)
{
  for (guint i = 0; i < self->ends.len; i++)
    self->ends.at[i] = (gint64) gst_util_uint64_scale_round (
        get_end (self, i), rate, self->rate.num);
  self->rate.num = rate;
}

gboolean
footage_add_frame (Footage *self, guint64 num, guint32 den)
{
  guint64 needed = den / mng_gcd (num, den);
  guint64 rate =
      MIN (self->rate.num / mng_gcd (self->rate.num, needed) * needed,
          MAX_TICK_RATE);
  guint64 start, ticks;

  g_assert (rate > 0);
  if (rate != self->rate.num)
    change_rate (self, (guint32) rate);
  start = get_start (self, self->ends.len);
  ticks = MAX (gst_util_uint64_scale_round (num, rate, den), 1);
  if (ticks > G_MAXINT32 || self->ends.len >= FOOTAGE_MAX_FRAMES ||
      mng_rate_time (self->rate, start + ticks) == MNG_TIME_NONE)
    return report_error (
        "%s: it, or a frame of it, is too long", self->input->name);
  return times_append (&self->ends, (gint64) (start + ticks), self->input);
}

void
footage_warn_of_end (const Footage *self)
{
  if (self->ends.len > 0)
    report_warning ("%s: it is cut short or damaged after %u frames; the rest "
                    "is left out",
        self->input->name, self->ends.len);
}

guint64
footage_get_max_pixels (void)
{
  return mng_limit (MNG_LIMIT_CANVAS_PIXELS);
}

gboolean
footage_check_size (const Footage *self, MngSize size)
{
  MngProblem problem = { .text = "its pictures are empty" };

  return (size.width > 0 && size.height > 0 &&
             mng_limit_check_canvas (size.width, size.height, &problem)) ||
      report_error (
          "%s: cannot be played: %s", self->input->name, problem.text);
}

Picture *
footage_make_picture (const Footage *self, MngSize size)
{
  GstVideoInfo info;

  if (!footage_check_size (self, size))
    return NULL;
  gst_video_info_set_format (&info,
      self->deep ? GST_VIDEO_FORMAT_RGBA64_BE : GST_VIDEO_FORMAT_RGBA,
      size.width, size.height);
  info.par_n = (gint) self->aspect.num;
  info.par_d = (gint) self->aspect.den;
  return picture_new (&info);
}

void
decoder_note_damage (Decoder *self, guint64 frame, const gchar *why)
{
  if (self->n_damaged++ == 0 && !self->hides_warnings)
    report_warning ("%s: frame %" G_GUINT64_FORMAT " is damaged: %s",
        self->footage->input->name, frame, why);
}

guint64
footage_get_tick (const Footage *self, guint64 frame)
{
  guint64 tick = get_start (self, self->first_frame + frame);

  return MIN (tick - MIN (tick, self->first_tick), self->n_ticks);
}

guint64
footage_find_frame (const Footage *self, guint64 tick)
{
  guint64 low = 0, high = self->n_frames - 1;

  while (low < high) {
    guint64 middle = (low + high + 1) / 2;

    if (footage_get_tick (self, middle) <= tick)
      low = middle;
    else
      high = middle - 1;
  }
  return low;
}

guint64
footage_find_played_frame (const Footage *self, GstClockTime time)
{
  guint64 tick = mng_rate_ticks (self->rate, time);

  return tick / self->n_ticks * self->n_frames +
      footage_find_frame (self, tick % self->n_ticks);
}

/* As in an MNG, a time is widened to whole ticks. FALSE if there is no such
 * part. */
static gboolean
narrow (Footage *self, const MngFragment *fragment)
{
  guint64 start, end, last = self->n_frames - 1;

  if (fragment->kind == MNG_FRAGMENT_CLOCK) {
    start = mng_rate_ticks (self->rate, fragment->first);
    end =
        gst_util_uint64_scale_ceil (fragment->last, self->rate.num, GST_SECOND);
    end = MIN (MAX (end, start + 1), self->n_ticks);
  } else if (fragment->kind != MNG_FRAGMENT_NAME && fragment->first <= last) {
    start = get_start (self, fragment->first);
    end = get_end (self,
        fragment->kind == MNG_FRAGMENT_FRAME ? fragment->first
                                             : MIN (fragment->last, last));
  } else {
    return FALSE;
  }
  if (start >= end)
    return FALSE;
  last = footage_find_frame (self, end - 1);
  self->first_frame = footage_find_frame (self, start);
  self->n_frames = last + 1 - self->first_frame;
  self->first_tick = start;
  self->n_ticks = end - start;
  return TRUE;
}

static Footage *
footage_new (const FootageKind *kind, Input *input, const Options *options)
{
  Footage *self = g_new (Footage, 1);

  *self = (Footage){ .kind = kind,
    .input = input,
    .options = options,
    .aspect = { 1, 1 },
    .plays = 1,
    .rate = { 1, 1 } };
  return self;
}

static gboolean
scan (Footage *self)
{
  const Options *options = self->options;
  const gchar *name = self->input->name;

  if (options->dispose == MNG_DISPOSE_BACKGROUND)
    return report_error ("%s: --dispose is only for an MNG input", name);
  if (!self->kind->scan (self) || !input_check (self->input))
    return FALSE;
  if (self->ends.len == 0)
    return report_error ("%s: cannot be played: it has no whole frame", name);
  self->n_frames = self->ends.len;
  self->n_ticks = get_start (self, self->n_frames);
  if (options->fragment.kind != MNG_FRAGMENT_NONE &&
      !narrow (self, &options->fragment))
    return report_error ("%s: cannot be played: it has no part '%s'", name,
        options->fragment.text);
  return footage_check_size (self, self->size);
}

static gboolean
open_kind (Footage **footage, const FootageKind *kind, const gchar *packages,
    Input *input, const Options *options)
{
  if (!kind)
    return report_error ("%s: this build cannot read it: install %s, and build "
                         "it again",
        input->name, packages);
  return scan (*footage = footage_new (kind, input, options));
}

/* Only libavformat can tell whether an unknown file is a video. */
static gboolean
open_film (Footage **footage, Input *input, const Options *options)
{
#ifdef HAVE_SWSCALE
  g_autofree gchar *job =
      g_strconcat (input->name, ": reading it as a video", NULL);
  const Module *module = module_load (job);

  return module &&
      (!module->film_is_known (input) ||
          scan (*footage = footage_new (module->film_footage, input, options)));
#else
  return !filetype_is_video (&input->source) ||
      open_kind (
          footage, NULL, "libavformat-dev and libswscale-dev", input, options);
#endif
}

gboolean
footage_open (Footage **footage, Input *input, const Options *options)
{
  MngSource *source = &input->source;
  MngSignature signature;
  MngProblem ignored;

  *footage = NULL;
  /* libavformat might take the data in one of our own files for a video. */
  if (mng_source_read_signature (source, &signature, &ignored) == MNG_OK)
    return signature != MNG_SIGNATURE_PNG || !filetype_is_apng (source) ||
        scan (*footage = footage_new (&apng_footage, input, options));
  if (filetype_has_bytes (source, 0, "GIF8"))
    return open_kind (footage, GIF_FOOTAGE, "libgif-dev and libimagequant-dev",
        input, options);
  if (filetype_has_bytes (source, 0, "RIFF") &&
      filetype_has_bytes (source, 8, "WEBP"))
    return open_kind (footage, WEBP_FOOTAGE, "libwebp-dev", input, options);
  if (filetype_has_bytes (source, 0, "\xff\xd8\xff"))
    return scan (*footage = footage_new (&image_footage, input, options));
  return open_film (footage, input, options);
}

gboolean
footage_open_numbered (Footage **footage, Input *input, const Options *options,
    const gchar *pattern)
{
  Footage *self = *footage = footage_new (&image_footage, input, options);
  const NumberedFile *files;

  self->entries = numbered_find (pattern);
  files = (const NumberedFile *) self->entries->data;
  if (self->entries->len == 0)
    return report_error ("%s: no file has such a name", pattern);
  for (guint i = 1; i < self->entries->len; i++) {
    if (files[i].number != files[i - 1].number + 1) {
      report_warning ("%s: numbers are missing before %s; the images follow "
                      "each other all the same",
          pattern, files[i].path);
      break;
    }
  }
  if (!input_open (input, files[0].path))
    return FALSE;
  input->name = pattern;
  return scan (self);
}

void
footage_free (Footage *self)
{
  g_clear_pointer (&self->entries, g_array_unref);
  g_free (self->stamps.at);
  g_free (self->ends.at);
  g_free (self);
}
