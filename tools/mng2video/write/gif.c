/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Animated GIF: which frames are shown, for how long, and which part of each is
 * stored.
 *
 * An image can only paint. A pixel becomes transparent again only if the image
 * before asks for its rectangle to be cleared, so each frame is held back until
 * the next is known. */

#include <string.h>

#include "report.h"
#include "write/gifstream.h"
#include "write/jobs.h"
#include "write/patch.h"
#include "write/writer.h"

#define TICK (10 * GST_MSECOND)
/* Browsers show a frame with a shorter delay for a tenth of a second. */
#define MIN_DELAY 2
#define USUAL_QUALITY 100

typedef struct
{
  GifImage image;
  MngPixels patch;
  gboolean ok;
} Job;

/* All pictures here have only opaque pixels and zeros. */
typedef struct
{
  Writer writer;
  GifStream stream;
  Jobs *jobs;
  Picture *shown; /* what the images so far leave on the screen */
  gboolean is_inexact; /* some of that was quantised */
  Picture *held;
  guint held_delay;
  guint64 ticks; /* where the held frame ends */
  Picture *skipped; /* the latest frame, if it had no time of its own */
  guint64 n_skipped;
} Gif;

static void
run_job (gpointer item, gpointer data)
{
  const Writer *writer = data;
  Job *job = item;

  job->ok = quantize (&job->image.pixels, (const guint32 *) job->patch.data,
      job->patch.size.width, job->patch.size.height,
      writer_get_quality (writer, USUAL_QUALITY),
      options_get_effort (writer->plan->options));
  /* Pillow clears to an opaque colour after an image that has no such entry. */
  if (job->ok && job->image.clears)
    quantize_make_transparent_entry (
        &job->image.pixels, mng_rect_area (job->image.rect));
}

static gboolean
finish_job (gpointer item, gpointer data)
{
  const Job *job = item;
  Gif *self = data;

  self->writer.n_frames++;
  self->writer.duration += job->image.delay * TICK;
  return job->ok ? gif_stream_write (&self->stream, &job->image)
                 : report_error ("not enough memory to quantise a frame");
}

static void
free_job (gpointer item)
{
  Job *job = item;

  mng_pixels_clear (&job->patch);
  g_free (job->image.pixels.indices);
  g_free (job);
}

static gboolean
gif_open (Writer *writer)
{
  Gif *self = (Gif *) writer;

  writer->tolerance = MIN_DELAY * TICK;
  self->jobs = jobs_new (run_job, finish_job, free_job, self,
      jobs_choose_depth (&writer->plan->shape));
  return gif_stream_open (&self->stream, writer->target, writer->plan);
}

static Picture *
cut_alpha (const Picture *in)
{
  Picture *out = picture_new (&in->info);

  for (gint y = 0; out && y < in->info.height; y++) {
    const guint32 *from = picture_get_row (in, y);
    guint32 *to = picture_get_row (out, y);

    for (gint x = 0; x < in->info.width; x++)
      to[x] = pixel_get_alpha (from[x]) >= MIN_OPAQUE_ALPHA
          ? from[x] | GUINT32_TO_BE (0xff)
          : 0;
  }
  return out;
}

static gboolean
colors_fit (const Picture *picture)
{
  MngPalette palette = { 0 };

  for (gint y = 0; y < picture->info.height; y++) {
    if (!mng_palette_add_all (&palette, picture_get_row (picture, y),
            (gsize) picture->info.width))
      return FALSE;
  }
  return TRUE;
}

/* Holds the pixels that are opaque in @before and not in @after. */
static MngRect
find_vanishing (const Picture *before, const Picture *after)
{
  MngRect rect = { 0 };

  for (gint y = 0; y < after->info.height; y++) {
    const guint32 *old = picture_get_row (before, y);
    const guint32 *new = picture_get_row (after, y);

    for (gint x = 0; x < after->info.width; x++) {
      if (new[x] == 0 && old[x] != 0)
        rect = mng_rect_union (rect, mng_rect_at (x, y, 1, 1));
    }
  }
  return rect;
}

static void
clear_rect (Picture *picture, MngRect rect)
{
  for (gint y = rect.top; y < rect.bottom; y++)
    memset (picture_at (picture, rect.left, y), 0,
        (gsize) (rect.right - rect.left) * sizeof (guint32));
}

/* Cuts the job's patch out of the held frame, whose colours @fit or do not. */
static gboolean
cut_patch (Gif *self, Job *job, gboolean fit)
{
  MngRect rect = job->image.rect;
  MngPixels shown = picture_get_pixels (self->shown);
  MngPixels held = picture_get_pixels (self->held);
  MngPalette palette = { 0 };

  if (!mng_difference_cut_out (&job->patch, &shown, &held, rect))
    return FALSE;
  if (!fit ||
      mng_palette_add_all (
          &palette, (const guint32 *) job->patch.data, mng_rect_area (rect)))
    return TRUE;
  /* The holes would be the 257th colour. */
  mng_pixels_clear (&job->patch);
  clear_rect (self->shown, rect);
  return mng_difference_cut_out (&job->patch, &shown, &held, rect);
}

