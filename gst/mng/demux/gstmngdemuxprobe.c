/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The reading ahead that tells what the first caps should say. How far it goes
 * depends on what reading costs. */

#include "demux/gstmngdemux.h"
#include "timeline/mainsize.h"

#define GST_CAT_DEFAULT gst_mng_demux_debug

/* In push mode, the first frame waits for all of a file this small, so that its
 * rate and duration are known. */
#define SMALL_FILE (2 << 20)

/* How much of a recording's start tells its size in push mode. A live source is
 * only waited for until the second frame, the first to have the game's size. */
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

/* Muxers refuse a change of size, so a recording gets one before it starts. */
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
  reader->oldest = gst_mng_reader_need_nothing;
  mng_find_main_size (
      self->index, &reader->source, file_size, &play->file.scaled_size);
  reader->oldest = gst_mng_demux_oldest;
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
  /* Without this function the reader takes only what has arrived. */
  if (reader->store && (size == 0 || size > SMALL_FILE))
    reader->oldest = NULL;
  reader->flow = GST_FLOW_OK;
  mng_index_probe (self->index, &reader->source);
  reader->oldest = gst_mng_demux_oldest;

  mng_index_get_summary (self->index, &summary);
  if (reader->flow >= GST_FLOW_OK && summary.is_recording &&
      mng_index_settings (self->index)->frame_size == MNG_FRAME_SIZE_AUTO)
    find_scaled_size (self, size);
  return reader->flow < GST_FLOW_OK ? MNG_STOPPED : MNG_OK;
}
