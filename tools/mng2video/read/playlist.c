/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/playlist.h"

#include <string.h>

#include "module/module.h"
#include "report.h"
#include "timeline/locator.h"

#define SHORTEST_SEEN (GST_SECOND / 60)
/* Where no slower clock has the ticks of all clips, times are rounded to this.
 */
#define MAX_TICK_RATE 100000000

gboolean
clip_is_instant (const Clip *clip)
{
  return clip->survey.has_totals && clip->survey.duration < SHORTEST_SEEN;
}

static void
clip_free (gpointer clip)
{
  survey_clear (&((Clip *) clip)->survey);
  g_free (clip);
}

static Clip *
add_clip (Playlist *self)
{
  g_ptr_array_add (self->clips, g_new0 (Clip, 1));
  return playlist_at (self, self->clips->len - 1);
}

static gboolean
add_input (Playlist *self, const Options *options, const gchar *path)
{
  Clip *clip = add_clip (self);

  clip->starts_input = TRUE;
  if (!survey_take (&clip->survey, options, path))
    return FALSE;
  while (self->is_joined) {
    Survey *before = &clip->survey;

    if (!before->has_totals)
      return report_error ("%s: its loops are too long to measure, so it "
                           "cannot be joined",
          before->input.name);
    input_release (&before->input);
    if (before->next_file == 0)
      break;
    clip = add_clip (self);
    if (!survey_take_next (&clip->survey, options, before))
      return FALSE;
  }
  return TRUE;
}

static gboolean
open_sounds (Playlist *self, const Options *options)
{
  self->n_sounds = options->audio ? g_strv_length (options->audio) : 0;
  self->sounds = g_new0 (Input, self->n_sounds);
  for (guint i = 0; i < self->n_sounds; i++) {
    SoundCue cue = { .origin = options->audio_offset };

    if (*options->audio[i]) {
      if (!input_open (&self->sounds[i], options->audio[i]))
        return FALSE;
      input_release (&self->sounds[i]);
      cue.input = &self->sounds[i];
    }
    g_array_append_val (self->cues, cue);
  }
  return TRUE;
}

static void
describe_single (Playlist *self)
{
  const Survey *survey = &playlist_at (self, 0)->survey;

  self->main = playlist_at (self, 0);
  self->passes = 1;
  self->is_still = survey->schedule.still;
  self->is_scanned = survey->schedule.complete;
  self->is_endless = survey->schedule.passes == MNG_PASSES_ENDLESS;
  self->has_totals = survey->has_totals;
  self->duration = survey->duration;
  self->frames = survey->frames;
  self->tick_rate = survey->summary.rate;
  mng_schedule_get_rates (&survey->schedule, &self->rate, &self->grid);
  /* The sound is that of the whole file, also for a fragment. */
  if (self->cues->len > 0)
    g_array_index (self->cues, SoundCue, 0).origin -=
        (GstClockTimeDiff) mng_rate_time (
            self->tick_rate, survey->summary.part.origin.ticks);
}

/* The slowest clock that has the ticks of all animations. */
static MngRate
choose_tick_rate (const Playlist *self)
{
  guint64 rate = 0;

  for (guint i = 0; i < self->clips->len; i++) {
    const Clip *clip = playlist_at (self, i);
    guint64 own = clip->survey.summary.rate.num;

    if (!clip->is_held)
      rate = MIN (
          rate > 0 ? rate / mng_gcd (rate, own) * own : own, MAX_TICK_RATE);
  }
  return (MngRate){ rate > 0 ? (guint32) rate : STILL_RATE, 1 };
}

static guint64
count_ticks (const Playlist *self, GstClockTime time)
{
  return gst_util_uint64_scale_round (time, self->tick_rate.num, GST_SECOND);
}

/* @cue is NULL unless the sound belongs to this clip alone. */
static gboolean
measure_clip (
    const Playlist *self, Clip *clip, const SoundCue *cue, const Format *format)
{
  GstClockTimeDiff end = 0;

  if (!clip->is_held) {
    clip->ticks = MAX (count_ticks (self, clip->survey.duration), 1);
    return TRUE;
  }
  if (cue && cue->input &&
      !module_get ()->sound_find_end (cue, &format->sound, &end))
    return FALSE;
  clip->ticks =
      gst_util_uint64_scale_ceil (end > 0 ? (GstClockTime) end : STILL_TIME,
          self->tick_rate.num, GST_SECOND);
  return TRUE;
}

static gboolean
report_too_long (void)
{
  return report_error ("the joined inputs would last too long");
}

