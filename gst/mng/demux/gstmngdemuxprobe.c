/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads ahead before a file's first frame, to find the size and frame rate for
 * the caps. It reads less from slow and live sources. */

#include "demux/gstmngdemux.h"
#include "timeline/mainsize.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

/* In push mode, the first frame waits for all of a file this small, so that its
 * rate and duration are known. */
#define SMALL_FILE (2 << 20)

/* In push mode, how much of an emulator's recording is read to choose its size.
 * For a live source it is two frames: the second is the first with the game's
 * size. */
#define START_FRAMES 600
#define LIVE_START_FRAMES 2
#define NETWORK_START_BYTES (256 << 10)

static gboolean
upstream_is_live (GstMngDemux *self)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean live = FALSE;

  if (gst_pad_peer_query (self->sinkpad, query))
    gst_query_parse_latency (query, &live, NULL, NULL);
  return live;
}

static gboolean
upstream_is_slow (GstMngDemux *self)
{
  g_autoptr (GstQuery) query = gst_query_new_scheduling ();
  GstSchedulingFlags flags = 0;

  if (gst_pad_peer_query (self->sinkpad, query))
    gst_query_parse_scheduling (query, &flags, NULL, NULL, NULL);
  return (flags & GST_SCHEDULING_FLAG_BANDWIDTH_LIMITED) != 0;
}

/* Chooses one size for a whole recording, since muxers refuse a change of
 * size. */
static void
find_scaled_size (GstMngDemux *self, guint64 file_size)
{
  GstMngPlay *play = &self->play;
  GstMngReader *reader = &play->reader;
  gboolean slow = upstream_is_slow (self);

  if (reader->store)
    mng_index_read_ahead (self->index, &reader->source,
        upstream_is_live (self) ? LIVE_START_FRAMES : START_FRAMES,
        slow ? NETWORK_START_BYTES : SMALL_FILE);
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
  /* Without this callback, reads do not wait for data that has not arrived. */
  if (reader->store && (size == 0 || size > SMALL_FILE))
    reader->min_offset = NULL;
  reader->flow = GST_FLOW_OK;
  mng_index_probe (self->index, &reader->source);
  reader->min_offset = gst_mng_demux_min_offset;

  mng_index_get_summary (self->index, &summary);
  if (reader->flow >= GST_FLOW_OK && summary.is_recording &&
      mng_index_settings (self->index)->frame_size == MNG_FRAME_SIZE_AUTO)
    find_scaled_size (self, size);
  return reader->flow < GST_FLOW_OK ? MNG_STOPPED : MNG_OK;
}
