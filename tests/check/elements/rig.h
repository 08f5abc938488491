/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A pipeline from a file to a sink that notes all that arrives. */
#pragma once

#include <gst/check/gstcheck.h>

#include "feed.h"
#include "film.h"
#include "shot.h"

#define MS(n) ((gint64) (n) *GST_MSECOND)
#define RIG_DECODE "mngdemux ! mngdec"

typedef struct _Rig Rig;

struct _Rig
{
  Feed feed;
  GstElement *pipeline;
  GstElement *head; /* what the source is linked to */
  GstPad *pad; /* of the sink */

  gboolean drops_buffers; /* shots are left without theirs */
  void (*on_shot) (Rig *rig); /* in the streaming thread */
  gconstpointer data;

  /* To be read while nothing flows. A flush empties the first. */
  GArray *shots;
  GPtrArray *events, *messages;
  GstSegment segment;
  GMutex lock; /* for the events, since a flush comes from another thread */
};

/* Takes @file. @chain is a launch line for what lies between source and sink.
 */
Rig *rig_new (GByteArray *file, FeedKind kind, const gchar *chain, ...)
    G_GNUC_PRINTF (3, 4);
/* With a playbin of some kind. */
Rig *rig_new_player (GByteArray *file, FeedKind kind, const gchar *factory);
/* Goes to READY, and takes another file. */
void rig_reload (Rig *rig, GByteArray *file);
void rig_free (Rig *rig);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)

/* The element of that factory, which the pipeline owns. */
GstElement *rig_get (Rig *rig, const gchar *factory);

/* Goes to PAUSED, or stays there, and waits for the preroll. */
void rig_pause (Rig *rig);
/* Waits for a message of one of the @types, or an error, and gives it. */
GstMessage *rig_wait_for (Rig *rig, GstMessageType types);
/* The same after going to PLAYING. */
GstMessage *rig_play_until (Rig *rig, GstMessageType types);
/* Plays to the end, which must come with no warning. */
void rig_play (Rig *rig);
/* Sets a playing pipeline to PLAYING again, and calls @act in the midst of
 * that, after the sink has had its turn. The change then stands still for
 * @stay, in which the other threads may do harm; a right result does not depend
 * on it. */
void rig_act_amid_state_change (
    Rig *rig, void (*act) (Rig *rig), GstClockTime stay);
/* Flushing, in time, at normal rate. */
void rig_seek (Rig *rig, GstSeekFlags flags, gint64 start, gint64 stop);

guint rig_count_messages (Rig *rig, GstMessageType type);
/* NULL if there was none. */
GstEvent *rig_last_event (Rig *rig, GstEventType type);

const Shot *rig_shot (const Rig *rig, guint n);

/* The shots of a film, as "0@0+100 1@100+500": number, timestamp and duration,
 * in milliseconds. */
void rig_expect (const Rig *rig, const gchar *shots);
/* The same with running times. */
void rig_expect_running (const Rig *rig, const gchar *shots);
/* Times and bytes are equal. */
void rig_expect_same (const Rig *rig, const Rig *other);

/* Gives a suite the test case to which all its tests are added. */
TCase *rig_add_case (Suite *suite);
