/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* MNG. A clip's chunks are copied for as long as its frames bring them, and all
 * other frames are coded. The muxer takes both, since a copied clip and a run
 * of coded frames each start afresh with an MHDR. */

#include "chapters.h"
#include "common/gstmngmeta.h"
#include "encode/encoder.h"
#include "mux/muxer.h"
#include "mux/ticks.h"
#include "write/output.h"
#include "write/png.h"
#include "write/texts.h"
#include "write/writer.h"

/* On a finer clock, a delay of some hours would not fit. */
#define MAX_TICK_RATE 100000

typedef struct
{
  Writer writer;
  Output output;
  MngMuxer *muxer; /* NULL before the first frame */
  MngEncoder *encoder; /* NULL unless the last frame was coded */
  gboolean is_copying;
  gboolean keeps_term; /* of the source, with the place that it goes back to */
  gboolean is_still;
  GByteArray *colors; /* the chunks that describe the coded pixels */
  GArray *chapters;
  guint n_announced, n_named; /* to the encoder, and to the muxer */
} Mng;

static gboolean
fail (const Mng *self, const MngProblem *problem)
{
  return report_error (
      "%s: cannot be written: %s", self->writer.target->name, problem->text);
}

static gboolean
mng_open (Writer *writer)
{
  Mng *self = (Mng *) writer;
  const Plan *plan = writer->plan;
  const Options *options = plan->options;

  self->is_still = plan->playlist->is_still && options->fps_n == 0 &&
      !GST_CLOCK_TIME_IS_VALID (options->end);
  self->colors = g_byte_array_new ();
  colors_write_chunks (&plan->playlist->colors, self->colors);
  writer->keeps_colors = TRUE;
  /* The names of a fragment have the times of the whole file. */
  self->chapters = chapters_list (plan->playlist,
      (Interval){ plan->start,
          options->fragment.kind == MNG_FRAGMENT_NONE ? plan->stop : 0 });
  /* The header has the counts, so even a pipe gets a finished file. */
  return output_open (&self->output, writer->target, TRUE);
}

static void
add_text (
    MngTextKind kind, const gchar *keyword, const gchar *text, gpointer muxer)
{
  g_autofree gchar *pair =
      kind == MNG_TEXT_OTHER ? g_strconcat (keyword, "=", text, NULL) : NULL;

  mng_muxer_add_text (muxer, kind, pair ? pair : text);
}

/* By itself the muxer would take a rate that suits only the first clip. */
static guint32
choose_tick_rate (const Plan *plan, const Frame *first)
{
  const guint64 ends[] = { first->end, plan_get_duration (plan) };

  if (!plan->playlist->is_joined || !plan->remuxes)
    return 0;
  return MIN (mng_ticker_choose_rate (plan->playlist->tick_rate.num,
                  (MngRate){ 0, 1 }, ends, G_N_ELEMENTS (ends)),
      MAX_TICK_RATE);
}

static void
start_muxer (Mng *self, const Frame *first)
{
  const Plan *plan = self->writer.plan;
  MngMuxSettings settings = {
    .loop_count =
        plan->plays == PLAYS_FOREVER ? MNG_LOOP_FOREVER : (gint) plan->plays,
    .ticks_per_second = choose_tick_rate (plan, first),
    .can_seek = TRUE,
    .index_threshold = MNG_MUX_DEFAULT_INDEX_THRESHOLD,
  };

  self->keeps_term = self->is_copying && plan->n_frames > 0 &&
      plan->options->loop == 0 && !plan->playlist->is_joined &&
      plan->options->fragment.kind == MNG_FRAGMENT_NONE;
  if (self->keeps_term)
    settings.loop_count = MNG_MUX_LOOP_AS_SOURCE;
  g_clear_pointer (&self->muxer, mng_muxer_free);
  self->muxer = mng_muxer_new (&settings);
  self->n_named = 0;
  texts_foreach (plan->playlist, add_text, self->muxer);
}

/* The last chapter that starts by @time and is not among the first @n_done, or
 * NULL. */
static const Chapter *
take_chapter (const Mng *self, guint *n_done, GstClockTime time)
{
  const Chapter *all = (const Chapter *) self->chapters->data, *last = NULL;

  while (*n_done < self->chapters->len && all[*n_done].span.start <= time)
    last = &all[(*n_done)++];
  return last;
}

