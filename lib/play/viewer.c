/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/viewer.h"

/* The time that a frame gets from here to the display. */
#define LEAD (80 * MNG_SECOND / 1000)
/* Leaving a loop parses the frames that are left of it. */
#define MAX_SKIPPED_FRAMES 1000000

/* The last frame that was sent to be shown. Its cues are cleared as they are
 * dealt with. */
typedef struct
{
  MngCues cues;
  guint64 frame; /* its number in the file */
  guint32 delay;
  MngPoint start, end; /* in the stream */
  MngShowing showing;
  gboolean is_on_display; /* the caller has let it get there */
  gboolean is_announced; /* the wait after it */
} Shown;

typedef enum
{
  LOOP_PLAYING,
  LOOP_TOO_LONG, /* to be left, of which the user has been warned */
  LOOP_ENDING, /* by the viewer's wish, once it has had its least rounds */
  LOOP_LEAVING, /* the rounds that are left are being skipped */
} LoopState;

/* A loop that the viewer may end. */
typedef struct
{
  guint64 serial;
  guint64 rounds; /* that were shown to their end */
  guint64 start; /* running time */
  LoopState state;
  gboolean is_announced;
} Loop;

/* What a file's evNT chunk needs. */
typedef struct
{
  gboolean is_loaded;
  MngEvents *events; /* NULL if the chunk is damaged */
  const char *last_move; /* the segment that it chose, which `events` owns */
  gboolean has_warned; /* of a missing segment */
} Pointing;

struct _MngViewer
{
  MngCursor *cursor;
  MngActions *actions;
  gboolean is_away;
  gboolean can_seek;
  gboolean has_pointer; /* it is over the picture */
  Shown shown;
  Loop loop;
  Pointing pointing;
  char *warning;
};

static const MngVerdict play = { .kind = MNG_VERDICT_PLAY };

MngViewer *
mng_viewer_new (MngCursor *cursor, MngActions *actions)
{
  MngViewer *self = g_new0 (MngViewer, 1);

  self->cursor = cursor;
  self->actions = actions;
  return self;
}

void
mng_viewer_free (MngViewer *self)
{
  mng_viewer_note_file (self);
  g_free (self->warning);
  g_free (self);
}

void
mng_viewer_answer (MngViewer *self, gboolean is_watching)
{
  self->is_away = !is_watching;
  self->can_seek = is_watching && mng_cursor_can_seek (self->cursor);
  self->shown.is_on_display = TRUE;
}

void
mng_viewer_note_file (MngViewer *self)
{
  g_clear_pointer (&self->pointing.events, mng_events_free);
  self->pointing = (Pointing){ 0 };
  self->shown = (Shown){ 0 };
  self->loop = (Loop){ 0 };
}

void
mng_viewer_note_seek (MngViewer *self)
{
  self->shown = (Shown){ 0 };
  self->loop = (Loop){ 0 };
  mng_actions_forget (self->actions);
}

void
mng_viewer_note_shown (
    MngViewer *self, const MngTimedFrame *timed, const MngShowing *showing)
{
  const MngCues *cues = &timed->frame->cues;

  if (timed->duration == MNG_TIME_NONE)
    return;
  self->shown = (Shown){ .cues = *cues,
    .frame = timed->frame->position.frame,
    .delay = timed->frame->delay,
    .start = { timed->time, timed->number },
    .end = mng_timed_frame_get_end (timed),
    .showing = *showing };
  if (cues->round.serial != self->loop.serial)
    self->loop =
        (Loop){ .serial = cues->round.serial, .start = showing->start };
}

gboolean
mng_viewer_has_cues (const MngViewer *self)
{
  const MngCues *cues = &self->shown.cues;

  return !self->is_away &&
      (cues->wait.condition >= MNG_CONDITION_USER || cues->round.serial != 0 ||
          cues->segment != 0);
}

static const MngFile *
get_file (const MngViewer *self)
{
  return mng_cursor_get_file (self->cursor);
}

static gboolean
is_before (guint64 now, guint64 time)
{
  return now == MNG_TIME_NONE || now < time;
}

