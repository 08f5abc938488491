/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames gather in a group. When that is closed, the chooser tries the ways to
 * code it, and the caller's thread waits and helps. The chosen layers are then
 * coded while the next groups gather. */

#include "encode/encoder.h"

#include "base/limit.h"
#include "encode/chooser.h"
#include "encode/difference.h"
#include "encode/stage.h"
#include "encode/ticks.h"

#define SECOND MNG_ENCODE_SECOND
#define MAX_THREADS 32

/* This also bounds a strip, which a player has to keep. */
#define GROUP_SIZE (16 << 20)
#define MIN_GROUP_SHOTS 2
#define MAX_GROUP_SHOTS 512

/* Equal frames are merged up to a length that libmng can time. */
#define MAX_MERGED (60 * SECOND)
/* For a frame that has neither a duration nor a rate. */
#define DEFAULT_DURATION (SECOND / 10)

/* A sync point is made unasked after so long, if the frames since the last one
 * are so many times as large as that was. */
#define KEY_INTERVAL (10 * SECOND)
#define KEY_SHARE 16

typedef struct
{
  guint64 origin; /* the caller's time of the first frame */
  guint64 start, end; /* of the last frame so far, even if it was merged */
  guint64 last_duration;
  gboolean is_untimed; /* no frame has told its length */
  guint32 rate;
  guint64 ticks; /* of the closed groups */
  gboolean has_moved;
} Clock;

typedef struct
{
  guint64 start;
  gsize size; /* of the frame */
  gsize size_since;
} LastKey;

/* The groups that are being coded, and the place of the next packet. */
typedef struct
{
  GQueue groups;
  guint n_due; /* groups */
  guint shot, repeat;
} Backlog;

struct _MngEncoder
{
  MngEncodeSettings settings;
  MngThreads *threads;
  MngGroup *open;
  guint64 drained_at;
  Clock clock;
  LastKey key;
  MngChooser chooser;
  MngStage stage;
  Backlog backlog;
};

static void
run_layer (MngTask *task, gpointer *local, gpointer data)
{
  MngLayer *layer = (MngLayer *) task;

  if (!*local)
    *local = g_new0 (MngDeflater, 1);
  (layer->head ? mng_layer_code : mng_layer_try) (layer, *local);
}

static void
free_deflater (gpointer deflater)
{
  mng_deflater_clear (deflater);
  g_free (deflater);
}

MngEncoder *
mng_encoder_new (const MngEncodeSettings *settings)
{
  MngEncoder *encoder = g_new0 (MngEncoder, 1);

  encoder->settings = *settings;
  encoder->settings.n_threads = CLAMP (settings->n_threads, 1, MAX_THREADS);
  encoder->threads = mng_threads_new (
      encoder->settings.n_threads - 1, run_layer, NULL, free_deflater);
  encoder->open = mng_group_new (NULL);
  encoder->clock.last_duration = DEFAULT_DURATION;
  return encoder;
}

void
mng_encoder_free (MngEncoder *encoder)
{
  mng_threads_free (encoder->threads);
  g_queue_clear_full (
      &encoder->backlog.groups, (GDestroyNotify) mng_group_free);
  mng_group_free (encoder->open);
  g_free (encoder);
}

static gboolean
is_vlc (const MngEncoder *encoder)
{
  return encoder->settings.profile == MNG_ENCODE_VLC;
}

static MngShot *
get_last_shot (const MngEncoder *encoder)
{
  guint n = encoder->open->shots->len;

  return n > 0 ? mng_group_get_shot (encoder->open, n - 1) : NULL;
}

static void
choose_rate (MngEncoder *encoder, gboolean is_end)
{
  const guint n = encoder->open->shots->len;
  guint64 ends[MAX_GROUP_SHOTS];

  for (guint i = 0; i < n; i++)
    ends[i] = mng_group_get_shot (encoder->open, i)->end;
  if (!is_end || n > 1 || !encoder->clock.is_untimed)
    encoder->clock.rate =
        mng_ticks_choose_rate (&encoder->settings, ends, n, is_end);
}

/* Delays come from the running total, so that they do not drift. No frame is
 * lost: one that is too short gets a tick from those after it. */