static gboolean
lay_out (Playlist *self, const Options *options)
{
  gboolean has_own_sounds = self->cues->len == g_strv_length (options->inputs);
  guint n_inputs = 0;

  for (guint i = 0; i < self->clips->len; i++) {
    Clip *clip = playlist_at (self, i);
    SoundCue *cue = has_own_sounds && clip->starts_input
        ? &g_array_index (self->cues, SoundCue, n_inputs++)
        : NULL;

    if (!measure_clip (self, clip, clip->survey.next_file == 0 ? cue : NULL,
            options->format))
      return FALSE;
    if (cue) {
      cue->start = mng_rate_time (self->tick_rate, self->pass.ticks);
      cue->origin += (GstClockTimeDiff) cue->start;
    }
    clip->start = self->pass;
    self->pass.frame += clip->survey.frames;
    self->pass.ticks += clip->ticks;
    if (mng_rate_time (self->tick_rate, self->pass.ticks) == MNG_TIME_NONE)
      return report_too_long ();
  }
  return TRUE;
}

static gboolean
count_totals (Playlist *self, const Options *options)
{
  gint passes = options_count_passes (options);
  guint64 ticks;

  self->is_scanned = TRUE;
  self->is_endless = passes == MNG_LOOP_FOREVER;
  self->has_totals = !self->is_endless;
  self->passes = self->is_endless ? MNG_PASSES_ENDLESS : (guint64) passes;
  passes = MAX (passes, 1);
  if (!g_uint64_checked_mul (&ticks, self->pass.ticks, (guint) passes) ||
      !g_uint64_checked_mul (&self->frames, self->pass.frame, (guint) passes))
    return report_too_long ();
  self->duration = mng_rate_time (self->tick_rate, ticks);
  return self->duration != MNG_TIME_NONE || report_too_long ();
}

/* The ticks of the playlist that all delays of @clip are a multiple of. */
static guint64
get_common_delay (const Playlist *self, const Clip *clip)
{
  const MngSchedule *schedule = &clip->survey.schedule;

  if (clip->is_held)
    return clip->ticks;
  return self->tick_rate.num % schedule->rate.num == 0
      ? (guint64) schedule->common_delay *
          (self->tick_rate.num / schedule->rate.num)
      : 1;
}

static void
choose_rates (Playlist *self)
{
  MngSchedule all = { .rate = self->tick_rate };
  gboolean has_animation = FALSE;
  guint64 common = 0;

  for (guint i = 0; i < self->clips->len; i++) {
    const Clip *clip = playlist_at (self, i);
    guint64 delay = get_common_delay (self, clip);

    all.uneven |=
        clip->survey.schedule.uneven || (common > 0 && delay != common);
    has_animation |= !clip->is_held;
    common = mng_gcd (common, delay);
  }
  /* Stills alone get the rate that a single one has. */
  if (!has_animation || common > G_MAXINT32) {
    all.uneven = TRUE;
    common = 1;
  }
  all.common_delay = (guint32) common;
  mng_schedule_get_rates (&all, &self->rate, &self->grid);
}

static gint
compare_sizes (gconstpointer a, gconstpointer b, gpointer unused)
{
  return memcmp (a, b, sizeof (MngSize));
}

/* Of sizes that are on screen equally long, the one that gets there first. */
static void
choose_main (Playlist *self)
{
  typedef struct
  {
    const Clip *first;
    guint64 ticks;
  } Share;
  g_autoptr (GTree) shares =
      g_tree_new_full (compare_sizes, NULL, NULL, g_free);
  guint64 longest = 0;

  for (guint i = 0; i < self->clips->len; i++) {
    Clip *clip = playlist_at (self, i);
    Share *share = g_tree_lookup (shares, &clip->survey.size);

    if (!share) {
      share = g_memdup2 (&(Share){ clip, 0 }, sizeof *share);
      g_tree_insert (shares, &clip->survey.size, share);
    }
    share->ticks += clip->ticks;
    if (share->ticks > longest) {
      longest = share->ticks;
      self->main = share->first;
    }
  }
}

static gboolean
describe_joined (Playlist *self, const Options *options)
{
  for (guint i = 0; i < self->clips->len; i++) {
    Clip *clip = playlist_at (self, i);

    clip->is_held = clip->survey.schedule.still ||
        (format_has (options->format, FORMAT_YUV) && clip_is_instant (clip));
  }
  self->tick_rate = choose_tick_rate (self);
  if (!lay_out (self, options) || !count_totals (self, options))
    return FALSE;
  choose_rates (self);
  choose_main (self);
  return TRUE;
}

static void
merge_inventories (Playlist *self)
{
  MngInventory *all = &self->inventory;

  *all = self->main->survey.inventory;
  self->has_one_size = TRUE;
  for (guint i = 0; i < self->clips->len; i++) {
    const Survey *survey = &playlist_at (self, i)->survey;

    all->deep |= survey->inventory.deep;
    all->square &= survey->inventory.square;
    if (survey->inventory.plain_type != all->plain_type)
      all->plain_type = 0;
    self->has_one_size &= survey->summary.sizes.count <= 1 &&
        mng_size_equal (survey->size, self->main->survey.size);
  }
}