/* When a frame has to be sent that is to be shown at @time. */
static guint64
ahead_of (guint64 time)
{
  return time == MNG_TIME_NONE ? time : time - MIN (time, LEAD);
}

static MngVerdict
wait_until (const MngViewer *self, guint64 running_time)
{
  return (MngVerdict){ .kind = MNG_VERDICT_WAIT,
    .time = self->shown.start.time,
    .running_time = running_time };
}

static MngVerdict
announce (const MngViewer *self, const char *reason, MngCondition condition,
    const MngSignals *signals, guint64 timeout)
{
  return (MngVerdict){ .kind = MNG_VERDICT_ANNOUNCE,
    .time = self->shown.start.time,
    .wait = {
        reason, condition == MNG_CONDITION_SIGNAL ? signals : NULL, timeout } };
}

/* Takes @text. */
static MngVerdict
warn (MngViewer *self, char *text)
{
  g_free (self->warning);
  self->warning = text;
  return (MngVerdict){ .kind = MNG_VERDICT_WARN, .text = text };
}

/* A jump at once is a seek. One at a time goes on with the same loop. */
static MngVerdict
jump (MngViewer *self, guint64 number, guint64 running_time)
{
  if (running_time == MNG_TIME_NONE)
    mng_viewer_note_seek (self);
  self->shown = (Shown){ 0 };
  return (MngVerdict){
    .kind = MNG_VERDICT_JUMP, .number = number, .running_time = running_time
  };
}

/* Frames */

/* How long @ticks take at the speed of the play. */
static guint64
get_span (const MngViewer *self, guint32 ticks)
{
  MngSchedule schedule;

  mng_index_get_schedule (get_file (self)->index, &schedule);
  return (guint64) MIN ((gdouble) mng_rate_time (schedule.rate, ticks) /
          self->shown.showing.speed,
      (gdouble) G_MAXINT64 / 2);
}

/* When the viewer may first end the frame. It is counted back from the frame's
 * end, since a seek may have cut off its start. */
static guint64
get_earliest_end (const MngViewer *self)
{
  const Shown *shown = &self->shown;
  guint32 least = shown->cues.wait.delay;
  guint64 length = shown->showing.end - shown->showing.start;

  if (least == 0)
    return shown->showing.start;
  return shown->showing.end -
      MIN (length, get_span (self, shown->delay - MIN (least, shown->delay)));
}

static MngVerdict
wait_at_frame (MngViewer *self, const MngTimedFrame *next, guint64 now)
{
  Shown *shown = &self->shown;
  MngWait *wait = &shown->cues.wait;
  guint64 earliest = get_earliest_end (self);
  guint64 timeout = wait->timeout < MNG_INFINITY
      ? get_span (self, wait->timeout)
      : MNG_TIME_NONE;
  guint64 latest = timeout == MNG_TIME_NONE ? timeout : earliest + timeout;

  if (is_before (now, ahead_of (earliest)))
    return wait_until (self, ahead_of (earliest));
  if (!mng_actions_take (self->actions, wait->condition, &wait->signals,
          shown->showing.start) &&
      now < ahead_of (latest)) {
    if (shown->is_announced)
      return wait_until (self, ahead_of (latest));
    if (now < earliest)
      return wait_until (self, MIN (earliest, ahead_of (latest)));
    shown->is_announced = TRUE;
    return announce (self, "frame", wait->condition, &wait->signals, timeout);
  }
  wait->condition = MNG_CONDITION_DETERMINISTIC;
  shown->is_announced = FALSE;
  shown->showing.end = CLAMP (now + LEAD, earliest, latest);
  return (MngVerdict){ .kind = MNG_VERDICT_RESUME,
    .time = next ? next->time : shown->end.time,
    .running_time = shown->showing.end };
}

/* Loops */

/* Skips the rounds that are left, and then jumps to the frame after them. */
static MngVerdict
leave_loop (MngViewer *self, const MngTimedFrame *next, gboolean in_loop)
{
  Shown *shown = &self->shown;

  self->loop.state = LOOP_LEAVING;
  if (in_loop) {
    shown->frame = next->frame->position.frame;
    return (MngVerdict){ .kind = MNG_VERDICT_SKIP };
  }
  if (next && next->number != shown->end.number)
    return jump (self, next->number, MNG_TIME_NONE);
  self->loop = (Loop){ 0 };
  shown->cues.round.serial = 0;
  return play;
}

