/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/request.h"

MngRequest
mng_request_from_time (gint64 start)
{
  return (MngRequest){ .start = { MNG_BOUND_SET, start, MNG_NO_FRAME },
    .stop = { MNG_BOUND_SET, -1, MNG_NO_FRAME } };
}

gboolean
mng_request_convert (
    MngSeries *series, MngInput *input, gboolean in_frames, gint64 *value)
{
  MngSeekTarget target = { .by_frame = in_frames, .value = (guint64) *value };
  MngPoint point;

  if (*value == -1)
    return TRUE;
  if (*value < 0 || !mng_series_find (series, input, &target, &point))
    return FALSE;
  *value = mng_point_get (point, !in_frames);
  return *value >= 0;
}

typedef struct
{
  MngSeries *series;
  MngInput *input;
  gboolean in_frames;
} Stream;

static gboolean
make_absolute (const Stream *stream, MngBound *bound)
{
  gint64 end;

  bound->number = MNG_NO_FRAME;
  if (bound->type != MNG_BOUND_FROM_END)
    return bound->type == MNG_BOUND_KEEP || bound->value >= -1;
  end = mng_point_get (
      mng_series_measure (stream->series, stream->input), stream->in_frames);
  if (end < 0)
    return FALSE;
  bound->type = MNG_BOUND_SET;
  bound->value = MAX (end + MIN (bound->value, 0), 0);
  return TRUE;
}

static gboolean
make_time (const Stream *stream, MngBound *bound)
{
  return bound->type == MNG_BOUND_KEEP || !stream->in_frames ||
      mng_request_convert (stream->series, stream->input, TRUE, &bound->value);
}

/* Reverse play starts at the stop, so an endless play needs one. */
static gboolean
resolve_reverse (MngRequest *self, const Stream *stream)
{
  self->stop_is_guess =
      self->stop.type != MNG_BOUND_KEEP && self->stop.value == -1;
  if (!make_time (stream, &self->start))
    return FALSE;
  if (!self->stop_is_guess)
    return make_time (stream, &self->stop);
  self->stop.value =
      mng_point_get (mng_series_measure (stream->series, stream->input), FALSE);
  return self->stop.value >= 0;
}

/* The play finds the frames' times, since that may need bytes that have yet to
 * come. */
static gboolean
resolve_frames (MngRequest *self, const Stream *stream)
{
  if (self->stop.type != MNG_BOUND_KEEP) {
    self->stop.number = (guint64) self->stop.value;
    if (!make_time (stream, &self->stop))
      self->stop.value = -1;
  }
  if (self->start.type == MNG_BOUND_KEEP)
    return TRUE;
  self->start.number = (guint64) MAX (self->start.value, 0);
  self->start.value = 0;
  return self->start.number <= self->stop.number;
}

gboolean
mng_request_resolve (
    MngRequest *self, gboolean in_frames, MngSeries *series, MngInput *input)
{
  Stream stream = { series, input, in_frames };

  /* A stop at the very end needs no length. */
  if (self->stop.type == MNG_BOUND_FROM_END && self->stop.value >= -1)
    self->stop = (MngBound){ MNG_BOUND_SET, -1, MNG_NO_FRAME };
  if (!make_absolute (&stream, &self->start) ||
      !make_absolute (&stream, &self->stop))
    return FALSE;
  if (self->reverse)
    return resolve_reverse (self, &stream);
  return !in_frames || resolve_frames (self, &stream);
}

const MngBound *
mng_request_get_first_bound (const MngRequest *self)
{
  return self->reverse ? &self->stop : &self->start;
}

gboolean
mng_request_apply (
    const MngRequest *self, guint64 position, guint64 *start, guint64 *stop)
{
  if (self->stop.type != MNG_BOUND_KEEP)
    *stop = (guint64) self->stop.value;
  else if (self->reverse)
    *stop = position;
  if (self->start.type != MNG_BOUND_KEEP)
    *start = (guint64) MAX (self->start.value, 0);
  else
    *start = MIN (self->reverse ? *start : position, *stop);
  if (self->stop_is_guess)
    *stop = MAX (*start, *stop);
  return *start <= *stop;
}