static gboolean
count_ticks (MngEncoder *encoder, MngShot *shot, MngProblem *problem)
{
  Clock *clock = &encoder->clock;
  guint64 end = 1;

  if (clock->rate > 0)
    end = mng_ticks_from_time (
        &encoder->settings, clock->rate, shot->end, &clock->has_moved);
  if (end <= clock->ticks) {
    clock->has_moved |= (clock->ticks + 1 - end) * 1000 > clock->rate;
    end = clock->ticks + 1;
  }
  if (end - clock->ticks >= MNG_INFINITY)
    return mng_problem_set (problem, MNG_PROBLEM_LIMIT,
        "a frame lasts longer than MNG can say at %u ticks a second",
        clock->rate);
  shot->ticks = (guint32) (end - clock->ticks);
  clock->ticks = end;
  return TRUE;
}

static void
start_coding (MngEncoder *encoder, const MngGroup *group, guint index)
{
  MngLayer *layer = &group->plan->layers[index];
  GByteArray *head = layer->head = g_byte_array_new ();

  if (group->first + index == 0)
    mng_stage_open (&encoder->stage, head, layer->changes.pictures->size,
        encoder->clock.rate, &encoder->settings);
  else if (layer->is_key)
    mng_stage_seek (&encoder->stage, head);
  mng_stage_place (&encoder->stage, head, layer->kind, &layer->best,
      is_vlc (encoder) ? 1 : mng_group_get_shot (group, index)->ticks);

  if (layer->is_key)
    encoder->key.size = layer->best.size / layer->changes.n_pictures;
  encoder->key.size_since += layer->best.size;
  mng_threads_add (encoder->threads, &layer->task, 1);
}

static gboolean
close_group (MngEncoder *encoder, gboolean is_end, MngProblem *problem)
{
  MngGroup *group = encoder->open;

  if (group->shots->len == 0)
    return TRUE;
  if (group->first == 0)
    choose_rate (encoder, is_end);
  for (guint i = 0; i < group->shots->len; i++) {
    if (!count_ticks (encoder, mng_group_get_shot (group, i), problem))
      return FALSE;
  }
  if (!mng_chooser_plan (&encoder->chooser, group, &encoder->settings,
          encoder->threads, problem))
    return FALSE;
  encoder->open = mng_group_new (group);
  for (guint i = 0; i < group->shots->len; i++)
    start_coding (encoder, group, i);
  g_queue_push_tail (&encoder->backlog.groups, group);
  return TRUE;
}

gboolean
mng_encoder_drain (MngEncoder *encoder, gboolean is_end, MngProblem *problem)
{
  const MngShot *last = get_last_shot (encoder);

  if (last)
    encoder->drained_at = last->end;
  if (!close_group (encoder, is_end, problem))
    return FALSE;
  encoder->backlog.n_due = encoder->backlog.groups.length;
  return TRUE;
}

/* Gives the times of @frame, and ends the frame before where it starts. */
static gboolean
time_frame (MngEncoder *encoder, const MngRawFrame *frame, MngShot *shot,
    MngProblem *problem)
{
  const MngEncodeSettings *settings = &encoder->settings;
  MngShot *last = get_last_shot (encoder);
  const gboolean is_first = !last && encoder->open->first == 0;
  Clock *clock = &encoder->clock;
  guint64 duration = frame->duration;

  if (is_first && frame->start != MNG_ENCODE_NO_TIME)
    clock->origin = frame->start;
  shot->start = frame->start == MNG_ENCODE_NO_TIME
      ? clock->end
      : frame->start - MIN (frame->start, clock->origin);
  /* Frames stay in the order in which they come. */
  clock->has_moved |= frame->start != MNG_ENCODE_NO_TIME &&
      frame->start + SECOND / 1000 < clock->origin + clock->start;
  if (last) {
    last->end = shot->start = MAX (shot->start, last->start);
    if (shot->start > clock->start)
      clock->last_duration = shot->start - clock->start;
  }
  clock->start = shot->start;
  if (duration == MNG_ENCODE_NO_TIME && settings->rate_num > 0)
    duration = SECOND * settings->rate_den / settings->rate_num;
  clock->is_untimed = is_first && duration == MNG_ENCODE_NO_TIME;
  if (duration == MNG_ENCODE_NO_TIME)
    duration = clock->last_duration;
  clock->end = shot->end = shot->start + duration;
  return mng_limit_check (
      MNG_LIMIT_PLAY_TIME, shot->start / SECOND + duration / SECOND, problem);
}