static gboolean
is_too_long_to_leave (const Shown *shown)
{
  const MngRound *round = &shown->cues.round;
  guint64 length =
      (shown->frame - round->first_frame + 1) / (round->number + 1);

  return round->loop.count < MNG_INFINITY &&
      MIN (round->loop.count, round->loop.max) - round->number >
      MAX_SKIPPED_FRAMES / MAX (length, 1);
}

static MngVerdict
end_round (
    MngViewer *self, const MngTimedFrame *next, gboolean in_loop, guint64 now)
{
  Loop *played = &self->loop;
  Shown *shown = &self->shown;
  MngRound *round = &shown->cues.round;
  const MngLoop *loop = &round->loop;
  guint64 rounds = MAX (played->rounds, round->number) + 1;
  /* A range of frames or of time ends where it says. */
  gboolean is_endless = loop->count >= MNG_INFINITY &&
      mng_index_settings (get_file (self)->index)->fragment.kind <=
          MNG_FRAGMENT_NAME;

  if (is_before (now, ahead_of (shown->showing.end)))
    return wait_until (self, ahead_of (shown->showing.end));
  if (played->state < LOOP_ENDING &&
      mng_actions_take (
          self->actions, loop->condition, &loop->signals, played->start)) {
    if (!is_too_long_to_leave (shown)) {
      played->state = LOOP_ENDING;
    } else if (played->state == LOOP_PLAYING) {
      played->state = LOOP_TOO_LONG;
      return warn (self,
          g_strdup_printf ("A loop of %u rounds is too long to be left early.",
              loop->count));
    }
  }
  if ((played->state == LOOP_ENDING && rounds >= loop->min) ||
      (loop->max < MNG_INFINITY && rounds >= loop->max) ||
      (!in_loop && !is_endless))
    return in_loop && now < shown->showing.end
        ? wait_until (self, shown->showing.end)
        : leave_loop (self, next, in_loop);
  if (!played->is_announced) {
    played->is_announced = TRUE;
    return announce (
        self, "loop", loop->condition, &loop->signals, MNG_TIME_NONE);
  }
  played->rounds = rounds;
  /* The timeline has only so many rounds of an endless loop. */
  if (!in_loop)
    return jump (self,
        shown->start.number -
            MIN (shown->start.number, shown->frame - round->first_frame),
        shown->showing.end);
  round->serial = 0;
  return play;
}

/* The pointer */

/* Displays do not tell when the pointer leaves their window, so the outermost
 * pixels count as outside. */
static gboolean
is_inside (const MngPointerEvent *event, MngSize size)
{
  return event->x > 0 && event->y > 0 && (guint32) event->x + 1 < size.width &&
      (guint32) event->y + 1 < size.height;
}

/* The segment that the latest pointer event asks for, or NULL. */
static const char *
follow_pointer (MngViewer *self)
{
  Pointing *pointing = &self->pointing;
  const char *wanted = NULL, *name;
  MngPointerEvent event;

  while (mng_actions_take_pointer (self->actions, &event)) {
    gboolean inside = is_inside (&event, self->shown.showing.size);

    if (inside != self->has_pointer) {
      self->has_pointer = inside;
      pointing->last_move = NULL;
      if ((name = mng_events_match (pointing->events,
               inside ? MNG_EVENT_ENTER : MNG_EVENT_LEAVE, event.x, event.y)))
        wanted = name;
    }
    if (!inside ||
        !(name = mng_events_match (
              pointing->events, event.type, event.x, event.y)))
      continue;
    /* Moving on within an area does not play its segment again. */
    if (event.type != MNG_EVENT_MOVE || name != pointing->last_move)
      wanted = name;
    if (event.type == MNG_EVENT_MOVE)
      pointing->last_move = name;
  }
  return wanted;
}