static void
find_colors (Playlist *self)
{
  for (guint i = 0; i < self->clips->len; i++) {
    Input *input = &playlist_at (self, i)->survey.input;

    colors_add_file (&self->colors, &input->source);
    input_release (input);
  }
  colors_finish (&self->colors);
}

gboolean
playlist_open (
    Playlist *self, const Options *options, const gchar *const *paths)
{
  self->clips = g_ptr_array_new_with_free_func (clip_free);
  self->cues = g_array_new (FALSE, FALSE, sizeof (SoundCue));
  self->is_joined = options->join;
  for (; *paths; paths++) {
    if (!add_input (self, options, *paths))
      return FALSE;
  }
  if (!open_sounds (self, options))
    return FALSE;
  if (!self->is_joined)
    describe_single (self);
  else if (!describe_joined (self, options))
    return FALSE;
  merge_inventories (self);
  if (options->keeps_samples)
    find_colors (self);
  return TRUE;
}

void
playlist_clear (Playlist *self)
{
  g_clear_pointer (&self->clips, g_ptr_array_unref);
  g_clear_pointer (&self->cues, g_array_unref);
  for (guint i = 0; i < self->n_sounds; i++)
    input_clear (&self->sounds[i]);
  g_free (self->sounds);
  colors_clear (&self->colors);
}

Clip *
playlist_get_clip (const Playlist *self, guint64 turn)
{
  return turn / self->clips->len < self->passes
      ? playlist_at (self, (guint) (turn % self->clips->len))
      : NULL;
}

guint64
playlist_find_turn (const Playlist *self, GstClockTime time)
{
  guint64 ticks = mng_rate_ticks (self->tick_rate, time), pass;
  guint index = self->clips->len - 1;

  if (!self->is_joined)
    return 0;
  pass = MIN (ticks / self->pass.ticks, self->passes - 1);
  while (
      pass * self->pass.ticks + playlist_at (self, index)->start.ticks > ticks)
    index--;
  return pass * self->clips->len + index;
}

/* The time in the playlist that lies @ticks after the start of @turn. */
static GstClockTime
get_time (const Playlist *self, guint64 turn, guint64 ticks)
{
  return mng_rate_time (self->tick_rate,
      turn / self->clips->len * self->pass.ticks +
          playlist_get_clip (self, turn)->start.ticks + ticks);
}

Interval
playlist_get_span (const Playlist *self, guint64 turn)
{
  if (!self->is_joined)
    return (Interval){ 0, GST_CLOCK_TIME_NONE };
  return (Interval){ get_time (self, turn, 0),
    get_time (self, turn, playlist_get_clip (self, turn)->ticks) };
}

/* Adding times in nanoseconds would add up their rounding errors. */
Interval
playlist_place (const Playlist *self, guint64 turn, Interval frame)
{
  const Clip *clip = playlist_get_clip (self, turn);

  if (!self->is_joined)
    return frame;
  return (Interval){ get_time (self, turn, count_ticks (self, frame.start)),
    get_time (self, turn,
        frame.end >= clip->survey.duration ? clip->ticks
                                           : count_ticks (self, frame.end)) };
}

/* The number of the frame at @time, over all turns. */
static gboolean
find_frame (
    const Playlist *self, GstClockTime time, gboolean bounded, guint64 *number)
{
  guint64 turn = playlist_find_turn (self, time);
  Clip *clip = playlist_get_clip (self, turn);
  Survey *survey = &clip->survey;
  MngLocator locator = { 0 };
  MngStatus status;

  time -= playlist_get_span (self, turn).start;
  *number = turn / self->clips->len * self->pass.frame + clip->start.frame;
  if (survey->footage) {
    *number += footage_find_played_frame (survey->footage,
        MIN (time, survey->has_totals ? survey->duration - 1 : time));
    return TRUE;
  }
  mng_locator_start (
      &locator, &(MngSeekTarget){ .value = time, .bounded = bounded });
  status = mng_locator_run (&locator, survey->index, &survey->input.source);
  mng_locator_clear (&locator);
  *number += locator.location.number;
  return status == MNG_OK;
}

guint64
playlist_count_frames (const Playlist *self, Interval part)
{
  guint64 first, last;

  return GST_CLOCK_TIME_IS_VALID (part.end) &&
          find_frame (self, part.start, FALSE, &first) &&
          find_frame (self, part.end - 1, TRUE, &last)
      ? last + 1 - first
      : G_MAXUINT64;
}
