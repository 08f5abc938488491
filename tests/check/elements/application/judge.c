/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "judge.h"

#include <string.h>

/* After a change, so many frames may still have the old setting: the one that
 * was being painted, and the one that was on its way out. */
#define N_FRAMES_OF_GRACE 2
/* Of the lowest rate that is drawn. */
#define LONGEST_SLOT (GST_SECOND / 4)

#define FAULT(...) g_strdup_printf (__VA_ARGS__)

typedef struct
{
  Straight *straight;
  const Subject *subject;
  Settings settings; /* the latest */
  /* For how many more frames each value may show. G_MAXUINT while it is set. */
  guint grace[N_LIVE_KNOBS][KNOB_MAX_VALUES];
  GPtrArray *seeks; /* all so far */
  gboolean asked_for_eos, may_be_cut, is_cut;
  /* A pipeline stops from its sink upwards. What has stopped refuses caps and
   * segments, and may answer a buffer with EOS. */
  gboolean is_stopping;

  /* Since the last flush. */
  gboolean has_old_hidden_colors, has_old_layers;
  const Entry *segment;
  const Picture *last; /* in the segment */
  gboolean rate_was_changing;
  GstClockTime end_running_time; /* of a segment that is done */
} Judge;

/* Settings */

static gboolean
is_deep (const Settings *settings)
{
  return g_str_has_prefix (
      knob_value (KNOB_FORMAT, settings->of[KNOB_FORMAT]), "RGBA64");
}

static gboolean
follows_advice (const Settings *settings)
{
  GstVideoFormat format = gst_video_format_from_string (
      knob_value (KNOB_FORMAT, settings->of[KNOB_FORMAT]));

  return settings_have (settings, KNOB_BACKGROUND, "file") ||
      (settings_have (settings, KNOB_BACKGROUND, "auto") &&
          !GST_VIDEO_FORMAT_INFO_HAS_ALPHA (
              gst_video_format_get_info (format)));
}

/* What is on the canvas is not painted again for a new setting. It keeps its
 * depth, its colour conversion, the colour under its clear pixels, and the
 * background that was drawn on it. */
static void
note_old_canvas (Judge *judge, const Settings *next)
{
  const Settings *last = &judge->settings;

  judge->has_old_hidden_colors |=
      last->of[KNOB_BACKGROUND_COLOR] != next->of[KNOB_BACKGROUND_COLOR];
  judge->has_old_layers |= judge->subject->has_layers &&
      (is_deep (last) != is_deep (next) ||
          last->of[KNOB_COLOR_MANAGEMENT] != next->of[KNOB_COLOR_MANAGEMENT]);
  judge->has_old_layers |= judge->subject->has_drawn_advice &&
      follows_advice (last) != follows_advice (next);
}

static void
note_settings (Judge *judge, const Entry *entry)
{
  note_old_canvas (judge, &entry->settings);
  for (Knob knob = 0; knob < N_LIVE_KNOBS; knob++) {
    if (entry->kind == ENTRY_HAS_SET)
      judge->grace[knob][judge->settings.of[knob]] = N_FRAMES_OF_GRACE + 1;
    judge->grace[knob][entry->settings.of[knob]] = G_MAXUINT;
  }
  if (entry->kind == ENTRY_HAS_SET)
    judge->settings = entry->settings;
}

static void
age_settings (Judge *judge, guint n_frames)
{
  for (Knob knob = 0; knob < N_LIVE_KNOBS; knob++) {
    for (guint n = 0; n < KNOB_MAX_VALUES; n++) {
      guint *grace = &judge->grace[knob][n];

      if (*grace != G_MAXUINT)
        *grace -= MIN (*grace, n_frames);
    }
  }
}

static gboolean
is_changing (const Judge *judge, Knob knob)
{
  guint n_values = 0;

  for (guint n = 0; n < KNOB_MAX_VALUES; n++)
    n_values += judge->grace[knob][n] > 0;
  return n_values > 1;
}

static gboolean
rate_is_changing (const Judge *judge)
{
  return is_changing (judge, KNOB_FRAMERATE) ||
      is_changing (judge, KNOB_REPEAT_FRAMES);
}

/* Pictures */

static gboolean
have_one_shape (const GstVideoInfo *a, const GstVideoInfo *b)
{
  return a->finfo == b->finfo && a->width == b->width &&
      a->height == b->height && a->par_n == b->par_n && a->par_d == b->par_d;
}

/* A frame that is already painted when its caps change is converted to the new
 * depth, and so is only as exact as 8 bits. */
