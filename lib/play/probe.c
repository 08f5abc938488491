/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/probe.h"

#include "timeline/mainsize.h"

/* Of a feed, the first frame waits for all of a file this small, so that its
 * rate and duration are known. */
#define SMALL_FILE (2 << 20)
/* The same over a network, where so much comes with the first few packets. */
#define SMALL_NETWORK_FILE (64 << 10)

/* How much of an emulator's recording is waited for, to choose its size. For a
 * live source it is two frames: the second is the first with the game's size.
 */
#define START_FRAMES 600
#define MIN_START_FRAMES 2

static guint64
get_small_size (const MngFeedTraits *traits)
{
  return traits->is_slow ? SMALL_NETWORK_FILE : SMALL_FILE;
}

/* One size serves a whole recording, since muxers refuse a change of size. */
static MngStatus
choose_size (MngIndex *index, MngFileSource source, guint64 file_size,
    const MngFeedTraits *traits, MngSize *size)
{
  if (source.input->feed)
    mng_index_read_ahead (index, &source.source, MIN_START_FRAMES, G_MAXUINT64);
  if (source.input->feed && !traits->is_live)
    mng_index_read_ahead (
        index, &source.source, START_FRAMES, get_small_size (traits));
  source.keep = mng_keep_nothing;
  mng_find_main_size (index, &source.source,
      traits->can_seek && !traits->is_slow ? file_size : 0, size);
  return source.has_stopped ? MNG_STOPPED : MNG_OK;
}

MngStatus
mng_probe_file (MngProbe *probe, const MngFile *file,
    const MngFileSource *source, const MngFrame *first)
{
  const MngPlaySettings *settings = mng_index_settings (file->index);
  MngInput *input = source->input;
  MngFeedTraits traits = { .can_seek = TRUE };
  guint64 size = input->get_size (input);
  MngFileSource ahead = *source;
  MngSummary summary;

  *probe = (MngProbe){ 0 };
  ahead.has_stopped = FALSE;
  size -= MIN (size, source->base);
  if (input->feed) {
    traits = input->feed->get_traits (input);
    mng_estimator_init (&probe->estimator, &ahead.source, size, first);
    if (size == 0 || size > get_small_size (&traits))
      ahead.keep = NULL;
  }
  mng_index_probe (file->index, &ahead.source);
  if (!input->feed && mng_file_has_fragment (file))
    mng_index_scan (file->index, &ahead.source);
  ahead.keep = source->keep;
  if (input->feed)
    mng_index_read_guide (file->index, &ahead.source, size, traits.can_seek);
  if (ahead.has_stopped)
    return MNG_STOPPED;

  mng_index_get_summary (file->index, &summary);
  if (!summary.is_recording || settings->frame_size != MNG_FRAME_SIZE_AUTO ||
      settings->keeps_image_sizes)
    return MNG_OK;
  return choose_size (file->index, ahead, size, &traits, &probe->scaled_size);
}

MngSize
mng_probe_get_size (const MngProbe *probe, const MngFrame *frame)
{
  return probe->scaled_size.width > 0 ? probe->scaled_size : frame->canvas;
}

MngSizeLoss
mng_probe_find_loss (const MngProbe *probe, const MngFrame *frame)
{
  MngSizeLoss loss = frame->cropped.width > 0
      ? (MngSizeLoss){ frame->cropped, frame->canvas, TRUE,
          frame->position.frame }
      : (MngSizeLoss){ frame->canvas, mng_probe_get_size (probe, frame), FALSE,
          frame->position.frame };

  return loss.to.width == 0 || mng_size_fits (loss.from, loss.to)
      ? (MngSizeLoss){ 0 }
      : loss;
}
