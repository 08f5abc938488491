/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* There is no seek, since few formats can seek to a sample. What comes before
 * the start is decoded and dropped. */

#include "read/sound.h"

#include <libswresample/swresample.h>
#include <math.h>
#include <string.h>

#include "read/soundfile.h"
#include "report.h"
#include "write/libav.h"

/* In seconds. It keeps the counts of samples from overflowing. */
#define MAX_GAP 1e7

typedef struct SoundReader
{
  const gchar *name;
  SoundFile *file;
  AVFrame *frame; /* the last that the file gave */
  gboolean has_ended;

  SwrContext *converter; /* or NULL */
  AVFrame *taken; /* has no samples, and says what the converter takes */

  guint64 n_unwanted; /* samples that are still to be dropped */
  /* What comes next: so much silence, and then the converted samples. */
  guint64 n_silent;
  guint8 *buffer;
  guint buffer_size;
  gsize at, end; /* in samples */
} Reader;

static gint
choose_rate (const SoundCodec *codec, gint own)
{
  const gint *rate = codec->rates;

  while (rate && *rate < own && rate[1] != 0)
    rate++;
  return rate ? *rate : own;
}

/* Of several sounds, the output has the most that any has of each. */
static void
widen_format (Sound *sound, const SoundCodec *codec, const AVFrame *first)
{
  Speakers speakers = speakers_choose (&first->ch_layout, codec->layouts);

  sound->rate = MAX (sound->rate, choose_rate (codec, first->sample_rate));
  if (speakers.count > sound->speakers.count)
    sound->speakers = speakers;
  if (codec->bit_rate > 0)
    sound->samples = SOUND_FLOAT;
  else if (av_get_bytes_per_sample (first->format) > 2)
    sound->samples = SOUND_S32;
}

/* The converter is told of no speakers, so it mixes only as it is told. */
static gint
start_converter (Sound *sound)
{
  static const enum AVSampleFormat formats[] = {
    [SOUND_S16] = AV_SAMPLE_FMT_S16,
    [SOUND_S32] = AV_SAMPLE_FMT_S32,
    [SOUND_FLOAT] = AV_SAMPLE_FMT_FLT,
  };
  Reader *self = sound->reader;
  const AVFrame *frame = self->frame;
  AVChannelLayout in = { .nb_channels = frame->ch_layout.nb_channels };
  AVChannelLayout out = { .nb_channels = sound->speakers.count };
  g_autofree gdouble *gains = g_new (gdouble, MAX_SPEAKERS * MAX_SPEAKERS);
  gint result;

  swr_free (&self->converter);
  self->taken->format = frame->format;
  self->taken->sample_rate = frame->sample_rate;
  speakers_make_mix (&frame->ch_layout, sound->speakers, gains);
  result = av_channel_layout_copy (&self->taken->ch_layout, &frame->ch_layout);
  if (result >= 0)
    result =
        swr_alloc_set_opts2 (&self->converter, &out, formats[sound->samples],
            sound->rate, &in, frame->format, frame->sample_rate, 0, NULL);
  if (result >= 0)
    result = swr_set_matrix (self->converter, gains, in.nb_channels);
  return result >= 0 ? swr_init (self->converter) : result;
}

/* Appends to the buffer. With no @frame, that is what the converter held back.
 */
static gint
convert (Sound *sound, const AVFrame *frame)
{
  Reader *self = sound->reader;
  gsize unit = sound_get_unit (sound);
  gint count = frame ? frame->nb_samples : 0;
  gint room = swr_get_out_samples (self->converter, count);
  guint8 *at;

  if (room <= 0)
    return room;
  if (!(at = av_fast_realloc (
            self->buffer, &self->buffer_size, (self->end + room) * unit)))
    return AVERROR (ENOMEM);
  self->buffer = at;
  at += self->end * unit;
  count = swr_convert (self->converter, &at, room,
      frame ? (const guint8 **) frame->extended_data : NULL, count);
  self->end += MAX (count, 0);
  return count;
}

static gboolean
is_alike (const AVFrame *a, const AVFrame *b)
{
  return a->format == b->format && a->sample_rate == b->sample_rate &&
      av_channel_layout_compare (&a->ch_layout, &b->ch_layout) == 0;
}