static gboolean
depth_is_changing (const Judge *judge)
{
  Settings other = judge->settings;

  for (guint n = 0; n < KNOB_MAX_VALUES; n++) {
    other.of[KNOB_FORMAT] = n;
    if (judge->grace[KNOB_FORMAT][n] > 0 &&
        is_deep (&other) != is_deep (&judge->settings))
      return TRUE;
  }
  return FALSE;
}

static gboolean
are_near (gconstpointer a, gconstpointer b, gsize at, gsize sample_size)
{
  if (sample_size == 1)
    return ABS (((const guint8 *) a)[at] - ((const guint8 *) b)[at]) <= 1;
  return ABS (((const guint16 *) a)[at / 2] - ((const guint16 *) b)[at / 2]) <=
      257;
}

/* The first byte that differs, or -1. */
static gssize
find_difference (const Judge *judge, const Picture *a, const Picture *b)
{
  gsize size, step = picture_pixel_size (&a->info);
  const guint8 *at_a = g_bytes_get_data (a->pixels, &size);
  const guint8 *at_b = g_bytes_get_data (b->pixels, NULL);
  gboolean is_rough = depth_is_changing (judge);

  for (gsize i = 0; i < size; i++) {
    const guint8 *alpha = at_b + i - i % step;

    if (at_a[i] != at_b[i] &&
        !(is_rough && are_near (at_a, at_b, i, step / 4)) &&
        !(judge->has_old_hidden_colors && i % step >= step / 4 &&
            (alpha[0] | alpha[step / 8]) == 0))
      return (gssize) i;
  }
  return -1;
}

static gboolean
shows (Judge *judge, const Picture *picture, guint64 n, const Settings *with)
{
  const Picture *right = straight_picture (judge->straight, with, n);

  return right && have_one_shape (&right->info, &picture->info) &&
      (judge->has_old_layers || find_difference (judge, picture, right) < 0);
}

/* Whether it is frame @n with some choice of the values that may show. */
static gboolean
may_show (Judge *judge, const Picture *picture, guint64 n)
{
  guint n_choices = 1;

  if (shows (judge, picture, n, &judge->settings))
    return TRUE;
  for (Knob knob = 0; knob < N_PICTURE_KNOBS; knob++)
    n_choices *= KNOB_MAX_VALUES;
  for (guint choice = 0; choice < n_choices; choice++) {
    Settings with = { 0 };
    gboolean allowed = TRUE;

    for (guint knob = 0, rest = choice; allowed && knob < N_PICTURE_KNOBS;
         knob++, rest /= KNOB_MAX_VALUES) {
      with.of[knob] = rest % KNOB_MAX_VALUES;
      allowed = judge->grace[knob][with.of[knob]] > 0;
    }
    if (allowed && shows (judge, picture, n, &with))
      return TRUE;
  }
  return FALSE;
}

static gchar *
describe_difference (Judge *judge, const Picture *picture, guint64 n)
{
  const Picture *right =
      straight_picture (judge->straight, &judge->settings, n);
  gssize at;

  if (!right)
    return FAULT ("a straight play with these settings lacks the frame");
  if (!have_one_shape (&right->info, &picture->info))
    return FAULT ("the caps should have %s %dx%d with pixels of %d/%d",
        GST_VIDEO_INFO_NAME (&right->info), right->info.width,
        right->info.height, right->info.par_n, right->info.par_d);
  at = find_difference (judge, picture, right);
  return FAULT ("wrong picture for frame %" G_GUINT64_FORMAT
                ": unpacked byte %" G_GSSIZE_FORMAT " is %u, not %u",
      n, at, ((const guint8 *) g_bytes_get_data (picture->pixels, NULL))[at],
      ((const guint8 *) g_bytes_get_data (right->pixels, NULL))[at]);
}

static gchar *
judge_changes (const Picture *last, const Picture *picture)
{
  const GstVideoInfo *info = &picture->info;
  const MngRect *changed = &picture->changed;
  gboolean is_new = !last || last->info.finfo != info->finfo ||
      last->info.width != info->width || last->info.height != info->height;
  const guint8 *now = g_bytes_get_data (picture->pixels, NULL);
  const guint8 *before = is_new ? NULL : g_bytes_get_data (last->pixels, NULL);
  gsize step = picture_pixel_size (info), at = 0;

  for (gint y = 0; y < info->height; y++) {
    for (gint x = 0; x < info->width; x++, at += step) {
      if ((x < changed->left || x >= changed->right || y < changed->top ||
              y >= changed->bottom) &&
          (is_new || memcmp (before + at, now + at, step) != 0))
        return FAULT ("the meta does not tell of a change at (%d, %d)", x, y);
    }
  }
  return NULL;
}

