/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/intake.h"

#include "base/limit.h"

/* This much is kept behind the read position, and a gap this small ahead of it
 * is read through rather than skipped with a seek. */
#define NEAR_BYTES (2 << 20)
/* The most data kept for later use when the source could deliver it again. */
#define MAX_SPARE_BYTES (16 << 20)

typedef struct
{
  guint64 offset;
  MngStamp stamp;
  gpointer note;
} Stamped;

static void
free_stamped (gpointer data)
{
  g_free (((Stamped *) data)->note);
  g_free (data);
}

void
mng_intake_init (MngIntake *self)
{
  *self = (MngIntake){ 0 };
  mng_backlog_init (&self->held);
}

void
mng_intake_clear (MngIntake *self)
{
  mng_backlog_clear (&self->held);
  g_queue_clear_full (&self->stamps, free_stamped);
}

static void
restart_at (MngIntake *self, guint64 offset)
{
  mng_backlog_restart (&self->held, offset);
  g_queue_clear_full (&self->stamps, free_stamped);
  self->unrequested = 0;
  self->state = MNG_INTAKE_STREAMING;
}

void
mng_intake_reset (MngIntake *self)
{
  restart_at (self, 0);
  self->has_traits = self->traits.can_seek = FALSE;
  self->wanted = 0;
}

gboolean
mng_intake_has_ended (const MngIntake *self)
{
  return self->state == MNG_INTAKE_ENDED ||
      self->state == MNG_INTAKE_NEXT_STREAM;
}

gboolean
mng_intake_append (MngIntake *self, GBytes *piece)
{
  self->unrequested = self->wanted > self->held.end
      ? 0
      : self->unrequested + g_bytes_get_size (piece);
  mng_backlog_append (&self->held, piece);
  if (self->wanted <= self->held.end)
    self->wanted = 0;
  return self->wanted == 0;
}

static gboolean
begins_file (GBytes *piece)
{
  MngMemorySource memory;
  MngSignature signature;
  MngProblem ignored;

  mng_memory_source_init (
      &memory, g_bytes_get_data (piece, NULL), g_bytes_get_size (piece));
  return mng_source_read_signature (&memory.source, &signature, &ignored) ==
      MNG_OK;
}

void
mng_intake_stamp (MngIntake *self, GBytes *piece, guint64 time,
    guint64 duration, gconstpointer note, gsize note_size)
{
  Stamped *stamped;

  while ((stamped = g_queue_peek_head (&self->stamps)) &&
      stamped->offset < self->held.start)
    free_stamped (g_queue_pop_head (&self->stamps));
  if ((time == MNG_TIME_NONE && duration == MNG_TIME_NONE) ||
      !begins_file (piece))
    return;
  stamped = g_new (Stamped, 1);
  *stamped = (Stamped){ self->held.end, { time, duration, { 0, 1 } },
    g_memdup2 (note, note_size) };
  g_queue_push_tail (&self->stamps, stamped);
}

gboolean
mng_intake_is_ahead (const MngIntake *self)
{
  return self->wanted == 0 && self->state != MNG_INTAKE_DRAINING;
}

gboolean
mng_intake_is_full (const MngIntake *self)
{
  return self->unrequested > MAX_SPARE_BYTES;
}

void
mng_intake_note_stall (MngIntake *self)
{
  if (self->state == MNG_INTAKE_STREAMING)
    self->state = MNG_INTAKE_STALLED;
}

void
mng_intake_note_end (MngIntake *self)
{
  if (self->state == MNG_INTAKE_STREAMING || self->state == MNG_INTAKE_DRAINING)
    self->state = MNG_INTAKE_ENDED;
}

static void
forbid_seeks (MngIntake *self)
{
  self->has_traits = TRUE;
  self->traits.can_seek = FALSE;
}

gboolean
mng_intake_note_new_stream (MngIntake *self)
{
  if (self->state == MNG_INTAKE_STREAMING && self->held.end == 0)
    return FALSE;
  if (self->state != MNG_INTAKE_ENDED) {
    self->state = MNG_INTAKE_NEXT_STREAM;
    /* A seek would now reach the wrong stream. */
    forbid_seeks (self);
  }
  return TRUE;
}

void
mng_intake_note_seek (MngIntake *self, gboolean has_succeeded)
{
  if (!has_succeeded) {
    self->state = MNG_INTAKE_STALLED;
    forbid_seeks (self);
  } else if (self->state == MNG_INTAKE_SEEKING) {
    restart_at (self, self->seek_offset);
  }
}

void
mng_intake_set_traits (MngIntake *self, MngFeedTraits traits)
{
  /* Seeks may have been forbidden while the source was being asked. */
  if (self->has_traits)
    traits.can_seek = self->traits.can_seek;
  self->has_traits = TRUE;
  self->traits = traits;
}

