/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Puts the painted frame into a buffer: one from downstream's pool, or else one
 * that shares the renderer's memory. */

#include <string.h>

#include "dec/gstmngdec.h"

#define GST_CAT_DEFAULT gst_mng_dec_debug

static gboolean
needs_scaling (GstMngDec *self)
{
  MngRect size = mng_renderer_get_frame (self->renderer);

  return size.right != self->state.info.width ||
      size.bottom != self->state.info.height;
}

static gboolean
write_scaled (GstMngDec *self, GstVideoFrame *video, MngProblem *problem)
{
  const MngRaster *raster = mng_renderer_share (self->renderer, problem);

  GST_LOG_OBJECT (
      self, "scaling to %dx%d", video->info.width, video->info.height);
  return raster &&
      gst_mng_scaler_scale (&self->state.scaler, raster, video, problem);
}

/* Scales the frame into a new RGBA @raster, which the caller clears. */
static gboolean
scale_to_rgba (GstMngDec *self, MngRaster *raster, MngProblem *problem)
{
  const GstVideoInfo *info = &self->state.info;
  GstVideoFrame video = { 0 };

  /* This cannot fail for a size within the limit on the canvas. */
  gst_video_info_set_format (
      &video.info, GST_VIDEO_FORMAT_RGBA, info->width, info->height);
  *raster = (MngRaster){
    .block =
        mng_renderer_alloc_output (self->renderer, video.info.size, problem),
    .stride = video.info.stride[0],
    .width = info->width,
    .height = info->height,
    .channels = 4,
    .bytes = 1,
  };
  if (!raster->block)
    return FALSE;
  video.data[0] = raster->data = raster->block->data;
  return write_scaled (self, &video, problem);
}

/* Scaling comes first, so that chroma is subsampled at the output's size. */
static gboolean
write_yuv (GstMngDec *self, GstVideoFrame *video, MngProblem *problem)
{
  MngYuvFormat yuv =
      gst_mng_pixel_format_get_yuv (&self->state.format, &self->state.info);
  MngPlanes planes = { 0 };
  MngRaster scaled = { 0 };
  gboolean ok;

  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (video); i++) {
    planes.data[i] = GST_VIDEO_FRAME_PLANE_DATA (video, i);
    planes.stride[i] = GST_VIDEO_FRAME_PLANE_STRIDE (video, i);
  }
  ok = (!needs_scaling (self) || scale_to_rgba (self, &scaled, problem)) &&
      mng_renderer_write_yuv (self->renderer, scaled.block ? &scaled : NULL,
          &yuv, &planes, problem);
  mng_raster_clear (&scaled);
  return ok;
}

static gboolean
write_frame (GstMngDec *self, GstVideoFrame *video, MngProblem *problem)
{
  if (self->state.format.yuv)
    return write_yuv (self, video, problem);
  if (needs_scaling (self))
    return write_scaled (self, video, problem);
  return mng_renderer_write (self->renderer,
      GST_VIDEO_FRAME_PLANE_DATA (video, 0),
      GST_VIDEO_FRAME_PLANE_STRIDE (video, 0), problem);
}

/* Clears @buffer on a failure. */
static GstFlowReturn
fill_buffer (GstMngDec *self, GstBuffer **buffer, MngProblem *problem)
{
  GstVideoFrame video;
  gboolean ok;

  if (gst_video_frame_map (&video, &self->state.info, *buffer, GST_MAP_WRITE)) {
    ok = write_frame (self, &video, problem);
    gst_video_frame_unmap (&video);
  } else {
    ok = mng_problem_set (
        problem, MNG_PROBLEM_MEMORY, "an output buffer cannot be written to");
  }
  if (ok)
    return GST_FLOW_OK;
  gst_clear_buffer (buffer);
  return GST_FLOW_ERROR;
}

static GstFlowReturn
acquire_buffer (GstMngDec *self, GstBuffer **buffer)
{
  g_autoptr (GstBufferPool) pool =
      gst_video_decoder_get_buffer_pool (GST_VIDEO_DECODER (self));

  return gst_buffer_pool_acquire_buffer (pool, buffer, NULL);
}

/* Unlike GStreamer's allocator, the renderer's reports a lack of memory. */
static GstFlowReturn
allocate_buffer (GstMngDec *self, GstBuffer **buffer, MngProblem *problem)
{
  const GstVideoInfo *info = &self->state.info;
  MngBlock *block =
      mng_renderer_alloc_output (self->renderer, info->size, problem);

  if (!block)
    return GST_FLOW_ERROR;
  /* Keeps old memory out of the bytes between rows. */
  memset (block->data, 0, info->size);
  *buffer = gst_buffer_new_wrapped_full (0, block->data, info->size, 0,
      info->size, block, (GDestroyNotify) mng_block_unref);
  return GST_FLOW_OK;
}

static GstFlowReturn
share_buffer (GstMngDec *self, GstBuffer **buffer, MngProblem *problem)
{
  const GstMngDecState *state = &self->state;
  const MngRaster *raster;

  if (state->format.yuv) {
    MngYuvFormat yuv =
        gst_mng_pixel_format_get_yuv (&state->format, &state->info);

    raster = mng_renderer_share_yuv (self->renderer, &yuv, problem);
  } else {
    raster = mng_renderer_share (self->renderer, problem);
  }
  if (!raster)
    return GST_FLOW_ERROR;
  *buffer = gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY, raster->data,
      mng_raster_size (raster), 0, mng_raster_size (raster),
      mng_block_ref (raster->block), (GDestroyNotify) mng_block_unref);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_mng_dec_make_buffer (
    GstMngDec *self, GstBuffer **buffer, MngProblem *problem)
{
  GstFlowReturn flow;

  /* In reverse play more frames are held than a pool may have. */
  if (self->state.uses_pool && !gst_mng_dec_is_reversed (self))
    flow = acquire_buffer (self, buffer);
  else if (needs_scaling (self))
    flow = allocate_buffer (self, buffer, problem);
  else
    return share_buffer (self, buffer, problem);
  return flow == GST_FLOW_OK ? fill_buffer (self, buffer, problem) : flow;
}
