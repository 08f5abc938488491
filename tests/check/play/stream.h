/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stream for the parts of the play to read, with its series and a cursor. As
 * a feed, it brings just the bytes that are waited for. */
#pragma once

#include "elements/film.h"
#include "play/cursor.h"

#define MS(n) ((guint64) (n) *1000000)

typedef struct
{
  MngInput input;
  GByteArray *bytes;
  MngSeries *series;
  MngCursor *cursor;
  gboolean is_stopped; /* reads give MNG_STOPPED */

  /* Of a feed. */
  MngFeedTraits traits;
  gboolean hides_size;
  MngStamp stamp; /* of each still */
  guint64 arrived;
  MngKeep keep; /* of the last wait */
} Stream;

/* Both take @bytes. @settings may be NULL. */
Stream *stream_new (GByteArray *bytes, const MngPlaySettings *settings);
Stream *stream_new_feed (GByteArray *bytes, MngFeedTraits traits);
void stream_free (Stream *stream);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Stream, stream_free)

/* Appends and frees @other, and returns @bytes. */
GByteArray *stream_join (GByteArray *bytes, GByteArray *other);
/* A film of that many frames, of 0.1 s each. */
GByteArray *stream_make_film (guint n_frames);
