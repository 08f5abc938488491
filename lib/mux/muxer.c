/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/muxer.h"

#include "chunk/writer.h"
#include "mux/profile.h"
#include "mux/rewriter.h"
#include "mux/room.h"
#include "mux/ticks.h"
#include "mux/wrap.h"

/* Of a frame that has no duration, and follows none that has. */
#define DEFAULT_DURATION (MNG_SECOND / 10)
/* A reader takes so many translucent pictures for a file that means to clear
 * the canvas between them; see timeline/overlap.h. */
#define N_WHOLE_PICTURES 4
/* A frame that starts further from its timestamp gets a warning. */
#define MAX_SHIFT (MNG_SECOND / 1000)

typedef enum
{
  WARNING_DAMAGE,
  WARNING_TIME,
  WARNING_ORDER,
  WARNING_REPEAT,
  WARNING_TEXT,
  N_WARNINGS
} Warning;

typedef struct
{
  MngMuxFrame frame; /* its data is chunks, and its chapter is not used */
  MngFrameFacts facts;
  MngName chapter;
} Held;

struct _MngMuxer
{
  MngMuxSettings settings;
  MngTexts *texts;
  MngScout *scout;
  MngSize image_canvas;
  /* One frame that is shown, after those that lead up to it. */
  GPtrArray *held;
  guint64 held_bytes;
  MngSize size;

  /* These exist from the first frame that is written. */
  MngMuxFile *file;
  MngSegments segments;
  MngRewriter *rewriter;
  MngTicker ticker;
  MngTerm term;
  gboolean has_term, term_is_pending;
  gboolean is_first_source;
  guint64 start; /* of the shown frame, in the terms of its timestamp */
  guint64 last_duration;
  guint32 last_delay;
  guint n_pictures; /* translucent ones in a row, from the start */
  gboolean is_broken; /* a frame has been written in part */

  GQueue blocks;
  MngProblem warnings[N_WARNINGS];
  gboolean has_warned[N_WARNINGS];
};

static void
free_held (gpointer held)
{
  g_bytes_unref (((Held *) held)->frame.data);
  g_free (held);
}

MngMuxer *
mng_muxer_new (const MngMuxSettings *settings)
{
  MngMuxer *self = g_new0 (MngMuxer, 1);

  self->settings = *settings;
  self->texts = mng_texts_new ();
  self->scout = mng_scout_new (self->texts);
  self->held = g_ptr_array_new_with_free_func (free_held);
  self->start = MNG_TIME_NONE;
  self->last_duration = DEFAULT_DURATION;
  self->is_first_source = TRUE;
  return self;
}

void
mng_muxer_free (MngMuxer *self)
{
  for (MngMuxBlock block; mng_muxer_pop_block (self, &block);)
    g_bytes_unref (block.bytes);
  g_clear_pointer (&self->rewriter, mng_rewriter_free);
  mng_segments_clear (&self->segments);
  g_clear_pointer (&self->file, mng_mux_file_free);
  g_ptr_array_unref (self->held);
  mng_scout_free (self->scout);
  mng_texts_free (self->texts);
  g_free (self);
}

void
mng_muxer_add_text (MngMuxer *self, MngTextKind kind, const char *text)
{
  mng_texts_add (self->texts, kind, text);
}

void
mng_muxer_override_texts (MngMuxer *self, MngTextKind kind)
{
  mng_texts_override (self->texts, kind);
}

gboolean
mng_muxer_pop_block (MngMuxer *self, MngMuxBlock *block)
{
  g_autofree MngMuxBlock *next = g_queue_pop_head (&self->blocks);

  if (next)
    *block = *next;
  return next != NULL;
}

gboolean
mng_muxer_pop_warning (MngMuxer *self, MngProblem *warning)
{
  for (guint i = 0; i < N_WARNINGS; i++) {
    if (self->warnings[i].kind != MNG_PROBLEM_NONE && !self->has_warned[i]) {
      *warning = self->warnings[i];
      self->has_warned[i] = TRUE;
      return TRUE;
    }
  }
  return FALSE;
}

static Held *
get_held (const MngMuxer *self, guint n)
{
  return g_ptr_array_index (self->held, n);
}

/* The one that is shown, or NULL if that has not come yet. */
static const Held *
get_shown (const MngMuxer *self)
{
  const Held *last =
      self->held->len > 0 ? get_held (self, self->held->len - 1) : NULL;

  return last && !last->frame.is_lead_in ? last : NULL;
}

