/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads ahead before a file's first frame, to find the size and frame rate for
 * the caps. It reads less from slow and live sources. */

#include "demux/gstmngdemux.h"
#include "timeline/mainsize.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

/* In push mode, the first frame waits for all of a file this small, so that its
 * rate and duration are known. */
#define SMALL_FILE (2 << 20)
/* The same over a network, where so much comes with the first few packets. */
#define SMALL_NETWORK_FILE (64 << 10)

/* In push mode, how much of an emulator's recording is read to choose its size.
 * For a live source it is two frames: the second is the first with the game's
 * size. */
#define START_FRAMES 600
#define MIN_START_FRAMES 2

#define NOMINAL_PLAY_TIME_AT 20

static gboolean
upstream_is_live (GstMngDemux *self)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean live = FALSE;

  if (gst_pad_peer_query (self->sinkpad, query))
    gst_query_parse_latency (query, &live, NULL, NULL);
  return live;
}

/* Chooses one size for a whole recording, since muxers refuse a change of
 * size. */
static void
find_scaled_size (GstMngDemux *self, guint64 file_size)
{
  GstMngPlay *play = &self->play;
  GstMngReader *reader = &play->reader;
  gboolean slow = gst_mng_pad_is_slow (self->sinkpad);

  if (reader->store)
    mng_index_read_ahead (
        self->index, &reader->source, MIN_START_FRAMES, G_MAXUINT64);
  if (reader->store && !upstream_is_live (self))
    mng_index_read_ahead (self->index, &reader->source, START_FRAMES,
        slow ? SMALL_NETWORK_FILE : SMALL_FILE);
  if (slow || (reader->store && !gst_mng_pad_can_seek_bytes (self->sinkpad)))
    file_size = 0;
  reader->min_offset = gst_mng_reader_need_nothing;
  mng_find_main_size (
      self->index, &reader->source, file_size, &play->file.scaled_size);
  reader->min_offset = gst_mng_demux_min_offset;
  GST_DEBUG_OBJECT (self,
      "most frames of the recording have %ux%u, judging by its start%s",
      play->file.scaled_size.width, play->file.scaled_size.height,
      file_size ? " and samples of the rest" : "");
}

static void
prepare_estimate (GstMngDemux *self, const MngFrame *first, guint64 size)
{
  GstMngFile *file = &self->play.file;
  MngSource *source = &self->play.reader.source;
  MngProblem ignored;
  MngChunk mhdr;

  file->size = size;
  file->first_frame_size = first->size;
  if (mng_source_read_head (source, MNG_SIGNATURE_SIZE, &mhdr, &ignored) ==
          MNG_OK &&
      mhdr.type == MNG_MHDR && mhdr.length == MNG_MHDR_LENGTH &&
      mng_source_read_body (source, &mhdr, TRUE, &ignored) == MNG_OK)
    file->nominal_play_time = mng_read_u32 (mhdr.data + NOMINAL_PLAY_TIME_AT);
}

/* Where the source can seek, the frames before the part need not be painted. */
static void
prepare_fragment (GstMngDemux *self)
{
  if (!self->play.reader.store)
    mng_index_scan (self->index, &self->play.reader.source);
  if (self->play.goal == GST_MNG_GOAL_NONE && gst_mng_demux_can_seek (self))
    gst_mng_demux_set_goal (
        self, GST_MNG_GOAL_SEEK, &(MngSeekTarget){ .by_frame = TRUE });
}

MngStatus
gst_mng_demux_probe (GstMngDemux *self)
{
  GstMngReader *reader = &self->play.reader;
  MngTimedFrame timed;
  MngStatus status =
      mng_sequencer_peek (self->play.file.sequencer, &reader->source, &timed);
  MngSummary summary;
  guint64 size;

  if (status != MNG_OK)
    return status == MNG_END ? MNG_OK : status;
  gst_mng_demux_check_growth (self);
  size = gst_mng_pad_query_size (self->sinkpad);
  size -= MIN (size, reader->base);
  if (reader->store)
    prepare_estimate (self, timed.frame, size);
  /* Without this callback, reads do not wait for data that has not arrived. */
  if (reader->store &&
      (size == 0 ||
          size > (gst_mng_pad_is_slow (self->sinkpad) ? SMALL_NETWORK_FILE
                                                      : SMALL_FILE)))
    reader->min_offset = NULL;
  reader->flow = GST_FLOW_OK;
  mng_index_probe (self->index, &reader->source);
  reader->min_offset = gst_mng_demux_min_offset;
  if (mng_index_settings (self->index)->fragment.kind != MNG_FRAGMENT_NONE)
    prepare_fragment (self);

  mng_index_get_summary (self->index, &summary);
  if (reader->flow >= GST_FLOW_OK && summary.is_recording &&
      mng_index_settings (self->index)->frame_size == MNG_FRAME_SIZE_AUTO)
    find_scaled_size (self, size);
  return reader->flow < GST_FLOW_OK ? MNG_STOPPED : MNG_OK;
}