/* FALSE if the pictures are equal. */
static gboolean
find_changes (const MngPixels *before, const MngPixels *after, MngRect *changed)
{
  if (!before->data || before->pixel_size != after->pixel_size) {
    *changed = mng_pixels_get_rect (after);
    return TRUE;
  }
  *changed = mng_difference_find (before, after);
  return changed->right > 1 || changed->bottom > 1 ||
      memcmp (before->data, after->data, after->pixel_size) != 0;
}

static gboolean
is_key_due (const MngEncoder *encoder, guint64 start, gboolean starts_group)
{
  const LastKey *key = &encoder->key;
  const guint64 elapsed = start - MIN (start, key->start);

  /* The times of even frames are rounded down. */
  if (encoder->settings.key_interval > 0)
    return elapsed + 1 >= encoder->settings.key_interval;
  return starts_group && elapsed >= KEY_INTERVAL &&
      key->size_since / KEY_SHARE >= key->size;
}

/* In VLC nothing clears the canvas, so only an opaque picture can hide it. */
static gboolean
can_be_key (const MngEncoder *encoder, const MngPixels *picture)
{
  MngRows rows = mng_rows_of (picture, mng_pixels_get_rect (picture));
  MngCensus census = { 0 };

  return !is_vlc (encoder) ||
      (mng_census_add (&census, &rows) && mng_census_is_opaque (&census));
}

/* The pictures of a group have one depth, and so has the one before them unless
 * the group starts afresh. */
static gboolean
add_shot (MngEncoder *encoder, MngShot *shot, MngPixels *picture,
    gboolean wants_sync, MngProblem *problem)
{
  const MngPixels *before = mng_group_get_last_picture (encoder->open);
  const guint n_shots = encoder->open->shots->len;
  const gboolean is_full = n_shots == MAX_GROUP_SHOTS ||
      (n_shots >= MIN_GROUP_SHOTS &&
          mng_group_get_size (encoder->open) >= GROUP_SIZE);
  const gboolean is_first = !before->data;
  const gboolean changes_depth = before->pixel_size != picture->pixel_size;
  gboolean is_key;

  if (is_full && !close_group (encoder, FALSE, problem))
    return FALSE;
  is_key = is_first ||
      ((changes_depth || wants_sync ||
           is_key_due (encoder, shot->start, encoder->open->shots->len == 0)) &&
          can_be_key (encoder, picture));
  if (changes_depth && !is_key)
    return mng_problem_set (problem, MNG_PROBLEM_UNSUPPORTED,
        "in the vlc profile, transparent frames cannot change their depth");
  if (is_key) {
    if (!close_group (encoder, FALSE, problem))
      return FALSE;
    encoder->open->is_key = TRUE;
    encoder->key = (LastKey){ .start = shot->start };
  }
  g_array_append_val (encoder->open->shots, *shot);
  g_array_append_val (encoder->open->pictures, *picture);
  picture->owned = NULL;
  return TRUE;
}

gboolean
mng_encoder_push (MngEncoder *encoder, const MngRawFrame *frame,
    gboolean *is_merged, MngProblem *problem)
{
  const MngPixels *before = mng_group_get_last_picture (encoder->open);
  const guint64 max_latency = encoder->settings.max_latency;
  g_auto (MngPixels) picture = { 0 };
  MngShot shot = { .id = frame->id }, *last;
  gboolean differs;

  if (before->data && !mng_size_equal (before->size, frame->picture.size))
    return mng_problem_set (problem, MNG_PROBLEM_UNSUPPORTED,
        "its size changes from %ux%u to %ux%u, and an MNG has one size",
        before->size.width, before->size.height, frame->picture.size.width,
        frame->picture.size.height);
  if (!mng_pixels_import (&picture, &frame->picture, problem) ||
      !time_frame (encoder, frame, &shot, problem))
    return FALSE;
  differs = find_changes (before, &picture, &shot.changed);
  if (max_latency > 0 && shot.start >= encoder->drained_at + max_latency &&
      !mng_encoder_drain (encoder, FALSE, problem))
    return FALSE;

  last = get_last_shot (encoder);
  *is_merged = last && !differs && !frame->wants_sync &&
      shot.end - last->start <= MAX_MERGED;
  if (!*is_merged)
    return add_shot (encoder, &shot, &picture, frame->wants_sync, problem);
  last->end = shot.end;
  return TRUE;
}