/* A stream may change its rate or its speakers on the way. */
static gint
convert_frame (Sound *sound)
{
  Reader *self = sound->reader;
  gboolean is_new = !is_alike (self->frame, self->taken);
  gint result = 0;

  self->at = self->end = 0;
  if (self->converter && (is_new || self->has_ended))
    result = convert (sound, NULL);
  if (result < 0 || self->has_ended)
    return result;
  if (is_new && (result = start_converter (sound)) < 0)
    return result;
  return convert (sound, self->frame);
}

static gboolean
read_frame (Reader *self, gdouble *gap)
{
  if (!self->file->read (self->file, self->frame, gap))
    return FALSE;
  self->has_ended = self->frame->nb_samples == 0;
  return self->frame->ch_layout.nb_channels <= MAX_SPEAKERS ||
      report_error ("%s: the sound has %d channels, and the limit is %d",
          self->name, self->frame->ch_layout.nb_channels, MAX_SPEAKERS);
}

/* Makes the frame that was read, and the @gap before it, what comes next. */
static gboolean
queue_frame (Sound *sound, gdouble gap)
{
  Reader *self = sound->reader;
  guint64 count = (guint64) llround (MIN (fabs (gap), MAX_GAP) * sound->rate);

  if (gap > 0)
    self->n_silent = count;
  else
    self->n_unwanted += count;
  return libav_check (convert_frame (sound), self->name);
}

/* Takes up to @count of the samples that come next, and gives their number.
 * @data may be NULL. */
static guint64
take (Sound *sound, guint8 *data, guint64 count)
{
  Reader *self = sound->reader;
  gsize unit = sound_get_unit (sound);
  gsize n_silent = MIN (count, self->n_silent);
  gsize n_heard = MIN (count - n_silent, self->end - self->at);

  if (data)
    memset (data, 0, n_silent * unit);
  if (data && n_heard > 0)
    memcpy (
        data + n_silent * unit, self->buffer + self->at * unit, n_heard * unit);
  self->n_silent -= n_silent;
  self->at += n_heard;
  return n_silent + n_heard;
}

static gboolean
is_empty (const Reader *self)
{
  return self->n_silent == 0 && self->at == self->end;
}

/* Afterwards the reader is empty only at the sound's end. */
static gboolean
fill (Sound *sound)
{
  Reader *self = sound->reader;

  while (TRUE) {
    gdouble gap;

    self->n_unwanted -= take (sound, NULL, self->n_unwanted);
    if (!is_empty (self) || self->has_ended)
      return TRUE;
    if (!read_frame (self, &gap) || !queue_frame (sound, gap))
      return FALSE;
  }
}

/* Replaces the reader, and reads the first frame without queueing it. */
static gboolean
open_file (
    Sound *sound, const Input *input, gboolean hides_warnings, gdouble *gap)
{
  Reader *self;

  sound_clear (sound);
  self = sound->reader = g_new0 (Reader, 1);
  self->has_ended = TRUE;
  if (!input)
    return TRUE;
  self->name = input->name;
  if (!(self->frame = av_frame_alloc ()) || !(self->taken = av_frame_alloc ()))
    return libav_check (AVERROR (ENOMEM), self->name);
  if (!(self->file = sound_file_open_libav (input, hides_warnings)))
    self->file = sound_file_open_gstreamer (input);
  return self->file && read_frame (self, gap) &&
      (!self->has_ended || report_error ("%s: " NO_SOUND, self->name));
}

static guint64
count_samples (const Sound *sound, GstClockTime time)
{
  return gst_util_uint64_scale_int_round (time, sound->rate, GST_SECOND);
}

guint64
sound_count_before (const Sound *sound, GstClockTime time)
{
  return count_samples (sound, sound->start + time) -
      count_samples (sound, sound->start);
}

static const SoundCue *
get_cue (const Sound *sound, guint index)
{
  return index < sound->cues->len
      ? &g_array_index (sound->cues, SoundCue, index)
      : NULL;
}

/* Queues the first frame of @cue's file, and lines it up with @time. */
static gboolean
line_up (Sound *sound, const SoundCue *cue, gdouble gap, GstClockTime time)
{
  gint64 origin = (gint64) count_samples (sound, ABS (cue->origin));
  gint64 lead = (gint64) count_samples (sound, time) -
      (cue->origin < 0 ? -origin : origin);

  if (!queue_frame (sound, gap))
    return FALSE;
  sound->reader->n_unwanted += MAX (lead, 0);
  if (!fill (sound))
    return FALSE;
  sound->reader->n_silent += MAX (-lead, 0);
  return TRUE;
}

