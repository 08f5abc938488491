/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "stream.h"

static MngStatus
read_stream (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  const Stream *self = (Stream *) source;

  if (self->is_stopped)
    return MNG_STOPPED;
  if (self->input.feed && self->arrived < MIN (offset + size, self->bytes->len))
    return MNG_AGAIN;
  if (offset + size > self->bytes->len)
    return MNG_END;
  *data = self->bytes->data + offset;
  return MNG_OK;
}

static guint64
get_size (MngInput *input)
{
  const Stream *self = (Stream *) input;

  return self->hides_size ? 0 : self->bytes->len;
}

static MngStatus
wait_for_bytes (MngInput *input, guint64 offset, gsize size, MngKeep keep)
{
  Stream *self = (Stream *) input;

  self->arrived = MIN (offset + size, self->bytes->len);
  self->keep = keep;
  return MNG_OK;
}

static MngFeedTraits
get_traits (MngInput *input)
{
  return ((Stream *) input)->traits;
}

static MngStamp
get_stamp (MngInput *input, guint64 offset)
{
  return ((Stream *) input)->stamp;
}

static MngSequel
get_sequel (MngInput *input, guint64 end, gboolean waits)
{
  return end < ((Stream *) input)->bytes->len ? MNG_SEQUEL_BYTES
                                              : MNG_SEQUEL_NONE;
}

static MngStatus
next_stream (MngInput *input, gboolean drains)
{
  return MNG_END;
}

Stream *
stream_new (GByteArray *bytes, const MngPlaySettings *settings)
{
  MngPlaySettings defaults = mng_play_settings_default ();
  Stream *self = g_new (Stream, 1);

  *self =
      (Stream){ .input = { .source.read = read_stream, .get_size = get_size },
        .bytes = bytes,
        .series = mng_series_new (settings ? settings : &defaults),
        .stamp = MNG_STAMP_NONE };
  self->cursor = mng_cursor_new (self->series, &self->input);
  return self;
}

Stream *
stream_new_feed (GByteArray *bytes, MngFeedTraits traits)
{
  static const MngFeed feed = { wait_for_bytes, get_traits, get_stamp,
    get_sequel, next_stream };
  Stream *self = stream_new (bytes, NULL);

  self->input.feed = &feed;
  self->traits = traits;
  return self;
}

void
stream_free (Stream *self)
{
  mng_cursor_free (self->cursor);
  mng_series_unref (self->series);
  g_byte_array_unref (self->bytes);
  g_free (self);
}

GByteArray *
stream_join (GByteArray *bytes, GByteArray *other)
{
  g_byte_array_append (bytes, other->data, other->len);
  g_byte_array_unref (other);
  return bytes;
}

GByteArray *
stream_make_film (guint n_frames)
{
  return film_new (&(Film){ .n_frames = n_frames });
}
