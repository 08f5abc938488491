/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/remux.h"

#include <string.h>

#include "check/check.h"
#include "timeline/sequencer.h"

TestMux *
test_mux_new (const MngMuxSettings *settings)
{
  MngMuxSettings chosen =
      settings ? *settings : (MngMuxSettings){ .can_seek = TRUE };
  TestMux *mux = g_new (TestMux, 1);

  *mux = (TestMux){ .muxer = mng_muxer_new (&chosen),
    .file = g_byte_array_new (),
    .can_seek = chosen.can_seek,
    .max_frames = G_MAXUINT };
  return mux;
}

void
test_mux_free (TestMux *mux)
{
  mng_muxer_free (mux->muxer);
  g_byte_array_unref (mux->file);
  g_free (mux);
}

static gboolean
collect (TestMux *mux, gboolean ok)
{
  for (MngMuxBlock block; mng_muxer_pop_block (mux->muxer, &block);) {
    gsize size;
    const guint8 *data = g_bytes_get_data (block.bytes, &size);

    g_assert_true (block.offset == mux->file->len ||
        (mux->can_seek && block.offset < mux->file->len));
    g_byte_array_set_size (
        mux->file, MAX (mux->file->len, (guint) (block.offset + size)));
    memcpy (mux->file->data + block.offset, data, size);
    g_bytes_unref (block.bytes);
  }
  return ok;
}

gboolean
test_mux_add (TestMux *mux, const MngMuxFrame *frame)
{
  return collect (mux, mng_muxer_add (mux->muxer, frame, &mux->problem));
}

gboolean
test_mux_finish (TestMux *mux)
{
  return collect (mux, mng_muxer_finish (mux->muxer, &mux->problem));
}

static gboolean
add_frame (TestMux *mux, MngIndex *index, MngSource *source,
    const MngTimedFrame *timed, guint64 start, guint64 stop)
{
  guint8 *chunks = g_malloc (timed->frame->size);
  g_autoptr (GBytes) data = g_bytes_new_take (chunks, timed->frame->size);
  MngMuxFrame frame = { .data = data,
    .is_lead_in = timed->preparatory,
    .time = mux->time,
    .duration = timed->duration,
    .time_left = stop == MNG_TIME_NONE ? stop : stop - start,
    .aspect = timed->frame->aspect };
  MngStatus status = mng_frame_read (timed->frame, source, chunks);
  MngSchedule schedule;
  MngSummary summary;
  MngRate steady;

  g_assert_cmpint (status, ==, MNG_OK);
  mng_index_get_summary (index, &summary);
  frame.is_image = summary.signature == MNG_SIGNATURE_JNG;
  frame.is_scaled = summary.is_recording &&
      mng_index_settings (index)->frame_size == MNG_FRAME_SIZE_AUTO;
  frame.size = mux->recording_size;
  mng_index_get_schedule (index, &schedule);
  mng_schedule_get_rates (&schedule, &steady, &frame.framerate);
  frame.origin = mng_origin_find (
      &summary, mng_index_settings (index), timed->frame->position.frame);
  if (timed->duration != MNG_TIME_NONE) {
    guint64 end = MIN (timed->time + timed->duration, stop);

    frame.duration = end - MIN (end, MAX (timed->time, start));
    frame.is_lead_in = frame.duration == 0;
    frame.origin.is_whole &= frame.duration == timed->duration;
    mux->time += frame.duration;
  }
  if (!frame.is_lead_in)
    frame.chapter = g_steal_pointer (&mux->chapter);
  return test_mux_add (mux, &frame);
}

gboolean
test_mux_add_file (TestMux *mux, const GByteArray *file,
    const MngPlaySettings *settings, guint64 start, guint64 stop)
{
  MngPlaySettings chosen = settings ? *settings : mng_play_settings_default ();
  g_autoptr (MngIndex) index = mng_index_new (&chosen);
  MngSequencer *sequencer = mng_sequencer_new (index);
  MngLocator locator = { 0 };
  MngMemorySource memory;
  MngTimedFrame timed;
  gboolean ok = TRUE;

  mng_memory_source_init (&memory, file->data, file->len);
  if (!mux->source_is_pipe)
    mng_index_probe (index, &memory.source);
  if (start > 0 && !mux->source_is_pipe) {
    mng_locator_start (
        &locator, &(MngSeekTarget){ .value = start, .bounded = TRUE });
    if (mng_locator_run (&locator, index, &memory.source) != MNG_OK)
      locator.location.past_end = TRUE;
    mng_locator_clear (&locator);
    mng_sequencer_jump (sequencer, &locator.location);
  }
  for (guint n = 0; ok && n < mux->max_frames &&
       mng_sequencer_peek (sequencer, &memory.source, &timed) == MNG_OK &&
       timed.time < stop;
       n++) {
    ok = add_frame (mux, index, &memory.source, &timed, start, stop);
    mng_sequencer_advance (sequencer);
  }
  mng_sequencer_free (sequencer);
  return ok;
}

GByteArray *
test_remux (const GByteArray *file, const MngPlaySettings *settings)
{
  g_autoptr (TestMux) mux = test_mux_new (NULL);

  if (!test_mux_add_file (mux, file, settings, 0, MNG_TIME_NONE) ||
      !test_mux_finish (mux))
    g_error ("the muxer refuses: %s", mux->problem.text);
  return g_byte_array_ref (mux->file);
}

char *
test_describe_findings (const GByteArray *file)
{
  g_autoptr (MngFindings) findings = NULL;
  GString *text = g_string_new (NULL);
  MngMemorySource memory;

  mng_memory_source_init (&memory, file->data, file->len);
  findings = mng_check (&memory.source, file->len);
  for (guint i = 0; i < mng_findings_get_length (findings); i++) {
    const MngFinding *finding = mng_findings_get (findings, i);

    if (mng_code_get_severity (finding->code) != MNG_SEVERITY_NOTE)
      g_string_append_printf (text, "%s: %s\n",
          mng_chunk_name (finding->chunk).text, finding->text);
  }
  return g_string_free (text, FALSE);
}

static MngChunk
search (const GByteArray *file, const char *type, guint *n)
{
  MngChunkIter iter = { file->data + MNG_SIGNATURE_SIZE,
    file->len - MNG_SIGNATURE_SIZE, MNG_SIGNATURE_SIZE };

  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    if (chunk.type == mng_read_u32 ((const guint8 *) type) && (*n)-- == 0)
      return chunk;
  }
  return (MngChunk){ 0 };
}

MngChunk
test_find_chunk (const GByteArray *file, const char *type, guint n)
{
  return search (file, type, &n);
}

guint
test_count_chunks (const GByteArray *file, const char *type)
{
  guint left = G_MAXUINT;

  search (file, type, &left);
  return G_MAXUINT - left;
}