static MngMuxFrame
describe (const Mng *self, GstClockTime time, GstClockTime duration)
{
  const Plan *plan = self->writer.plan;
  GstClockTime total = plan_get_duration (plan);

  return (MngMuxFrame){ .time = time,
    .duration = self->is_still ? MNG_TIME_NONE : duration,
    .time_left = GST_CLOCK_TIME_IS_VALID (total) && !self->is_still
        ? total - MIN (time, total)
        : MNG_TIME_NONE,
    .size = plan->shape.padded,
    .aspect = { (guint32) plan->shape.par_n, (guint32) plan->shape.par_d },
    .framerate = { 0, 1 } };
}

static gboolean
write_blocks (Mng *self)
{
  MngProblem warning;
  MngMuxBlock block;

  while (mng_muxer_pop_warning (self->muxer, &warning))
    report_warning ("%s: %s", self->output.name, warning.text);
  while (mng_muxer_pop_block (self->muxer, &block)) {
    g_autoptr (GBytes) bytes = block.bytes;

    if (!output_seek (&self->output, block.offset) ||
        !output_write_bytes (&self->output, bytes))
      return FALSE;
  }
  return TRUE;
}

/* Copying */

static gboolean
add_buffer (
    Mng *self, GstBuffer *buffer, MngMuxFrame frame, MngProblem *problem)
{
  const GstMngFrameMeta *meta = gst_buffer_get_mng_frame_meta (buffer);
  GstClockTime own = GST_BUFFER_DURATION (buffer);
  g_autoptr (GBytes) data = NULL;
  gpointer copy;
  gsize size = gst_buffer_get_size (buffer);

  if (!(copy = g_try_malloc (size)))
    return mng_encode_lacks_memory (problem);
  gst_buffer_extract (buffer, 0, copy, size);
  data = g_bytes_new_take (copy, size);
  frame.data = data;
  frame.origin = meta->origin;
  /* A frame that a cut has shortened no longer waits for the viewer. */
  frame.origin.is_whole &= frame.is_lead_in ||
      MAX (own, frame.duration) - MIN (own, frame.duration) < GST_USECOND;
  if (!self->keeps_term)
    frame.origin.restarts_here = frame.origin.restarts_later = FALSE;
  return mng_muxer_add (self->muxer, &frame, problem);
}

static gboolean
copy_frame (Mng *self, const Frame *frame, MngProblem *problem)
{
  const MngSummary *summary = &frame->clip->survey.summary;
  MngMuxFrame shown = describe (self, frame->start, frame->end - frame->start);
  const Chapter *chapter = take_chapter (self, &self->n_named, frame->start);
  MngMuxFrame hidden;

  shown.is_image = summary->signature == MNG_SIGNATURE_JNG;
  shown.is_scaled = summary->is_recording;
  hidden = shown;
  hidden.is_lead_in = TRUE;
  /* A file's own names are among its chunks. */
  if (chapter && chapter->is_input)
    shown.chapter = chapter->title;
  for (guint i = 0; frame->lead_in && i < frame->lead_in->len; i++) {
    if (!add_buffer (self, frame->lead_in->pdata[i], hidden, problem))
      return FALSE;
  }
  return add_buffer (self, frame->source, shown, problem);
}

/* Coding */

/* The tags hold from each MHDR on. NULL if memory runs out. */
static GBytes *
add_colors (const Mng *self, GBytes *chunks)
{
  const guint8 *head = g_bytes_get_data (chunks, NULL);

  return mng_read_u32 (head + 4) == MNG_MHDR
      ? png_insert_chunks (
            chunks, MNG_CHUNK_OVERHEAD + MNG_MHDR_LENGTH, self->colors)
      : g_bytes_ref (chunks);
}

static gboolean
add_packets (Mng *self)
{
  MngProblem problem;
  MngPacket packet;

  while (mng_encoder_pull (self->encoder, &packet, &problem)) {
    g_autoptr (GBytes) chunks = packet.chunks, tagged = NULL;
    const Chapter *chapter;
    MngMuxFrame frame;

    if (!chunks)
      return TRUE;
    frame = describe (self, packet.id + packet.offset, packet.duration);
    if (!(tagged = add_colors (self, chunks)))
      return report_error (
          "%s: not enough memory to code a frame", self->output.name);
    frame.data = tagged;
    /* VLC has no SEEK to name. */
    chapter = packet.offset == 0 &&
            self->writer.plan->options->profile != MNG_ENCODE_VLC
        ? take_chapter (self, &self->n_named, packet.id)
        : NULL;
    frame.chapter = chapter ? chapter->title : NULL;
    if (!mng_muxer_add (self->muxer, &frame, &problem))
      break;
    if (!write_blocks (self))
      return FALSE;
  }
  return fail (self, &problem);
}