/* The scan finds the names of all segments. */
static MngVerdict
load_events (MngViewer *self, guint64 offset)
{
  MngFileSource source = *mng_cursor_get_source (self->cursor);
  Pointing *pointing = &self->pointing;
  gboolean lacks_mask = FALSE;

  source.keep = mng_keep_nothing;
  pointing->events = mng_events_load (&source.source, offset, &lacks_mask);
  mng_index_scan (get_file (self)->index, &source.source);
  pointing->is_loaded = !source.source.interrupted ||
      !g_atomic_int_get (source.source.interrupted);
  if (!pointing->is_loaded)
    g_clear_pointer (&pointing->events, mng_events_free);
  else if (lacks_mask)
    return warn (self,
        g_strdup ("A mask of the evNT chunk is no stored grey or indexed "
                  "image. Its events are ignored."));
  else if (!pointing->events)
    return warn (self,
        g_strdup (
            "The evNT chunk is damaged. All segments are played in turn."));
  return (MngVerdict){ .kind = MNG_VERDICT_AGAIN };
}

static MngVerdict
wait_for_pointer (MngViewer *self, guint64 now)
{
  const MngFile *file = get_file (self);
  Shown *shown = &self->shown;
  MngSchedule schedule;
  MngPosition position;
  const char *name;

  if (is_before (now, shown->showing.end))
    return wait_until (self, shown->showing.end);
  if ((name = follow_pointer (self))) {
    mng_index_get_schedule (file->index, &schedule);
    if (mng_metadata_find_segment (
            mng_index_metadata (file->index), name, &position) &&
        position.frame < schedule.end.frame)
      return jump (
          self, file->start.point.number + position.frame, MNG_TIME_NONE);
    if (!self->pointing.has_warned) {
      self->pointing.has_warned = TRUE;
      return warn (self,
          g_strdup_printf ("The evNT chunk names a segment \"%s\", which is "
                           "missing or has no frame.",
              name));
    }
  }
  if (shown->is_announced)
    return wait_until (self, MNG_TIME_NONE);
  shown->is_announced = TRUE;
  return announce (self, "pointer", MNG_CONDITION_USER, NULL, MNG_TIME_NONE);
}

MngVerdict
mng_viewer_consult (MngViewer *self, const MngTimedFrame *next, guint64 now)
{
  const MngCues *cues = &self->shown.cues, *next_cues;
  gboolean in_loop, ends_round, ends_segment;
  MngVerdict verdict;
  MngSummary summary;

  if (!mng_viewer_has_cues (self))
    return play;
  /* Without them, the file or the pass has ended. */
  next_cues = next && next->frame->position.frame == self->shown.frame + 1
      ? &next->frame->cues
      : NULL;
  in_loop = next_cues && next_cues->round.serial == cues->round.serial;
  if (self->loop.state == LOOP_LEAVING &&
      (verdict = leave_loop (self, next, in_loop)).kind != MNG_VERDICT_PLAY)
    return verdict;

  mng_index_get_summary (get_file (self)->index, &summary);
  ends_round = cues->round.serial != 0 &&
      !(summary.endless && cues->round.loop.count >= MNG_INFINITY) &&
      (!in_loop || next_cues->round.number != cues->round.number);
  ends_segment = summary.events_offset != 0 && cues->segment != 0 &&
      (!next_cues || next_cues->segment != cues->segment) &&
      !mng_file_has_fragment (get_file (self));
  if (cues->wait.condition < MNG_CONDITION_USER && !ends_round && !ends_segment)
    return play;
  if (!self->shown.is_on_display)
    return (MngVerdict){ .kind = MNG_VERDICT_ASK };

  if (cues->wait.condition >= MNG_CONDITION_USER)
    return wait_at_frame (self, next, now);
  if (!self->can_seek)
    return play;
  if (ends_round &&
      (verdict = end_round (self, next, in_loop, now)).kind != MNG_VERDICT_PLAY)
    return verdict;
  if (ends_segment && !self->pointing.is_loaded)
    return load_events (self, summary.events_offset);
  return ends_segment && self->pointing.events ? wait_for_pointer (self, now)
                                               : play;
}
