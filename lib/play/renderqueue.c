/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/renderqueue.h"

typedef struct
{
  GBytes *chunks;
  MngProvenance provenance;
  gboolean is_urgent;
  gpointer item;
} Entry;

struct _MngRenderQueue
{
  MngRenderer *renderer;
  GFunc drop;
  gpointer data;
  GQueue entries;
};

MngRenderQueue *
mng_render_queue_new (MngRenderer *renderer, GFunc drop, gpointer data)
{
  MngRenderQueue *self = g_new (MngRenderQueue, 1);

  *self = (MngRenderQueue){ renderer, drop, data, G_QUEUE_INIT };
  return self;
}

void
mng_render_queue_free (MngRenderQueue *self)
{
  mng_render_queue_flush (self);
  g_free (self);
}

static gpointer
pop (MngRenderQueue *self)
{
  g_autofree Entry *entry = g_queue_pop_head (&self->entries);

  g_bytes_unref (entry->chunks);
  mng_provenance_clear (&entry->provenance);
  return entry->item;
}

void
mng_render_queue_flush (MngRenderQueue *self)
{
  /* The renderer comes first, since its workers read the chunks. */
  mng_renderer_flush (self->renderer);
  while (self->entries.head)
    self->drop (pop (self), self->data);
}

void
mng_render_queue_begin_file (MngRenderQueue *self)
{
  mng_render_queue_flush (self);
  mng_renderer_clear_snapshots (self->renderer);
}

static const Entry *
get_entry (const GList *link)
{
  return link->data;
}

gpointer
mng_render_queue_peek (const MngRenderQueue *self)
{
  return self->entries.head ? get_entry (self->entries.head)->item : NULL;
}

gboolean
mng_render_queue_is_due (const MngRenderQueue *self)
{
  return self->entries.tail &&
      (get_entry (self->entries.tail)->is_urgent ||
          mng_renderer_is_due (self->renderer));
}

void
mng_render_queue_push (MngRenderQueue *self, GBytes *chunks,
    MngProvenance provenance, gboolean is_urgent, gpointer item)
{
  Entry *entry = g_new (Entry, 1);

  *entry = (Entry){ chunks, provenance, is_urgent, item };
  g_queue_push_tail (&self->entries, entry);
  mng_renderer_queue (self->renderer, g_bytes_get_data (chunks, NULL),
      g_bytes_get_size (chunks));
}

guint64
mng_render_queue_get_offset (const MngRenderQueue *self, guint64 position)
{
  return mng_provenance_get_offset (
      &get_entry (self->entries.head)->provenance, position);
}

gboolean
mng_render_queue_paint (
    MngRenderQueue *self, MngProblem *warning, MngProblem *problem)
{
  const MngProvenance *provenance = &get_entry (self->entries.head)->provenance;
  gboolean ok = mng_renderer_paint (self->renderer, warning, problem);

  if (warning->kind != MNG_PROBLEM_NONE)
    warning->offset = mng_provenance_get_offset (provenance, warning->offset);
  if (!ok)
    problem->offset = mng_provenance_get_offset (provenance, problem->offset);
  else if (provenance->frame != MNG_NO_FRAME)
    mng_renderer_save_snapshot (
        self->renderer, provenance->frame, provenance->sync);
  pop (self);
  return ok;
}