/* The start of the file */

static void
choose_term (MngMuxer *self, const MngOrigin *origin)
{
  gint count = self->settings.loop_count;
  gboolean restarts_first = FALSE;

  for (guint i = 0; i < self->held->len; i++)
    restarts_first |= get_held (self, i)->frame.origin.restarts_here;
  self->term = origin->term;
  if (count != MNG_MUX_LOOP_AS_SOURCE)
    self->term = (MngTerm){ .repeats = count != 1,
      .count = count < 0 ? MNG_INFINITY : (guint32) count };
  self->term.count = MIN (self->term.count, MNG_INFINITY);
  self->has_term =
      self->term.repeats || self->term.action != MNG_TERM_SHOW_LAST;
  self->term_is_pending = self->has_term &&
      (restarts_first ||
          (origin->restarts_later && count == MNG_MUX_LOOP_AS_SOURCE));
}

static guint32
choose_rate (const MngMuxer *self, const Held *shown, guint64 duration)
{
  const guint64 durations[] = { duration, shown->frame.time_left };

  if (self->settings.ticks_per_second > 0)
    return self->settings.ticks_per_second;
  return mng_ticker_choose_rate (shown->facts.ticks_per_second,
      shown->frame.framerate, durations, G_N_ELEMENTS (durations));
}

static void
start_file (MngMuxer *self, guint64 duration, gboolean is_still)
{
  const Held *shown = get_shown (self);
  gboolean freezes = shown->frame.origin.has_frozen_objects, repeats_all;
  guint32 rate = choose_rate (self, shown, duration);

  for (guint i = 0; i < self->held->len; i++)
    freezes |= get_held (self, i)->facts.freezes;
  if (!is_still)
    choose_term (self, &shown->frame.origin);
  repeats_all = self->has_term && !self->term_is_pending;
  self->ticker.rate = (MngRate){ rate, 1 };
  self->file = mng_mux_file_new (
      &(MngMhdr){ self->size.width, self->size.height, is_still ? 0 : rate, 0 },
      repeats_all ? &self->term : NULL, self->settings.can_seek, &self->blocks);
  if (shown->frame.time_left != MNG_TIME_NONE)
    mng_mux_file_expect (
        self->file, mng_rate_ticks (self->ticker.rate, shown->frame.time_left));
  mng_segments_init (&self->segments, self->file,
      mng_rect_at (0, 0, self->size.width, self->size.height),
      self->has_term && self->term.repeats, freezes);
  self->rewriter = mng_rewriter_new (&self->segments);
  /* Directly after MHDR, such an image can be the sign of a recording, whose
   * images are scaled. Any chunk between them rules that out. */
  if (get_held (self, 0)->facts.names_software && !shown->frame.is_scaled)
    mng_write_phyg (mng_mux_file_get_chunks (self->file), &(MngAspect){ 1, 1 });
}

/* Frames */

/* @due is the timestamp of the next frame. */
static guint64
get_duration (const MngMuxer *self, const MngMuxFrame *frame, guint64 due)
{
  /* A frame stays until the next comes. */
  if (due != MNG_TIME_NONE && due > self->start)
    return due - self->start;
  /* Frames that are late keep their pace, until a gap lets them catch up. */
  if (due != MNG_TIME_NONE && due > frame->time)
    return MIN (due - frame->time, frame->duration);
  if (frame->duration != MNG_TIME_NONE)
    return frame->duration;
  return frame->framerate.num > 0 ? mng_rate_time (frame->framerate, 1)
                                  : self->last_duration;
}

/* Gives its duration. Frames stay in the order in which they come, since one
 * may build on another. */
static guint64
time_frame (MngMuxer *self, const MngMuxFrame *frame, const MngMuxFrame *next)
{
  guint64 time = frame->time, duration;

  if (self->start == MNG_TIME_NONE)
    self->start = time;
  if (time != MNG_TIME_NONE &&
      MAX (time, self->start) - MIN (time, self->start) > MAX_SHIFT)
    mng_problem_fill (&self->warnings[WARNING_ORDER], MNG_PROBLEM_UNSUPPORTED,
        "%s",
        time < self->start
            ? "some frames start late, since their timestamps are out of order"
            : "a cut starts early, since the gap before it is left out");
  duration = get_duration (
      self, frame, next && !next->is_lead_in ? next->time : MNG_TIME_NONE);
  if (!g_uint64_checked_add (&self->start, self->start, duration))
    self->start = MNG_TIME_NONE;
  return duration;
}

