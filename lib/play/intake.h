/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes a stream that a source pushes look like a file: decides what to hold,
 * when the source may go on, and when it has to seek. The owner does the
 * locking and the waiting, and talks to the source. */
#pragma once

#include "play/backlog.h"
#include "play/input.h"

/* What the source is doing. */
typedef enum
{
  MNG_INTAKE_STREAMING, /* its next piece follows those that are held */
  MNG_INTAKE_SEEKING, /* it has been asked to seek, and has not answered */
  MNG_INTAKE_STALLED, /* it was told to stop, and only a seek starts it again */
  MNG_INTAKE_DRAINING, /* the rest is not wanted; we wait for its end */
  MNG_INTAKE_ENDED,
  MNG_INTAKE_NEXT_STREAM, /* it has ended, and waits to start another stream */
} MngIntakeState;

/* What the reader has to do to get its bytes. */
typedef enum
{
  MNG_INTAKE_READ, /* they are there, or the stream has ended before them */
  MNG_INTAKE_ASK, /* call mng_intake_set_traits() */
  MNG_INTAKE_SEEK, /* send the source to `seek_offset` */
  MNG_INTAKE_WAIT, /* for the source; then call mng_intake_end_wait() */
  MNG_INTAKE_FAIL,
} MngIntakeMove;

/* The fields are for reading. */
typedef struct
{
  MngBacklog held;
  MngIntakeState state;
  guint64 seek_offset;
  gboolean has_traits;
  MngFeedTraits traits;
  guint64 wanted; /* the reader waits for the bytes before this offset; or 0 */
  guint64 unrequested; /* the bytes that have come since it last waited */

  /*< private >*/
  GQueue stamps; /* of the bytes that are held, in the order of their offsets */
} MngIntake;

void mng_intake_init (MngIntake *intake);
void mng_intake_clear (MngIntake *intake);
/* For a stream that starts at offset 0. */
void mng_intake_reset (MngIntake *intake);
gboolean mng_intake_has_ended (const MngIntake *intake);

/* What the source does. */

/* Only while it is streaming. TRUE if the reader has no more to wait for. */
gboolean mng_intake_append (MngIntake *intake, GBytes *piece);
/* Before it is appended: the source has stated a @time or a @duration for
 * @piece. They count if a file begins with it. A copy of @note is kept too. */
void mng_intake_stamp (MngIntake *intake, GBytes *piece, guint64 time,
    guint64 duration, gconstpointer note, gsize note_size);
/* Whether the source should wait for the reader before it sends more, and
 * whether it must. */
gboolean mng_intake_is_ahead (const MngIntake *intake);
gboolean mng_intake_is_full (const MngIntake *intake);
/* It was told to stop. */
void mng_intake_note_stall (MngIntake *intake);
void mng_intake_note_end (MngIntake *intake);
/* FALSE if that only begins the stream which is being waited for. */
gboolean mng_intake_note_new_stream (MngIntake *intake);
void mng_intake_note_seek (MngIntake *intake, gboolean has_succeeded);
void mng_intake_set_traits (MngIntake *intake, MngFeedTraits traits);

/* What the reader does. These follow MngFeed. */

/* MNG_OK if the range is held, MNG_END if it will never come, or MNG_AGAIN. */
MngStatus mng_intake_check (
    const MngIntake *intake, guint64 offset, gsize size);
/* One move towards having the range. MNG_INTAKE_FAIL sets @problem. */
MngIntakeMove mng_intake_request (MngIntake *intake, guint64 offset, gsize size,
    MngKeep keep, MngProblem *problem);
/* Lets the source send the byte at @offset, if that is its next. */
gboolean mng_intake_want_next (MngIntake *intake, guint64 offset);
void mng_intake_end_wait (MngIntake *intake);
/* Of the file that starts at @offset, with no rate. @note is NULL if it has no
 * stamp, and is valid until the intake changes. */
MngStamp mng_intake_get_stamp (
    const MngIntake *intake, guint64 offset, gconstpointer *note);
/* Of the file that ends at @end, in a stream of @size bytes, or 0. */
MngSequel mng_intake_get_sequel (
    const MngIntake *intake, guint64 end, guint64 size);
/* The rest of this stream is not wanted. */
void mng_intake_drain (MngIntake *intake);
