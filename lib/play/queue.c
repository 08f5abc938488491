/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/queue.h"

typedef struct
{
  MngPlayerFrame frame; /* with no raster yet */
  gboolean is_shown;
  guint64 offset; /* of its first byte in the stream */
  MngSize scaled_size;
  MngSizeLoss loss;
  MngProblem warning;
} Entry;

struct _MngFrameQueue
{
  MngRenderer *renderer;
  MngProblemList *problems;
  MngRenderQueue *entries;
  MngPlayerFrame frame; /* the last that was given out */
  gboolean follows_frame; /* there has been no flush since */

  /* Of the file. */
  MngAspect aspect;
  gboolean has_listed_size;
};

static void
free_entry (Entry *entry)
{
  g_clear_pointer (&entry->frame.chunks, g_bytes_unref);
  g_free (entry);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Entry, free_entry)

static void
drop_entry (gpointer entry, gpointer unused)
{
  free_entry (entry);
}

guint64
mng_frame_queue_place (MngFrameQueue *self, guint64 offset)
{
  return mng_render_queue_get_offset (self->entries, offset);
}

static void
list_damage (const MngProblem *damage, gpointer data)
{
  MngFrameQueue *self = data;
  MngProblem placed = *damage;

  placed.offset = mng_frame_queue_place (self, damage->offset);
  mng_problem_list_add (self->problems, &placed,
      damage->recovered ? MNGPLAY_EFFECT_NONE : MNGPLAY_EFFECT_SKIPPED);
}

MngFrameQueue *
mng_frame_queue_new (MngRenderer *renderer, MngProblemList *problems)
{
  MngFrameQueue *self = g_new0 (MngFrameQueue, 1);

  self->renderer = renderer;
  self->problems = problems;
  self->entries = mng_render_queue_new (renderer, drop_entry, NULL);
  return self;
}

static void
release_frame (MngFrameQueue *self)
{
  mng_raster_clear (&self->frame.raster);
  g_clear_pointer (&self->frame.chunks, g_bytes_unref);
}

void
mng_frame_queue_free (MngFrameQueue *self)
{
  mng_render_queue_free (self->entries);
  release_frame (self);
  g_free (self);
}

void
mng_frame_queue_flush (MngFrameQueue *self)
{
  mng_render_queue_flush (self->entries);
  self->follows_frame = FALSE;
}

void
mng_frame_queue_begin_file (MngFrameQueue *self)
{
  mng_render_queue_begin_file (self->entries);
  self->follows_frame = FALSE;
  self->aspect = (MngAspect){ 1, 1 };
  self->has_listed_size = FALSE;
}

gboolean
mng_frame_queue_is_empty (const MngFrameQueue *self)
{
  return !mng_render_queue_peek (self->entries);
}

gboolean
mng_frame_queue_is_due (const MngFrameQueue *self)
{
  return mng_render_queue_is_due (self->entries);
}

void
mng_frame_queue_push (MngFrameQueue *self, const MngStep *step, GBytes *chunks,
    guint64 base, const MngProbe *probe)
{
  const MngTimedFrame *timed = &step->frame;
  const MngFrame *frame = timed->frame;
  MngProvenance provenance = mng_provenance_find (step, base);
  Entry *entry = g_new (Entry, 1);

  if (frame->aspect.num > 0)
    self->aspect = frame->aspect;
  *entry = (Entry){ .frame = { .number = timed->number,
                        .time = timed->time,
                        .duration = timed->duration,
                        .aspect = self->aspect,
                        .is_sync_point = frame->sync,
                        .chunks = g_bytes_ref (chunks) },
    .is_shown = step->is_shown,
    .offset = mng_provenance_get_offset (&provenance, 0),
    .scaled_size = probe->scaled_size,
    .loss = mng_probe_find_loss (probe, frame),
    .warning = frame->warning };
  entry->warning.offset += base;
  /* The first frame after a start or a seek does not wait for later ones. */
  mng_render_queue_push (self->entries, chunks, provenance,
      step->is_shown && !self->follows_frame, entry);
}

/* Once for a file. */
static void
list_size (MngFrameQueue *self, const Entry *entry)
{
  const MngSizeLoss *loss = &entry->loss;
  MngProblem problem;

  if (self->has_listed_size || loss->to.width == 0)
    return;
  self->has_listed_size = TRUE;
  mng_problem_fill (&problem, MNG_PROBLEM_SIZE,
      "a picture of %ux%u is %s to %ux%u, the size of the %s", loss->from.width,
      loss->from.height, loss->is_cropped ? "cropped" : "shrunk",
      loss->to.width, loss->to.height,
      loss->is_cropped ? "canvas" : "recording");
  problem.offset = entry->offset;
  mng_problem_list_add (self->problems, &problem, MNGPLAY_EFFECT_NONE);
}

static gboolean
give_out (MngFrameQueue *self, Entry *entry, MngProblem *problem)
{
  const MngRaster *raster = mng_renderer_share_as (
      self->renderer, &(MngFrameShape){ .size = entry->scaled_size }, problem);
  MngRect changed;

  if (!raster) {
    problem->offset = entry->offset;
    return FALSE;
  }
  changed = mng_renderer_take_report (self->renderer).changed;
  self->frame = entry->frame;
  entry->frame.chunks = NULL;
  self->frame.raster = mng_raster_share (raster);
  self->frame.changed =
      self->follows_frame ? changed : mng_raster_rect (raster);
  self->follows_frame = TRUE;
  return TRUE;
}

gboolean
mng_frame_queue_paint (
    MngFrameQueue *self, const MngPlayerFrame **frame, MngProblem *problem)
{
  g_autoptr (Entry) entry = mng_render_queue_peek (self->entries);
  MngProblem first_warning;
  gboolean ok;

  /* Without our reference, the renderer can paint on the same pixels. */
  release_frame (self);
  mng_problem_list_add (
      self->problems, &entry->warning, MNGPLAY_EFFECT_SKIPPED);
  list_size (self, entry);
  mng_renderer_listen (self->renderer, list_damage, self);
  ok = mng_render_queue_paint (self->entries, &first_warning, problem);
  mng_renderer_listen (self->renderer, NULL, NULL);
  ok = ok && (!entry->is_shown || give_out (self, entry, problem));
  *frame = ok && entry->is_shown ? &self->frame : NULL;
  if (!ok)
    mng_frame_queue_flush (self);
  return ok;
}
