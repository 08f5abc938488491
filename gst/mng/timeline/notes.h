/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The tags and chapters that walks over the file have met. Thread-safe. */
#pragma once

#include "chunk/text.h"

typedef struct _MngNotes MngNotes;

typedef struct
{
  MngTextKind kind;
  char *text;
  guint64 ticks; /* where it stands */
} MngNote;

typedef void (*MngNoteFunc) (const MngNote *note, gpointer data);

MngNotes *mng_notes_new (void);
void mng_notes_free (MngNotes *notes);

/* Whether a text or SEEK chunk is worth loading. */
gboolean mng_notes_want (MngNotes *notes, const MngChunk *chunk);
/* Fails only at a limit, and then does so for every walk. */
gboolean mng_notes_add (
    MngNotes *notes, const MngChunk *chunk, guint64 ticks, MngProblem *problem);

void mng_notes_count (MngNotes *notes, guint *n_tags, guint *n_chapters);
/* In file order. @func must not call back. */
void mng_notes_foreach (MngNotes *notes, MngNoteFunc func, gpointer data);
