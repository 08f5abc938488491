/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/notes.h"

#include "base/limit.h"
#include "base/lock.h"

struct _MngNotes
{
  GMutex lock; /* for all below */
  GArray *notes; /* MngNote */
  guint n_tags, n_chapters;
  /* Every walk goes on from where another has been, so all before this offset
   * is known. */
  guint64 frontier;
  guint64 text_bytes;
};

static void
clear_note (gpointer note)
{
  g_free (((MngNote *) note)->text);
}

MngNotes *
mng_notes_new (void)
{
  MngNotes *notes = g_new0 (MngNotes, 1);

  g_mutex_init (&notes->lock);
  notes->notes = g_array_new (FALSE, FALSE, sizeof (MngNote));
  g_array_set_clear_func (notes->notes, clear_note);
  return notes;
}

void
mng_notes_free (MngNotes *notes)
{
  g_array_unref (notes->notes);
  g_mutex_clear (&notes->lock);
  g_free (notes);
}

static gboolean
wants (const MngNotes *notes, const MngChunk *chunk)
{
  if (chunk->offset < notes->frontier || chunk->length == 0)
    return FALSE;
  if (chunk->type == MNG_SEEK)
    return notes->n_chapters < mng_limit (MNG_LIMIT_CHAPTERS);
  return notes->n_tags < mng_limit (MNG_LIMIT_TAGS) &&
      MAX (notes->text_bytes, chunk->length) < mng_limit (MNG_LIMIT_TEXT);
}

gboolean
mng_notes_want (MngNotes *notes, const MngChunk *chunk)
{
  MNG_HOLD (&notes->lock);

  return wants (notes, chunk);
}

gboolean
mng_notes_add (
    MngNotes *notes, const MngChunk *chunk, guint64 ticks, MngProblem *problem)
{
  MNG_HOLD (&notes->lock);
  MngProblem failure = { 0 };
  MngNote note = { .ticks = ticks };
  guint64 spent = 0;

  if (!wants (notes, chunk))
    return TRUE;
  note.text = mng_text_parse (chunk, &note.kind, &spent, &failure);
  if (failure.kind != MNG_PROBLEM_NONE) {
    *problem = failure;
    return FALSE;
  }
  notes->frontier = chunk->offset + 1;
  notes->text_bytes += spent;
  if (!note.text)
    return TRUE;
  g_array_append_val (notes->notes, note);
  if (note.kind == MNG_TEXT_CHAPTER)
    notes->n_chapters++;
  else
    notes->n_tags++;
  return TRUE;
}

void
mng_notes_count (MngNotes *notes, guint *n_tags, guint *n_chapters)
{
  MNG_HOLD (&notes->lock);

  *n_tags = notes->n_tags;
  *n_chapters = notes->n_chapters;
}

void
mng_notes_foreach (MngNotes *notes, MngNoteFunc func, gpointer data)
{
  MNG_HOLD (&notes->lock);

  for (guint i = 0; i < notes->notes->len; i++)
    func (&g_array_index (notes->notes, MngNote, i), data);
}