static MngPause
get_pause (MngMuxer *self, const Held *shown, guint64 duration)
{
  guint32 source_rate = shown->facts.ticks_per_second;
  MngPause pause = shown->facts.pause;
  guint32 delay = mng_ticker_advance (&self->ticker, duration);

  if (self->ticker.is_inexact)
    mng_problem_fill (&self->warnings[WARNING_TIME], MNG_PROBLEM_UNSUPPORTED,
        "the times of frames are rounded to 1/%u of a second",
        self->ticker.rate.num);
  if (!shown->frame.origin.is_whole || source_rate == 0)
    return (MngPause){ .delay = delay, .timeout = MNG_INFINITY };
  if (pause.delay < MNG_INFINITY)
    pause.delay = delay;
  if (pause.timeout > 0 && pause.timeout < MNG_INFINITY)
    pause.timeout = (guint32) CLAMP (
        ((guint64) pause.timeout * self->ticker.rate.num + source_rate / 2) /
            source_rate,
        1, MNG_INFINITY - 1);
  return pause;
}

/* The frames before this one leave nothing on the canvas. */
static guint
find_last_cover (const MngMuxer *self)
{
  guint n = self->held->len - 1;

  while (n > 0 && !get_held (self, n)->facts.covers)
    n--;
  return n;
}

/* All held frames become one, which a decoder has to be able to play. */
static gboolean
check_lead_in (const MngMuxer *self, MngProblem *problem)
{
  guint64 steps = 0, pixels = 0;
  guint cover = find_last_cover (self);

  for (guint i = 0; i < self->held->len; i++) {
    const MngFrameFacts *facts = &get_held (self, i)->facts;

    steps += facts->steps + 2 * facts->n_layers;
    pixels += facts->image_pixels + (i >= cover ? facts->layer_pixels : 0);
  }
  /* Decoding a pixel takes several units of work. */
  return self->held->len == 1 ||
      (self->held_bytes <= mng_limit (MNG_LIMIT_FRAME_BYTES) / 2 &&
          steps <= mng_limit (MNG_LIMIT_FRAME_STEPS) / 2 &&
          pixels <= mng_limit (MNG_LIMIT_FRAME_WORK) / 8) ||
      mng_problem_set (problem, MNG_PROBLEM_LIMIT,
          "the cut builds on too many earlier frames to carry them along; "
          "start it at a sync point, or encode it anew");
}

/* Pictures that really do add up get a background layer of no size, which
 * changes nothing but shows that the writer knew of disposal. */
static void
mark_pictures_that_add_up (MngMuxer *self, const Held *shown)
{
  MngSegments *segments = &self->segments;

  if (segments->counts.frames != self->n_pictures ||
      !(self->n_pictures == 0 ||
          (shown->facts.is_translucent_picture &&
              segments->framing.has_transparent_layer)))
    return;
  if (++self->n_pictures == N_WHOLE_PICTURES)
    mng_framing_write_background (&segments->framing, (MngRect){ 0 },
        &(MngPause){ 0 }, mng_mux_file_get_chunks (self->file));
}

/* In a long file, the demuxer may find TERM only as the play gets there. */
static void
note_late_term (MngMuxer *self, const MngOrigin *origin)
{
  if (self->has_term || !self->is_first_source || !origin->term.repeats ||
      self->settings.loop_count != MNG_MUX_LOOP_AS_SOURCE)
    return;
  if (origin->restarts_here || origin->restarts_later) {
    self->term = origin->term;
    self->term.count = MIN (self->term.count, MNG_INFINITY);
    self->has_term = self->term_is_pending = TRUE;
  } else {
    mng_problem_fill (&self->warnings[WARNING_REPEAT], MNG_PROBLEM_UNSUPPORTED,
        "the repeat count is left out, since the source states it too late; "
        "set loop-count");
  }
}

static gboolean
write_chunks (MngMuxer *self, MngPause pause, MngProblem *problem)
{
  const Held *shown = get_shown (self);
  MngAspect aspect = shown->frame.aspect;
  guint cover = find_last_cover (self);

  for (guint i = 0; i < self->held->len; i++) {
    const Held *held = get_held (self, i);
    MngFramePlan plan = { .facts = &held->facts,
      .pause = held == shown ? pause : (MngPause){ 0 },
      .is_hidden = i < cover,
      .aspect = aspect.num && aspect.den ? aspect : (MngAspect){ 1, 1 },
      .chapter = i == 0 ? shown->chapter : (MngName){ "" } };

    if (self->term_is_pending && held->frame.origin.restarts_here) {
      plan.term = &self->term;
      self->term_is_pending = FALSE;
    }
    if (!mng_rewriter_write (self->rewriter, held->frame.data, &plan, problem))
      return FALSE;
  }
  return TRUE;
}