/* One pixel that changes nothing. */
static GBytes *
make_repeat (
    const MngEncoder *encoder, const MngPixels *picture, MngProblem *problem)
{
  const MngEncodeSettings settings = { .profile = encoder->settings.profile,
    .quality = MNG_LOSSLESS };
  const MngPixels pair[] = { *picture, *picture };
  MngLayer layer = { .settings = &settings,
    .changes = mng_rows_of (&pair[1], mng_rect_at (0, 0, 1, 1)) };
  g_auto (MngDeflater) deflater = { 0 };
  GBytes *chunks;

  mng_layer_try (&layer, &deflater);
  layer.head = g_byte_array_new ();
  if (layer.problem.kind == MNG_PROBLEM_NONE)
    mng_layer_code (&layer, &deflater);
  *problem = layer.problem;
  chunks = g_steal_pointer (&layer.chunks);
  mng_layer_clear (&layer);
  return chunks;
}

/* A group may be one job, so one is left for each other thread. */
static gboolean
is_due (const MngEncoder *encoder)
{
  const Backlog *backlog = &encoder->backlog;
  const guint n_workers = encoder->settings.n_threads - 1;

  return backlog->n_due > 0 || backlog->groups.length > n_workers;
}

static void
advance (Backlog *backlog)
{
  MngGroup *group = g_queue_peek_head (&backlog->groups);

  backlog->repeat = 0;
  if (++backlog->shot < group->shots->len)
    return;
  backlog->shot = 0;
  backlog->n_due -= backlog->n_due > 0;
  mng_group_free (g_queue_pop_head (&backlog->groups));
}

static guint64
get_share (guint64 length, guint64 part, guint64 n_parts)
{
  return length / n_parts * part + length % n_parts * part / n_parts;
}

gboolean
mng_encoder_pull (MngEncoder *encoder, MngPacket *packet, MngProblem *problem)
{
  Backlog *backlog = &encoder->backlog;
  const MngGroup *group = g_queue_peek_head (&backlog->groups);
  const MngShot *shot;
  MngLayer *layer;
  guint n_packets;

  *packet = (MngPacket){ 0 };
  if (!is_due (encoder))
    return TRUE;
  shot = mng_group_get_shot (group, backlog->shot);
  layer = &group->plan->layers[backlog->shot];
  n_packets = is_vlc (encoder) ? shot->ticks : 1;
  mng_threads_finish (encoder->threads, &layer->task);
  if (backlog->repeat == 1) {
    g_bytes_unref (layer->chunks);
    layer->chunks =
        make_repeat (encoder, layer->changes.pictures, &layer->problem);
  }
  if (layer->problem.kind != MNG_PROBLEM_NONE) {
    *problem = layer->problem;
    return FALSE;
  }

  packet->chunks = g_bytes_ref (layer->chunks);
  packet->id = shot->id;
  packet->is_sync = layer->is_key && backlog->repeat == 0;
  packet->offset =
      get_share (shot->end - shot->start, backlog->repeat++, n_packets);
  packet->duration = encoder->clock.rate == 0
      ? MNG_ENCODE_NO_TIME
      : get_share (shot->end - shot->start, backlog->repeat, n_packets) -
          packet->offset;
  packet->is_last = backlog->repeat == n_packets;
  if (packet->is_last)
    advance (backlog);
  return TRUE;
}

gboolean
mng_encoder_has_moved_frames (const MngEncoder *encoder)
{
  return encoder->clock.has_moved;
}