static MngEncoder *
make_encoder (const Mng *self)
{
  const Plan *plan = self->writer.plan;
  MngRate rate = plan->fps_n > 0 ? plan->timing.rate : plan->playlist->grid;

  return mng_encoder_new (&(MngEncodeSettings){
      .profile = plan->options->profile,
      .effort = options_get_effort (plan->options),
      .quality = (guint) writer_get_quality (&self->writer, MNG_LOSSLESS),
      .n_threads = g_get_num_processors (),
      .rate_num = self->is_still ? 0 : rate.num,
      .rate_den = rate.den,
      .aspect = { (guint32) plan->shape.par_n, (guint32) plan->shape.par_d } });
}

/* A packet's id is the time of its frame. */
static gboolean
code_frame (Mng *self, const Frame *frame, gboolean starts_chapter)
{
  MngRawFrame raw = { .picture = picture_get_raw (frame->picture),
    .id = frame->start,
    .start = frame->start,
    .duration = self->is_still ? MNG_ENCODE_NO_TIME : frame->end - frame->start,
    .wants_sync = starts_chapter };
  MngProblem problem;
  gboolean is_merged;

  if (self->is_still && self->encoder)
    return TRUE;
  if (!self->encoder)
    self->encoder = make_encoder (self);
  return mng_encoder_push (self->encoder, &raw, &is_merged, &problem)
      ? add_packets (self)
      : fail (self, &problem);
}

static gboolean
end_coding (Mng *self)
{
  MngProblem problem;

  if (!self->encoder)
    return TRUE;
  if (!mng_encoder_drain (self->encoder, TRUE, &problem))
    return fail (self, &problem);
  if (!add_packets (self))
    return FALSE;
  if (mng_encoder_has_moved_frames (self->encoder))
    report_warning ("%s: some frames do not start on a tick of the MNG, and "
                    "are moved to the nearest",
        self->output.name);
  g_clear_pointer (&self->encoder, mng_encoder_free);
  return TRUE;
}

static gboolean
mng_write (Writer *writer, const Frame *frame)
{
  Mng *self = (Mng *) writer;
  gboolean is_first = writer->n_frames++ == 0;
  gboolean starts_chapter =
      take_chapter (self, &self->n_announced, frame->start) != NULL;
  MngProblem problem;

  writer->duration = frame->end;
  self->is_copying = frame->source && (self->is_copying || frame->lead_in);
  if (is_first)
    start_muxer (self, frame);
  if (!self->is_copying)
    return code_frame (self, frame, starts_chapter);
  if (!end_coding (self))
    return FALSE;
  if (copy_frame (self, frame, &problem))
    return write_blocks (self);
  if (!is_first)
    return fail (self, &problem);
  /* The cut builds on more than one frame can hold. Nothing is written yet. */
  self->is_copying = FALSE;
  start_muxer (self, frame);
  return code_frame (self, frame, starts_chapter);
}

/* Success is judged by what the parser finds in the file. Equal frames have
 * been merged, so only the length can be compared. */
static gboolean
read_back (Mng *self)
{
  Writer *writer = &self->writer;
  g_autofree gchar *path = target_get_staged_path (writer->target, 1);
  g_auto (Survey) survey = { 0 };

  if (!survey_take (&survey, &(Options){ .dispose = MNG_DISPOSE_FILE }, path))
    return FALSE;
  if (survey.summary.problem.kind != MNG_PROBLEM_NONE)
    return fail (self, &survey.summary.problem);
  if (survey.has_totals && !self->is_still) {
    writer->duration = survey.duration;
    writer->tolerance += mng_rate_time (survey.summary.rate, 1) / 2;
  }
  return TRUE;
}

static gboolean
mng_finish (Writer *writer)
{
  Mng *self = (Mng *) writer;
  MngProblem problem;

  return end_coding (self) &&
      (mng_muxer_finish (self->muxer, &problem) || fail (self, &problem)) &&
      write_blocks (self) && output_close (&self->output) && read_back (self);
}

static void
mng_clear (Writer *writer)
{
  Mng *self = (Mng *) writer;

  g_clear_pointer (&self->encoder, mng_encoder_free);
  g_clear_pointer (&self->muxer, mng_muxer_free);
  g_clear_pointer (&self->chapters, g_array_unref);
  g_clear_pointer (&self->colors, g_byte_array_unref);
  output_clear (&self->output);
}

const WriterClass mng_writer = { .size = sizeof (Mng),
  .open = mng_open,
  .write = mng_write,
  .finish = mng_finish,
  .clear = mng_clear };
