/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/queue.h"

typedef struct
{
  MngPlayerFrame frame; /* with no raster yet */
  GArray *pieces; /* MngPiece, for the offsets of problems */
  guint64 base;
  gboolean is_shown;
  /* Numbers in the file: its own or MNG_NO_FRAME, and that of its sync point.
   */
  guint64 position, sync;
  MngSize scaled_size, canvas, cropped;
  MngProblem warning;
} Entry;

struct _MngFrameQueue
{
  MngRenderer *renderer;
  MngProblemList *problems;
  GQueue entries;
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
  g_array_unref (entry->pieces);
  g_free (entry);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Entry, free_entry)

/* The offset in @problem counts from the first byte of @entry's chunks. */
static MngProblem
place_problem (const Entry *entry, const MngProblem *problem)
{
  MngProblem placed = *problem;

  for (guint i = 0; i < entry->pieces->len; i++) {
    const MngPiece *piece = &g_array_index (entry->pieces, MngPiece, i);

    if (placed.offset < piece->size || i + 1 == entry->pieces->len) {
      placed.offset += entry->base + piece->offset;
      break;
    }
    placed.offset -= piece->size;
  }
  return placed;
}

guint64
mng_frame_queue_place (MngFrameQueue *self, guint64 offset)
{
  return place_problem (
      g_queue_peek_head (&self->entries), &(MngProblem){ .offset = offset })
      .offset;
}

static void
list_damage (const MngProblem *damage, gpointer data)
{
  MngFrameQueue *self = data;
  MngProblem placed =
      place_problem (g_queue_peek_head (&self->entries), damage);

  mng_problem_list_add (self->problems, &placed,
      damage->recovered ? MNGPLAY_EFFECT_NONE : MNGPLAY_EFFECT_SKIPPED);
}

MngFrameQueue *
mng_frame_queue_new (MngRenderer *renderer, MngProblemList *problems)
{
  MngFrameQueue *self = g_new0 (MngFrameQueue, 1);

  self->renderer = renderer;
  self->problems = problems;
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
  mng_frame_queue_flush (self);
  release_frame (self);
  g_free (self);
}

void
mng_frame_queue_flush (MngFrameQueue *self)
{
  /* The renderer comes first, since its workers read the chunks. */
  mng_renderer_flush (self->renderer);
  g_queue_clear_full (&self->entries, (GDestroyNotify) free_entry);
  self->follows_frame = FALSE;
}

void
mng_frame_queue_begin_file (MngFrameQueue *self)
{
  mng_frame_queue_flush (self);
  mng_renderer_clear_snapshots (self->renderer);
  self->aspect = (MngAspect){ 1, 1 };
  self->has_listed_size = FALSE;
}

gboolean
mng_frame_queue_is_empty (const MngFrameQueue *self)
{
  return self->entries.length == 0;
}

/* The first frame after a start or a seek does not wait for later ones. */
gboolean
mng_frame_queue_is_due (const MngFrameQueue *self)
{
  const Entry *last = self->entries.tail ? self->entries.tail->data : NULL;

  return last &&
      ((last->is_shown && !self->follows_frame) ||
          mng_renderer_is_due (self->renderer));
}

void
mng_frame_queue_push (MngFrameQueue *self, const MngStep *step, GBytes *chunks,
    guint64 base, MngSize size)
{
  const MngTimedFrame *timed = &step->frame;
  const MngFrame *frame = timed->frame;
  Entry *entry = g_new (Entry, 1);

  if (frame->aspect.num > 0)
    self->aspect = frame->aspect;
  *entry = (Entry){ .frame = { .number = timed->number,
                        .time = timed->time,
                        .duration = timed->duration,
                        .aspect = self->aspect,
                        .is_sync_point = frame->sync,
                        .chunks = chunks },
    .pieces = g_array_copy (frame->pieces),
    .base = base,
    .is_shown = step->is_shown,
    .position = timed->in_file ? frame->position.frame : MNG_NO_FRAME,
    .sync = step->sync,
    .scaled_size = size,
    .canvas = frame->canvas,
    .cropped = frame->cropped,
    .warning = frame->warning };
  entry->warning.offset += base;
  g_queue_push_tail (&self->entries, entry);
  mng_renderer_queue (self->renderer, g_bytes_get_data (chunks, NULL),
      g_bytes_get_size (chunks));
}

/* Once for a file. */
static void
list_size (MngFrameQueue *self, const Entry *entry)
{
  gboolean is_cropped = entry->cropped.width > 0;
  MngSize from = is_cropped ? entry->cropped : entry->canvas;
  MngSize to = is_cropped ? entry->canvas : entry->scaled_size;
  MngProblem problem;

  if (self->has_listed_size || to.width == 0 || mng_size_fits (from, to))
    return;
  self->has_listed_size = TRUE;
  mng_problem_fill (&problem, MNG_PROBLEM_SIZE,
      "a picture of %ux%u is %s to %ux%u, the size of the %s", from.width,
      from.height, is_cropped ? "cropped" : "shrunk", to.width, to.height,
      is_cropped ? "canvas" : "recording");
  problem = place_problem (entry, &problem);
  mng_problem_list_add (self->problems, &problem, MNGPLAY_EFFECT_NONE);
}

static gboolean
give_out (MngFrameQueue *self, Entry *entry, MngProblem *problem)
{
  const MngRaster *raster = mng_renderer_share_as (
      self->renderer, &(MngFrameShape){ .size = entry->scaled_size }, problem);
  MngRect changed;

  if (!raster)
    return FALSE;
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
  const Entry *oldest = g_queue_peek_head (&self->entries);
  g_autoptr (Entry) entry = NULL;
  MngProblem first_warning;
  gboolean ok;

  /* Without our reference, the renderer can paint on the same pixels. */
  release_frame (self);
  mng_problem_list_add (
      self->problems, &oldest->warning, MNGPLAY_EFFECT_SKIPPED);
  list_size (self, oldest);
  mng_renderer_listen (self->renderer, list_damage, self);
  ok = mng_renderer_paint (self->renderer, &first_warning, problem);
  mng_renderer_listen (self->renderer, NULL, NULL);
  entry = g_queue_pop_head (&self->entries);
  if (ok && entry->position != MNG_NO_FRAME)
    mng_renderer_save_snapshot (self->renderer, entry->position, entry->sync);
  ok = ok && (!entry->is_shown || give_out (self, entry, problem));
  *frame = ok && entry->is_shown ? &self->frame : NULL;
  if (!ok) {
    *problem = place_problem (entry, problem);
    mng_frame_queue_flush (self);
  }
  return ok;
}
