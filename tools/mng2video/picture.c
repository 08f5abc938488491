/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "picture.h"

#include "report.h"

static Picture *
map_buffer (const GstVideoInfo *info, GstBuffer *buffer, GstMapFlags flags)
{
  Picture *picture = g_atomic_rc_box_new0 (Picture);

  if (gst_video_frame_map (picture, info, buffer, flags))
    return picture;
  g_atomic_rc_box_release (picture);
  report_error ("a picture cannot be read");
  return NULL;
}

/* Takes @data, which is NULL if memory has run out. */
static Picture *
wrap_memory (const GstVideoInfo *info, gpointer data)
{
  g_autoptr (GstBuffer) buffer = NULL;

  if (!data) {
    report_error (
        "not enough memory for a picture of %dx%d", info->width, info->height);
    return NULL;
  }
  buffer = gst_buffer_new_wrapped (data, info->size);
  return map_buffer (info, buffer, GST_MAP_READWRITE);
}

Picture *
picture_new (const GstVideoInfo *info)
{
  return wrap_memory (info, g_try_malloc0 (info->size));
}

Picture *
picture_new_unset (const GstVideoInfo *info)
{
  return wrap_memory (info, g_try_malloc (info->size));
}

Picture *
picture_from_sample (GstSample *sample)
{
  GstVideoInfo info;

  if (!gst_video_info_from_caps (&info, gst_sample_get_caps (sample))) {
    report_error ("the decoder gives no video");
    return NULL;
  }
  return map_buffer (&info, gst_sample_get_buffer (sample), GST_MAP_READ);
}

Picture *
picture_ref (Picture *picture)
{
  return g_atomic_rc_box_acquire (picture);
}

void
picture_unref (Picture *picture)
{
  g_atomic_rc_box_release_full (
      picture, (GDestroyNotify) gst_video_frame_unmap);
}

void
frame_free (Frame *frame)
{
  g_clear_pointer (&frame->picture, picture_unref);
  g_clear_pointer (&frame->previous, picture_unref);
  gst_clear_buffer (&frame->chunks);
  gst_clear_buffer (&frame->source);
  g_clear_pointer (&frame->lead_in, g_ptr_array_unref);
  g_bytes_unref (frame->coded);
  g_free (frame);
}
