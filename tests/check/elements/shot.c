/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "shot.h"

#include <gst/check/gstcheck.h>

#include "film.h"

static void
map_shot (const Shot *shot, GstVideoFrame *frame)
{
  GstVideoInfo info;

  fail_unless (gst_video_info_from_caps (&info, shot->caps));
  fail_unless (gst_video_frame_map (frame, &info, shot->buffer, GST_MAP_READ));
}

static guint32
read_pixel (const GstVideoFrame *frame, gsize x, gsize y)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  gsize high_byte = format->bits == 16 && GST_VIDEO_FORMAT_INFO_IS_LE (format);
  const guint8 *at = (const guint8 *) frame->data[0] +
      y * frame->info.stride[0] + x * format->pixel_stride[0] + high_byte;
  guint32 pixel = 0;

  for (guint c = 0; c < 4; c++)
    pixel =
        pixel << 8 | (c < format->n_components ? at[format->poffset[c]] : 0xff);
  return pixel;
}

guint32
shot_pixel (const Shot *shot, guint x, guint y)
{
  GstVideoFrame frame;
  guint32 pixel;

  map_shot (shot, &frame);
  pixel = read_pixel (&frame, x, y);
  gst_video_frame_unmap (&frame);
  return pixel;
}

guint
shot_number (const Shot *shot)
{
  guint number, n_wrong = 0;
  GstVideoFrame frame;

  map_shot (shot, &frame);
  number = film_number (read_pixel (&frame, 0, 0));
  for (gint y = 0; y < frame.info.height; y++) {
    for (gint x = 0; x < frame.info.width; x++)
      n_wrong += read_pixel (&frame, x, y) != film_pixel (number, x, y);
  }
  gst_video_frame_unmap (&frame);
  fail_if (n_wrong > 0, "%u pixels are not those of frame %u", n_wrong, number);
  return number;
}

void
shot_expect_caps (const Shot *shot, const gchar *subset_of)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (subset_of);

  fail_unless (gst_caps_is_subset (shot->caps, caps), "%s is not %s",
      gst_caps_to_string (shot->caps), subset_of);
}
