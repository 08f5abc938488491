/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "knobs.h"
#include "targets.h"

#define MAX_BUFFERS 48
#define MAX_WRITTEN (1 << 20)
/* Frames are numbered so far apart that each is worth a snapshot. */
#define FRAME_STEP 4096

typedef struct
{
  GRand *rand;
  MngRenderer *renderer;
  MngRenderSettings settings;
  GQueue waiting; /* the data of each buffer */
  MngBlock *held; /* as by a sink */
  guint64 frame;
} Decoder;

static void
configure (Decoder *decoder)
{
  decoder->settings = fuzz_pick_render_settings (decoder->rand);
  mng_renderer_configure (decoder->renderer, &decoder->settings);
}

static gboolean
output_yuv (Decoder *decoder, MngRect frame, MngProblem *problem)
{
  MngYuvFormat yuv = { .layout = MNG_YUV_I420 + fuzz_pick (decoder->rand, 4),
    .matrix = mng_yuv_matrix (0.299, 0.114, FALSE) };
  gsize stride = (gsize) frame.right + frame.right % 2;

  for (guint i = 0; i < MNG_MAX_PLANES; i++) {
    yuv.offset[i] = yuv.size;
    yuv.stride[i] = stride;
    yuv.size += stride * frame.bottom;
  }
  return mng_renderer_share_as (decoder->renderer,
             &(MngFrameShape){ .yuv = yuv }, problem) != NULL;
}

static gboolean
output (Decoder *decoder, MngProblem *problem)
{
  MngRect frame = mng_renderer_get_frame (decoder->renderer);
  MngLayout layout = decoder->settings.layout;
  gsize stride = (gsize) frame.right *
      (layout == MNG_LAYOUT_RGB ? 3 : 4 * mng_layout_bytes (layout));
  const MngRaster *raster;

  if (layout == MNG_LAYOUT_RGBA && fuzz_pick (decoder->rand, 2))
    return output_yuv (decoder, frame, problem);
  if (fuzz_pick (decoder->rand, 3) == 0 &&
      stride * frame.bottom <= MAX_WRITTEN) {
    g_autofree guint8 *pixels = g_malloc (stride * frame.bottom);

    return mng_renderer_write (decoder->renderer, pixels, stride, problem);
  }
  if (!(raster = mng_renderer_share (decoder->renderer, problem)))
    return FALSE;
  g_assert_true (mng_rect_equal (mng_raster_rect (raster), frame));
  g_assert_cmpuint (raster->stride, ==, (stride + 3) / 4 * 4);
  mng_block_unref (decoder->held);
  decoder->held = mng_block_ref (raster->block);
  return TRUE;
}

static void
paint (Decoder *decoder)
{
  MngProblem warning, problem = { 0 };
  guint64 restored;

  if (fuzz_pick (decoder->rand, 8) == 0)
    configure (decoder);
  if (mng_renderer_paint (decoder->renderer, &warning, &problem)) {
    g_free (g_queue_pop_head (&decoder->waiting));
    mng_renderer_save_snapshot (
        decoder->renderer, decoder->frame += FRAME_STEP, 0);
    if (fuzz_pick (decoder->rand, 4) == 0 || output (decoder, &problem))
      return;
  }
  g_assert_cmpint (problem.kind, !=, MNG_PROBLEM_NONE);
  /* As the element does for a seek after a failure. */
  mng_renderer_flush (decoder->renderer);
  g_queue_clear_full (&decoder->waiting, g_free);
  mng_renderer_restore_snapshot (decoder->renderer, 0, G_MAXUINT64, &restored);
}

static gboolean
may_end_frame (guint32 type)
{
  return type == MNG_IEND || type == MNG_FRAM || type == MNG_SHOW ||
      type == MNG_PAST;
}

void
fuzz_chunks (const guint8 *data, gsize size)
{
  g_autoptr (GRand) rand = fuzz_begin (data, size);
  Decoder decoder = { rand, mng_renderer_new (fuzz_pick (rand, 4) ? 1 : 3),
    .waiting = G_QUEUE_INIT };
  gsize skipped = MIN (size, MNG_SIGNATURE_SIZE);
  MngChunkIter iter = { .at = data + skipped, .left = size - skipped };

  configure (&decoder);
  for (guint n = 0; n < MAX_BUFFERS && iter.left > 0; n++) {
    const guint8 *start = iter.at;
    MngChunk chunk;
    gboolean whole;
    gsize length;

    while ((whole = mng_chunk_iter_next (&iter, &chunk)) &&
        !may_end_frame (chunk.type))
      continue;
    length = (gsize) (iter.at - start) + (whole ? 0 : iter.left);
    if (!whole)
      iter.left = 0;
    g_queue_push_tail (&decoder.waiting, g_memdup2 (start, length));
    mng_renderer_queue (
        decoder.renderer, g_queue_peek_tail (&decoder.waiting), length);
    while (mng_renderer_is_due (decoder.renderer))
      paint (&decoder);
  }
  /* Otherwise it is freed with work under way. */
  while (decoder.waiting.length > 0 && fuzz_pick (rand, 32) > 0)
    paint (&decoder);
  mng_renderer_free (decoder.renderer);
  g_queue_clear_full (&decoder.waiting, g_free);
  mng_block_unref (decoder.held);
}