/* @next is NULL at the end. */
static gboolean
write_frame (MngMuxer *self, const MngMuxFrame *next, MngProblem *problem)
{
  const Held *shown = get_shown (self);
  guint64 duration = time_frame (self, &shown->frame, next);
  MngCounts *counts = &self->segments.counts, total;
  guint64 ticks = self->ticker.ticks;
  gboolean is_still = !self->file && !next &&
      shown->frame.duration == MNG_TIME_NONE && shown->frame.framerate.num == 0;
  MngPause pause;

  if (self->file) {
    self->is_first_source &= !get_held (self, 0)->facts.has_header;
    note_late_term (self, &shown->frame.origin);
  } else {
    start_file (self, duration, is_still);
  }
  pause = get_pause (self, shown, duration);
  if (is_still)
    pause = (MngPause){ .delay = 1, .timeout = MNG_INFINITY };
  self->is_broken = TRUE;
  if (!mng_texts_write (self->texts, counts->frames == 0, self->file, problem))
    return FALSE;
  mark_pictures_that_add_up (self, shown);
  if (!write_chunks (self, pause, problem))
    return FALSE;
  counts->frames++;
  counts->ticks = self->ticker.ticks;
  counts->has_endless_delay |= pause.delay >= MNG_INFINITY;
  total = mng_segments_get_counts (&self->segments);
  if (!mng_mux_file_end_frame (self->file, &total, problem))
    return FALSE;
  self->is_broken = FALSE;
  self->last_duration = duration;
  self->last_delay = (guint32) (self->ticker.ticks - ticks);
  self->held_bytes = 0;
  g_ptr_array_set_size (self->held, 0);
  return TRUE;
}

static gboolean
check_size (MngMuxer *self, const Held *shown, MngProblem *problem)
{
  MngSize canvas = shown->facts.canvas;
  gboolean is_scaled = shown->frame.is_scaled && shown->frame.size.width > 0 &&
      shown->frame.size.height > 0 && shown->facts.n_layers == 1;
  MngSize size = is_scaled ? shown->frame.size : canvas;

  if (self->size.width == 0 &&
      mng_limit_check_canvas (size.width, size.height, problem))
    self->size = size;
  if (self->size.width == 0)
    return FALSE;
  return mng_size_equal (size, self->size) ||
      mng_problem_set (problem, MNG_PROBLEM_UNSUPPORTED,
          "a frame of %ux%u follows frames of %ux%u, and an MNG has one size",
          size.width, size.height, self->size.width, self->size.height);
}

static gboolean
look (MngMuxer *self, Held *held, MngProblem *problem)
{
  gsize size = g_bytes_get_size (held->frame.data);

  self->held_bytes += size + sizeof *held;
  return mng_limit_check (MNG_LIMIT_FRAME_BYTES, size, problem) &&
      mng_scout_look (self->scout, held->frame.data, held->frame.is_lead_in,
          &held->facts, problem);
}

/* From a source that cannot seek, all frames before a cut lead up to it. Those
 * before a sync point are dropped, but for the prologue. What is left begins
 * with MHDR, so the scout can look at it anew. */
static gboolean
take_shortcut (MngMuxer *self, const MngShortcut *shortcut, MngProblem *problem)
{
  guint last = self->held->len - 1, kept = 0;
  Held *held = get_held (self, last);
  guint64 kept_bytes = 0;
  g_auto (MngRoom) room = { 0 };
  const guint8 *data;
  gsize size;

  for (guint i = 0; shortcut->needs_prologue && i < last && kept == 0; i++) {
    kept_bytes += g_bytes_get_size (get_held (self, i)->frame.data);
    if (get_held (self, i)->facts.has_save)
      kept = i + 1;
  }
  /* Waiting until it halves the bytes keeps the time linear. */
  if (held->frame.is_lead_in && 2 * kept_bytes > self->held_bytes)
    return TRUE;
  data = g_bytes_get_data (held->frame.data, &size);
  if (!mng_room_reserve (&room, shortcut->state->len + size, problem))
    return FALSE;
  g_byte_array_append (room.bytes, shortcut->state->data, shortcut->state->len);
  g_byte_array_append (
      room.bytes, data + shortcut->skip, (guint) (size - shortcut->skip));
  g_bytes_unref (held->frame.data);
  held->frame.data = g_byte_array_free_to_bytes (g_steal_pointer (&room.bytes));
  g_ptr_array_remove_range (self->held, kept, last - kept);
  self->held_bytes = 0;
  for (guint i = 0; i <= kept; i++) {
    if (!look (self, get_held (self, i), problem))
      return FALSE;
  }
  return TRUE;
}