/* Times */

static const GstSegment *
get_segment (const Judge *judge)
{
  return &judge->segment->segment;
}

static gboolean
has_only_key_units (const Judge *judge)
{
  return (get_segment (judge)->flags & GST_SEGMENT_FLAG_TRICKMODE_KEY_UNITS) !=
      0;
}

static GstClockTime
clip_to_stream (const Judge *judge, GstClockTime time)
{
  return MIN (time, straight_duration (judge->straight));
}

/* Whether it lasts from @start to @end, as far as the segment does. */
static gboolean
spans (const Judge *judge, const Picture *picture, GstClockTime start,
    GstClockTime end)
{
  return picture->start == MAX (start, get_segment (judge)->start) &&
      picture->end == MIN (end, get_segment (judge)->stop);
}

/* At a constant rate, slot n is the time span of buffer n. */
static GstClockTime
slot_time (const GstVideoInfo *info, guint64 slot)
{
  return info->fps_n > 0
      ? gst_util_uint64_scale (slot, info->fps_d * GST_SECOND, info->fps_n)
      : 0;
}

static gboolean
fills_slot (const Judge *judge, const Picture *picture)
{
  const GstVideoInfo *info = &picture->info;
  guint64 next = gst_util_uint64_scale_ceil (
      picture->start + 1, info->fps_n, info->fps_d * GST_SECOND);

  return info->fps_n > 0 &&
      spans (
          judge, picture, slot_time (info, next - 1), slot_time (info, next));
}

static gchar *
judge_length (const Judge *judge, const Picture *picture, guint64 n)
{
  GstClockTime start = straight_time (judge->straight, n);
  GstClockTime end = straight_time (judge->straight, n + 1);
  gboolean is_demanded = judge->settings.of[KNOB_FRAMERATE] != 0;
  gboolean is_constant = is_demanded ||
      settings_have (&judge->settings, KNOB_REPEAT_FRAMES, "always");
  gboolean changing = rate_is_changing (judge);

  /* A still lasts for ever, so any part of it is right. */
  if (!GST_CLOCK_TIME_IS_VALID (end) ||
      ((is_constant || changing) && fills_slot (judge, picture)))
    return NULL;
  /* A change ends the repeats, and the rest of the frame is one buffer. */
  if (!spans (judge, picture, changing ? picture->start : start, end))
    return FAULT (
        "the frame lasts from %.10g to %.10g ms", to_ms (start), to_ms (end));
  if (is_constant && !changing &&
      end - start - slot_time (&picture->info, 1) > 1)
    return FAULT ("the buffer does not keep the constant rate");
  return NULL;
}

/* Where the segment's next buffer has to join. */
static GstClockTime
get_edge (const Judge *judge)
{
  const GstSegment *segment = get_segment (judge);

  if (segment->rate > 0)
    return judge->last ? judge->last->end : segment->start;
  return judge->last ? judge->last->start : segment->stop;
}

/* Slots of two rates do not meet exactly. */
static GstClockTime
get_slack (const Judge *judge, const Picture *picture)
{
  const Picture *last = judge->last ? judge->last : picture;

  if (!picture)
    picture = last;
  if (!judge->rate_was_changing && !rate_is_changing (judge) &&
      (last == picture ||
          (slot_time (&last->info, 1) == slot_time (&picture->info, 1) &&
              fills_slot (judge, last) == fills_slot (judge, picture))))
    return 0;
  return last
      ? MAX (LONGEST_SLOT,
            MAX (slot_time (&last->info, 1), slot_time (&picture->info, 1)))
      : LONGEST_SLOT;
}

/* @next is NULL at the segment's end. */
static gchar *
judge_joint (const Judge *judge, GstClockTime time, const Picture *next)
{
  GstClockTime edge = clip_to_stream (judge, get_edge (judge));

  time = clip_to_stream (judge, time);
  if (has_only_key_units (judge) ||
      MAX (time, edge) - MIN (time, edge) <= get_slack (judge, next))
    return NULL;
  return FAULT ("the play jumps from %.10g to %.10g ms%s", to_ms (edge),
      to_ms (time), next ? "" : ", its end");
}

static gboolean
is_still (const Judge *judge)
{
  return !GST_CLOCK_TIME_IS_VALID (straight_time (judge->straight, 1));
}