/* Turns to the cue that is heard at @time. With @codec, that is the only cue
 * and decides the format. */
static gboolean
turn_to_cue (Sound *sound, GstClockTime time, const SoundCodec *codec)
{
  const SoundCue *cues = (const SoundCue *) sound->cues->data, *cue;
  gdouble gap = 0;

  do
    cue = &cues[sound->next_cue++];
  while (sound->next_cue < sound->cues->len && cue[1].start <= time);
  if (!open_file (sound, cue->input, FALSE, &gap))
    return FALSE;
  if (codec && cue->input)
    widen_format (sound, codec, sound->reader->frame);
  return !cue->input || line_up (sound, cue, gap, time);
}

/* All cues count, so that parts of one video have the same format. */
static gboolean
choose_common_format (Sound *sound, const SoundCodec *codec)
{
  for (guint i = 0; i < sound->cues->len; i++) {
    const Input *input = get_cue (sound, i)->input;
    gdouble gap;

    if (!open_file (sound, input, TRUE, &gap))
      return FALSE;
    if (input)
      widen_format (sound, codec, sound->reader->frame);
  }
  return TRUE;
}

gboolean
sound_open (Sound *sound, const GArray *cues, const SoundCodec *codec,
    GstClockTime start)
{
  gboolean is_alone = cues->len == 1;

  sound->start = start;
  sound->cues = cues;
  if ((!is_alone && !choose_common_format (sound, codec)) ||
      !turn_to_cue (sound, start, is_alone ? codec : NULL))
    return FALSE;
  /* The part still gets a track, so that it can be joined to the others. */
  if (is_empty (sound->reader) && sound->next_cue == cues->len) {
    if (sound->reader->file)
      report_warning ("%s: the sound ends before this part, which is silent",
          sound->reader->name);
    sound->reader->n_silent = G_MAXUINT64;
  }
  return TRUE;
}

void
sound_clear (Sound *sound)
{
  g_autofree Reader *self = g_steal_pointer (&sound->reader);

  if (!self)
    return;
  if (self->file)
    self->file->free (self->file);
  av_frame_free (&self->frame);
  av_frame_free (&self->taken);
  swr_free (&self->converter);
  av_free (self->buffer);
}

/* Reads up to @count samples of the cue that is playing. */
static gboolean
read_cue (Sound *sound, guint8 *data, gsize *count)
{
  gsize done = 0;

  while (done < *count) {
    if (!fill (sound))
      return FALSE;
    if (is_empty (sound->reader))
      break;
    done += take (sound, data ? data + done * sound_get_unit (sound) : NULL,
        *count - done);
  }
  *count = done;
  return TRUE;
}

gboolean
sound_read (Sound *sound, guint8 *data, gsize *count)
{
  gsize unit = sound_get_unit (sound), left = *count;

  while (left > 0) {
    const SoundCue *next = get_cue (sound, sound->next_cue);
    guint64 room = next
        ? sound_count_before (sound, next->start - sound->start) -
            sound->position
        : G_MAXUINT64;
    gsize wanted = MIN (left, room), done = wanted;

    if (!read_cue (sound, data, &done))
      return FALSE;
    /* Silence leads up to the next cue. */
    if (next && data)
      memset (data + done * unit, 0, (wanted - done) * unit);
    done = next ? wanted : done;
    sound->position += done;
    left -= done;
    if (!next)
      break;
    data = data ? data + done * unit : NULL;
    if (done == room && !turn_to_cue (sound, next->start, NULL))
      return FALSE;
  }
  *count -= left;
  return TRUE;
}

gboolean
sound_find_end (
    const SoundCue *cue, const SoundCodec *codec, GstClockTimeDiff *end)
{
  Sound sound = { 0 };
  gsize count = G_MAXSIZE;
  gdouble gap = 0;
  gboolean ok;

  g_assert (cue->input);
  if ((ok = open_file (&sound, cue->input, TRUE, &gap)))
    widen_format (&sound, codec, sound.reader->frame);
  ok = ok && queue_frame (&sound, gap) && read_cue (&sound, NULL, &count);
  if (ok)
    *end = cue->origin +
        (GstClockTimeDiff) gst_util_uint64_scale_int_round (
            count, GST_SECOND, sound.rate);
  sound_clear (&sound);
  return ok;
}