static gboolean
look_at_last (MngMuxer *self, MngProblem *problem)
{
  Held *held = get_held (self, self->held->len - 1);
  const MngProblem *loss;
  MngShortcut shortcut;

  if (self->held->len > 1 && get_held (self, 0)->facts.has_header)
    mng_scout_want_shortcut (self->scout);
  if (!look (self, held, problem))
    return FALSE;
  /* A header makes all that came before it needless. */
  if (held->facts.has_header && self->held->len > 1) {
    self->held_bytes = g_bytes_get_size (held->frame.data);
    g_ptr_array_remove_range (self->held, 0, self->held->len - 1);
  }
  shortcut = mng_scout_get_shortcut (self->scout);
  if (shortcut.exists && !take_shortcut (self, &shortcut, problem))
    return FALSE;
  held = get_held (self, self->held->len - 1);
  if (held->facts.damage.kind != MNG_PROBLEM_NONE)
    mng_problem_fill (&self->warnings[WARNING_DAMAGE], MNG_PROBLEM_DAMAGED,
        "a damaged image is copied as it is: %s", held->facts.damage.text);
  if ((loss = mng_texts_get_loss (self->texts)))
    mng_problem_fill (&self->warnings[WARNING_TEXT], loss->kind,
        "some texts are left out: %s", loss->text);
  if (held->frame.is_lead_in)
    return self->held_bytes <= mng_limit (MNG_LIMIT_FRAME_BYTES) ||
        check_lead_in (self, problem);
  return check_size (self, held, problem) && check_lead_in (self, problem);
}

gboolean
mng_muxer_add (MngMuxer *self, const MngMuxFrame *frame, MngProblem *problem)
{
  GBytes *data;
  Held *held;

  if (get_shown (self) && !write_frame (self, frame, problem))
    return FALSE;
  if (!frame->is_image)
    self->image_canvas = (MngSize){ 0 };
  data = frame->is_image
      ? mng_wrap_image (frame->data, &self->image_canvas, problem)
      : g_bytes_ref (frame->data);
  if (!data)
    return FALSE;
  /* Any number of frames may lead up to one. */
  if (!(held = g_try_new0 (Held, 1))) {
    g_bytes_unref (data);
    return mng_problem_set (problem, MNG_PROBLEM_MEMORY, "memory has run out");
  }
  held->frame = *frame;
  held->frame.data = data;
  if (frame->chapter)
    held->chapter = mng_name_from_utf8 (frame->chapter);
  g_ptr_array_add (self->held, held);
  if (look_at_last (self, problem))
    return TRUE;
  g_ptr_array_set_size (self->held, 0);
  return FALSE;
}

gboolean
mng_muxer_finish (MngMuxer *self, MngProblem *problem)
{
  MngFraming *framing = &self->segments.framing;
  MngCounts counts;

  if (self->is_broken)
    return mng_problem_damaged (problem, "a frame could not be written");
  if (get_shown (self) && !write_frame (self, NULL, problem))
    return FALSE;
  if (!self->file)
    return mng_problem_set (
        problem, MNG_PROBLEM_UNSUPPORTED, "there are no frames");
  /* libmng carries the last delay over into the next pass. */
  if (self->has_term && self->term.repeats && self->last_delay != 1)
    mng_framing_write_reset (framing, mng_mux_file_get_chunks (self->file));
  if (!mng_texts_write (self->texts, FALSE, self->file, problem))
    return FALSE;
  counts = mng_segments_get_counts (&self->segments);
  return mng_mux_file_finish (self->file, &counts,
      (framing->has_transparent_layer ? MNG_PROFILE_TRANSPARENCY : 0) |
          (framing->shows_background ? MNG_PROFILE_BACKGROUND : 0),
      self->last_delay, self->settings.index_threshold, problem);
}
