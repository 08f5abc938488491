/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Puts the painted frame into a buffer: one from downstream's pool, or else one
 * that shares the renderer's memory. */

#include "dec/gstmngdec.h"

static GstFlowReturn
write_buffer (GstMngDec *self, const MngFrameShape *shape, GstBuffer **buffer,
    MngProblem *problem)
{
  g_autoptr (GstBufferPool) pool =
      gst_video_decoder_get_buffer_pool (GST_VIDEO_DECODER (self));
  GstFlowReturn flow = gst_buffer_pool_acquire_buffer (pool, buffer, NULL);
  MngPlanes planes = { 0 };
  GstVideoFrame video;

  if (flow != GST_FLOW_OK)
    return flow;
  if (!gst_video_frame_map (
          &video, &self->state.info, *buffer, GST_MAP_WRITE)) {
    mng_problem_fill (
        problem, MNG_PROBLEM_MEMORY, "an output buffer cannot be written to");
    return GST_FLOW_ERROR;
  }
  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (&video); i++) {
    planes.data[i] = GST_VIDEO_FRAME_PLANE_DATA (&video, i);
    planes.stride[i] = GST_VIDEO_FRAME_PLANE_STRIDE (&video, i);
  }
  if (!mng_renderer_write_as (self->renderer, shape, &planes, problem))
    flow = GST_FLOW_ERROR;
  gst_video_frame_unmap (&video);
  return flow;
}

GstFlowReturn
gst_mng_dec_make_buffer (
    GstMngDec *self, GstBuffer **buffer, MngProblem *problem)
{
  const GstMngDecState *state = &self->state;
  MngFrameShape shape = { .size = { state->info.width, state->info.height } };
  const MngRaster *raster;

  if (state->format.yuv)
    shape.yuv = gst_mng_pixel_format_get_yuv (&state->format, &state->info);
  /* In reverse play more frames are held than a pool may have. */
  if (state->uses_pool && !gst_mng_dec_is_reversed (self))
    return write_buffer (self, &shape, buffer, problem);
  if (!(raster = mng_renderer_share_as (self->renderer, &shape, problem)))
    return GST_FLOW_ERROR;
  *buffer = gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY, raster->data,
      mng_raster_size (raster), 0, mng_raster_size (raster),
      mng_block_ref (raster->block), (GDestroyNotify) mng_block_unref);
  return GST_FLOW_OK;
}
