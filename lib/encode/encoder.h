/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns pictures into the chunks of MNG frames, as mngdemux would give them:
 * with no signature and no MEND, and with no loops. One thread makes all the
 * calls. After a failure the encoder can only be freed. */
#pragma once

#include "encode/import.h"

#define MNG_ENCODE_NO_TIME G_MAXUINT64

typedef struct _MngEncoder MngEncoder;

/* A frame lasts until the next one starts, so only the last needs a duration.
 */
typedef struct
{
  MngRawPicture picture;
  guint64 id;
  guint64 start, duration; /* in nanoseconds, or MNG_ENCODE_NO_TIME */
  gboolean wants_sync;
} MngRawFrame;

typedef struct
{
  GBytes *chunks; /* the caller's; NULL if there is no packet */
  guint64 id; /* of the frame that it shows */
  /* In VLC a long frame is several packets. The offset is from its start. */
  guint64 offset;
  guint64 duration; /* MNG_ENCODE_NO_TIME for a still */
  gboolean is_last; /* of that frame */
  gboolean is_sync;
} MngPacket;

MngEncoder *mng_encoder_new (const MngEncodeSettings *settings);
void mng_encoder_free (MngEncoder *encoder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngEncoder, mng_encoder_free)

/* Copies the picture. If it equals the one before, that frame may last longer
 * instead: then @is_merged is set, and no packet will have this id. */
gboolean mng_encoder_push (MngEncoder *encoder, const MngRawFrame *frame,
    gboolean *is_merged, MngProblem *problem);
/* Makes all frames so far due. More may follow unless this @is_end. */
gboolean mng_encoder_drain (
    MngEncoder *encoder, gboolean is_end, MngProblem *problem);
/* Waits for the next packet if one is due. After each of the calls above, call
 * this until it gives none, which bounds the memory. */
gboolean mng_encoder_pull (
    MngEncoder *encoder, MngPacket *packet, MngProblem *problem);

/* Whether a frame has had to move by more than a millisecond: to a tick, or
 * behind one that came before it with a later time. */
gboolean mng_encoder_has_moved_frames (const MngEncoder *encoder);
