/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "pool.h"

#include <gst/video/video.h>

GstPadProbeReturn
offer_padded_pool (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  g_autoptr (GstBufferPool) pool = NULL;
  GstStructure *config;
  GstVideoInfo info;
  GstCaps *caps;

  if (GST_QUERY_TYPE (probe->data) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_parse_allocation (probe->data, &caps, NULL);
  g_assert_true (gst_video_info_from_caps (&info, caps));
  pool = gst_video_buffer_pool_new ();
  config = gst_buffer_pool_get_config (pool);
  gst_buffer_pool_config_set_params (config, caps, info.size, 0, 0);
  gst_buffer_pool_config_add_option (
      config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
  gst_buffer_pool_config_set_video_alignment (
      config, &(GstVideoAlignment){ .padding_top = 2, .padding_right = 11 });
  g_assert_true (gst_buffer_pool_set_config (pool, config));
  gst_query_add_allocation_pool (probe->data, pool, info.size, 0, 0);
  gst_query_add_allocation_meta (probe->data, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}