static gchar *
judge_picture (Judge *judge, const Picture *picture)
{
  guint64 n = straight_find (judge->straight, picture->start);
  gboolean reverse;
  gchar *fault;

  if (!judge->segment)
    return FAULT ("a buffer has no segment");
  if (g_bytes_get_size (picture->pixels) == 0)
    return FAULT ("a buffer cannot be mapped");
  reverse = get_segment (judge)->rate < 0;
  if (picture->start >= straight_duration (judge->straight))
    return FAULT ("a buffer starts after the last frame has ended");
  /* In reverse, frames are painted long before they go out. */
  if (!reverse &&
      (!judge->last ||
          n != straight_find (judge->straight, judge->last->start)))
    age_settings (judge, 1);
  /* The first key unit also fills the slot in which it starts. */
  while (has_only_key_units (judge) &&
      straight_time (judge->straight, n + 1) <
          clip_to_stream (judge, picture->end) &&
      !may_show (judge, picture, n))
    n++;
  if (!may_show (judge, picture, n))
    return describe_difference (judge, picture, n);
  fault = judge_changes (judge->last, picture);
  if (!fault)
    fault = judge_length (judge, picture, n);
  if (!fault && !is_still (judge))
    fault =
        judge_joint (judge, reverse ? picture->end : picture->start, picture);
  judge->last = picture;
  judge->rate_was_changing = rate_is_changing (judge);
  return fault;
}

/* Events */

static const Seek *
find_seek (const Judge *judge, guint32 seqnum)
{
  for (guint i = 0; i < judge->seeks->len; i++) {
    const Seek *seek = judge->seeks->pdata[i];

    if (seek->seqnum == seqnum)
      return seek;
  }
  return NULL;
}

static gboolean
starts_a_frame (const Judge *judge, GstClockTime time)
{
  return time ==
      straight_time (judge->straight, straight_find (judge->straight, time));
}

static gboolean
starts_as_asked (const Judge *judge, const Seek *seek, GstClockTime start)
{
  GstClockTime asked = clip_to_stream (judge, seek->start);

  start = clip_to_stream (judge, start);
  if (start == asked)
    return TRUE;
  /* The next sync point may lie past the stop. */
  if (seek->flags & GST_SEEK_FLAG_SNAP_AFTER && start == seek->stop)
    return TRUE;
  return seek->flags & GST_SEEK_FLAG_KEY_UNIT &&
      (start < asked || seek->flags & GST_SEEK_FLAG_SNAP_AFTER) &&
      starts_a_frame (judge, start);
}

/* A stream that an EOS cuts ends with the last frame that has come. */
static gboolean
stops_as_asked (const Judge *judge, const Seek *seek, GstClockTime stop)
{
  GstClockTime asked = clip_to_stream (judge, seek->stop);

  stop = clip_to_stream (judge, stop);
  return stop == asked ||
      (judge->may_be_cut && stop < asked && starts_a_frame (judge, stop));
}

static gchar *
judge_segment (Judge *judge, const Entry *entry)
{
  static const Seek whole = { .rate = 1, .stop = GST_CLOCK_TIME_NONE };
  const Seek *seek = find_seek (judge, entry->seqnum);
  const GstSegment *segment = &entry->segment;
  GstClockTime base = judge->end_running_time;
  gboolean is_update =
      judge->segment && judge->segment->seqnum == entry->seqnum;

  if (!seek && !is_update && judge->seeks->len > 0)
    return FAULT ("the segment has the seqnum of no seek");
  if (!seek)
    seek = &whole;
  judge->segment = entry;
  judge->end_running_time = GST_CLOCK_TIME_NONE;
  if (!is_update)
    judge->last = NULL;
  if (segment->rate != seek->rate ||
      !(segment->flags & GST_SEGMENT_FLAG_SEGMENT) !=
          !(seek->flags & GST_SEEK_FLAG_SEGMENT) ||
      has_only_key_units (judge) ==
          !(seek->flags & GST_SEEK_FLAG_TRICKMODE_KEY_UNITS))
    return FAULT ("the segment has not the seek's rate and flags");
  if (segment->time != segment->start)
    return FAULT ("the stream time starts at %.10g ms", to_ms (segment->time));
  if (GST_CLOCK_TIME_IS_VALID (base) && segment->base != base)
    return FAULT ("the running time should go on from %.10g ms", to_ms (base));
  /* An EOS may come before the frame is found, or keep the source from
   * delivering it. */
  if (judge->asked_for_eos &&
      (seek->is_in_frames || segment->start == segment->stop))
    return NULL;
  if (!seek->kept &&
      (!starts_as_asked (judge, seek, segment->start) ||
          !stops_as_asked (judge, seek, segment->stop)))
    return FAULT ("the segment should be from %.10g to %.10g ms",
        to_ms (seek->start), to_ms (clip_to_stream (judge, seek->stop)));
  return NULL;
}