/* @next is NULL after the last frame. */
static gboolean
send_held (Gif *self, const Picture *next)
{
  MngRect whole = picture_get_rect (self->held);
  MngRect vanishing = next ? find_vanishing (self->held, next) : (MngRect){ 0 };
  gboolean fit = colors_fit (self->held);
  gboolean repaints = !self->shown || (fit && self->is_inexact);
  Job *job;

  if (!self->shown && !(self->shown = picture_new (&self->held->info)))
    return FALSE;
  if (repaints)
    clear_rect (self->shown, whole);
  self->is_inexact = !fit;

  job = g_new0 (Job, 1);
  job->image.delay = self->held_delay;
  job->image.clears = !mng_rect_is_empty (vanishing);
  job->image.rect = repaints
      ? whole
      : mng_rect_union (
            patch_find_changes (self->shown, self->held), vanishing);
  if (!cut_patch (self, job, fit)) {
    free_job (job);
    return report_error ("not enough memory for a frame");
  }
  picture_unref (self->shown);
  self->shown = g_steal_pointer (&self->held);
  if (job->image.clears)
    clear_rect (self->shown, job->image.rect);
  return jobs_push (self->jobs, job);
}

static gboolean
hold (Gif *self, const Picture *picture, guint delay)
{
  g_autoptr (Picture) next = cut_alpha (picture);

  if (!next || (self->held && !send_held (self, next)))
    return FALSE;
  self->held = g_steal_pointer (&next);
  self->held_delay = delay;
  return TRUE;
}

/* Delays follow the running time, so they do not drift. A frame may borrow one
 * tick from the next. */
static gboolean
gif_write (Writer *writer, const Frame *frame)
{
  Gif *self = (Gif *) writer;
  guint64 end = round_time (frame->end, TICK);
  guint delay;

  g_clear_pointer (&self->skipped, picture_unref);
  if (end <= self->ticks) {
    self->skipped = picture_ref (frame->picture);
    self->n_skipped++;
    return TRUE;
  }
  delay = (guint) MAX (end - self->ticks, MIN_DELAY);
  self->ticks += delay;
  return hold (self, frame->picture, delay);
}

/* The last picture stays on the screen, so it takes the held one's time. */
static gboolean
show_skipped (Gif *self)
{
  if (!self->held) {
    self->n_skipped--;
    return hold (self, self->skipped, MIN_DELAY);
  }
  /* The image before was not told to clear for this picture, so if that is
   * needed, it follows the held one instead. */
  if (self->shown) {
    g_autoptr (Picture) last = cut_alpha (self->skipped);

    if (!last)
      return FALSE;
    if (!mng_rect_is_empty (find_vanishing (self->shown, last))) {
      self->n_skipped--;
      self->writer.tolerance += MIN_DELAY * TICK;
      return hold (self, self->skipped, MIN_DELAY);
    }
  }
  g_clear_pointer (&self->held, picture_unref);
  return hold (self, self->skipped, self->held_delay);
}

static gboolean
gif_finish (Writer *writer)
{
  Gif *self = (Gif *) writer;
  const Plan *plan = writer->plan;
  /* A sliver that a cut has made is not the picture that the file ends on. */
  gboolean shows_skipped =
      self->skipped && plan->stop >= plan->playlist->duration;

  g_assert (self->held || self->skipped);
  if (((shows_skipped || !self->held) && !show_skipped (self)) ||
      !send_held (self, NULL) || !jobs_finish (self->jobs) ||
      !gif_stream_close (&self->stream))
    return FALSE;
  writer->n_frames += self->n_skipped;
  if (self->n_skipped > 0)
    report_warning ("%s: GIF shows at most 50 frames a second, so "
                    "%" G_GUINT64_FORMAT " of %" G_GUINT64_FORMAT
                    " are left out",
        writer->target->name, self->n_skipped, writer->n_frames);
  return TRUE;
}

static void
gif_clear (Writer *writer)
{
  Gif *self = (Gif *) writer;

  g_clear_pointer (&self->jobs, jobs_free);
  g_clear_pointer (&self->shown, picture_unref);
  g_clear_pointer (&self->held, picture_unref);
  g_clear_pointer (&self->skipped, picture_unref);
  gif_stream_clear (&self->stream);
}

const WriterClass gif_writer = { sizeof (Gif), gif_open, NULL, gif_write,
  gif_finish, gif_clear };