MngStatus
mng_intake_check (const MngIntake *self, guint64 offset, gsize size)
{
  if (offset + size > self->held.end)
    return mng_intake_has_ended (self) ? MNG_END : MNG_AGAIN;
  return self->state == MNG_INTAKE_SEEKING || offset < self->held.start
      ? MNG_AGAIN
      : MNG_OK;
}

/* Drops old data. It keeps all that may be needed later if that fits, and
 * otherwise all that is needed now. */
static void
trim (MngIntake *self, MngKeep keep)
{
  MngBacklog *held = &self->held;
  guint64 most = self->traits.can_seek ? MAX_SPARE_BYTES
                                       : mng_limit (MNG_LIMIT_HELD_INPUT);
  guint64 first =
      keep.later < held->start || held->end - MIN (keep.later, held->end) > most
      ? keep.now
      : keep.later;
  /* What came over a network is dear to fetch again. */
  guint64 margin = self->traits.is_slow ? MAX_SPARE_BYTES : NEAR_BYTES;

  mng_backlog_drop_before (held, first - MIN (first, margin));
}

static gboolean
needs_seek (const MngIntake *self, guint64 offset)
{
  return self->state != MNG_INTAKE_SEEKING &&
      (offset < self->held.start || self->state == MNG_INTAKE_STALLED ||
          self->state == MNG_INTAKE_DRAINING ||
          (self->traits.can_seek && offset > self->held.end + NEAR_BYTES));
}

static MngIntakeMove
begin_seek (MngIntake *self, guint64 offset, MngProblem *problem)
{
  if (self->traits.can_seek) {
    self->state = MNG_INTAKE_SEEKING;
    self->seek_offset = offset;
    return MNG_INTAKE_SEEK;
  }
  if (self->state == MNG_INTAKE_STREAMING || mng_intake_has_ended (self))
    mng_limit_check (MNG_LIMIT_HELD_INPUT, G_MAXUINT64, problem);
  else
    mng_problem_fill (
        problem, MNG_PROBLEM_UNSUPPORTED, "its source has failed to seek");
  return MNG_INTAKE_FAIL;
}

MngIntakeMove
mng_intake_request (MngIntake *self, guint64 offset, gsize size, MngKeep keep,
    MngProblem *problem)
{
  const MngBacklog *held = &self->held;

  keep.now = MIN (keep.now, offset);
  keep.later = MIN (keep.later, keep.now);
  if (mng_intake_check (self, offset, size) != MNG_AGAIN)
    return MNG_INTAKE_READ;
  /* A source knows these only once it has delivered something. */
  if (!self->has_traits && held->end > 0)
    return MNG_INTAKE_ASK;
  if (needs_seek (self, keep.now))
    return begin_seek (self, keep.now, problem);
  trim (self, keep);
  if (!mng_limit_check (
          MNG_LIMIT_HELD_INPUT, held->end - MIN (keep.now, held->end), problem))
    return MNG_INTAKE_FAIL;
  /* Wait for at most NEAR_BYTES at a time, so that skipped data is trimmed in
   * between. */
  self->wanted = MIN (offset + size, held->end + NEAR_BYTES);
  return MNG_INTAKE_WAIT;
}

gboolean
mng_intake_want_next (MngIntake *self, guint64 offset)
{
  if (self->held.end != offset)
    return FALSE;
  self->wanted = offset + 1;
  return TRUE;
}

void
mng_intake_end_wait (MngIntake *self)
{
  self->wanted = 0;
}

/* The latest stamps are the ones that are asked for. */
MngStamp
mng_intake_get_stamp (
    const MngIntake *self, guint64 offset, gconstpointer *note)
{
  *note = NULL;
  for (const GList *link = self->stamps.tail; link; link = link->prev) {
    const Stamped *stamped = link->data;

    if (stamped->offset < offset)
      break;
    if (stamped->offset == offset) {
      *note = stamped->note;
      return stamped->stamp;
    }
  }
  return MNG_STAMP_NONE;
}

MngSequel
mng_intake_get_sequel (const MngIntake *self, guint64 end, guint64 size)
{
  gboolean has_reached = self->state != MNG_INTAKE_STALLED &&
      self->state != MNG_INTAKE_SEEKING && self->held.end >= end;

  if (self->held.end > end || (size > end && !mng_intake_has_ended (self)))
    return MNG_SEQUEL_BYTES;
  if (mng_intake_has_ended (self))
    return self->state == MNG_INTAKE_ENDED ? MNG_SEQUEL_NONE
                                           : MNG_SEQUEL_STREAM;
  /* To make sure would take a seek to the very end, which servers refuse. */
  return size == end && !has_reached ? MNG_SEQUEL_NONE : MNG_SEQUEL_UNKNOWN;
}

void
mng_intake_drain (MngIntake *self)
{
  if (self->state == MNG_INTAKE_STREAMING)
    self->state = MNG_INTAKE_DRAINING;
}