static gchar *
judge_end (Judge *judge, const Entry *entry)
{
  gboolean is_eos = entry->kind == ENTRY_EOS;
  const GstSegment *segment;
  GstClockTime end;

  if (!judge->segment)
    return FAULT ("an end has no segment");
  if (judge->asked_for_eos)
    return NULL;
  segment = get_segment (judge);
  if (is_eos != !(segment->flags & GST_SEGMENT_FLAG_SEGMENT))
    return FAULT ("the segment has the wrong kind of end");
  if (entry->seqnum != judge->segment->seqnum)
    return FAULT ("the end has not the seqnum of its segment");
  if (is_still (judge))
    return judge->last || segment->start == segment->stop
        ? NULL
        : FAULT ("the still is not shown");
  end = segment->rate > 0 ? segment->stop : segment->start;
  if (!is_eos && judge->last && !has_only_key_units (judge))
    judge->end_running_time = gst_segment_to_running_time (
        segment, GST_FORMAT_TIME, clip_to_stream (judge, end));
  return judge_joint (judge, end, NULL);
}

static gchar *
judge_entry (Judge *judge, Entry *entry)
{
  switch (entry->kind) {
    case ENTRY_REMARK:
      break;
    case ENTRY_SEEK:
      g_ptr_array_add (judge->seeks, &entry->seek);
      break;
    case ENTRY_WILL_SET:
    case ENTRY_HAS_SET:
      note_settings (judge, entry);
      break;
    case ENTRY_ASKS_FOR_EOS:
      judge->asked_for_eos = TRUE;
      break;
    case ENTRY_STOPS:
      judge->asked_for_eos = judge->is_stopping = TRUE;
      break;
    case ENTRY_MAY_CUT:
      judge->may_be_cut = TRUE;
      break;
    case ENTRY_CUT:
      judge->is_cut = TRUE;
      break;
    case ENTRY_FLUSH:
      age_settings (judge, G_MAXUINT);
      judge->has_old_hidden_colors = judge->has_old_layers = FALSE;
      judge->segment = NULL;
      judge->rate_was_changing = FALSE;
      judge->end_running_time = GST_CLOCK_TIME_NONE;
      break;
    case ENTRY_SEGMENT:
      return judge_segment (judge, entry);
    case ENTRY_PICTURE:
      return judge->is_cut ? NULL : judge_picture (judge, &entry->picture);
    case ENTRY_SEGMENT_DONE:
    case ENTRY_EOS:
      return judge->is_stopping ? NULL : judge_end (judge, entry);
    case ENTRY_FAULT:
      return judge->is_stopping && strstr (entry->text, "not-negotiated")
          ? NULL
          : g_strdup (entry->text);
  }
  return NULL;
}

/* Whether the entry @at shows the last frame before the stream is cut or ends.
 */
static gboolean
shows_last_frame (const Diary *diary, guint at)
{
  const Entry *entries = (const Entry *) diary->entries->data;

  if (entries[at].kind != ENTRY_PICTURE)
    return FALSE;
  for (guint i = at + 1;
       i < diary->entries->len && entries[i].kind != ENTRY_CUT; i++) {
    if (entries[i].kind == ENTRY_PICTURE &&
        entries[i].picture.info.finfo == entries[at].picture.info.finfo &&
        !g_bytes_equal (entries[i].picture.pixels, entries[at].picture.pixels))
      return FALSE;
  }
  return TRUE;
}

gchar *
judge_diary (const Diary *diary, guint *at, const Subject *subject,
    const Settings *settings, Straight *straight)
{
  g_autoptr (GPtrArray) seeks = g_ptr_array_new ();
  Judge judge = { straight, subject, *settings, .seeks = seeks,
    .end_running_time = GST_CLOCK_TIME_NONE };
  gchar *fault = NULL;

  note_settings (&judge, &(Entry){ ENTRY_WILL_SET, .settings = *settings });
  for (; !fault && *at < diary->entries->len; (*at)++) {
    /* The last frame of a file has a length of its own. */
    if (judge.may_be_cut && !judge.is_cut)
      judge.is_cut = shows_last_frame (diary, *at);
    fault = judge_entry (&judge, &g_array_index (diary->entries, Entry, *at));
  }
  return fault;
}
