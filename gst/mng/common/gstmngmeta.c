/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstmngmeta.h"

static gboolean
init_meta (GstMeta *meta, gpointer params, GstBuffer *buffer)
{
  *(GstMngFrameMeta *) meta =
      (GstMngFrameMeta){ .meta = *meta, .frame = GST_MNG_NO_FRAME };
  return TRUE;
}

static void
free_meta (GstMeta *meta, GstBuffer *buffer)
{
  g_clear_pointer (&((GstMngFrameMeta *) meta)->spans, g_array_unref);
}

static gboolean
transform_meta (GstBuffer *dest, GstMeta *meta, GstBuffer *buffer, GQuark type,
    gpointer data)
{
  GstMngFrameMeta *copy;
  GstMeta header;

  if (!GST_META_TRANSFORM_IS_COPY (type) ||
      ((GstMetaTransformCopy *) data)->region)
    return FALSE;
  copy = gst_buffer_add_mng_frame_meta (dest);
  header = copy->meta;
  *copy = *(GstMngFrameMeta *) meta;
  copy->meta = header;
  if (copy->spans)
    g_array_ref (copy->spans);
  return TRUE;
}

static gpointer
register_meta (gpointer data)
{
  /* The memory tag stops GstVideoDecoder from copying the meta to its
   * output. */
  static const gchar *tags[] = { GST_META_TAG_MEMORY_STR, NULL };

  return (gpointer) gst_meta_register (
      gst_meta_api_type_register ("GstMngFrameMetaAPI", tags),
      "GstMngFrameMeta", sizeof (GstMngFrameMeta), init_meta, free_meta,
      transform_meta);
}

static const GstMetaInfo *
get_info (void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once (&once, register_meta, NULL);
}

GstMngFrameMeta *
gst_buffer_add_mng_frame_meta (GstBuffer *buffer)
{
  return (GstMngFrameMeta *) gst_buffer_add_meta (buffer, get_info (), NULL);
}

GstMngFrameMeta *
gst_buffer_get_mng_frame_meta (GstBuffer *buffer)
{
  return (GstMngFrameMeta *) gst_buffer_get_meta (buffer, get_info ()->api);
}

guint64
gst_mng_find_file_offset (GstBuffer *buffer, guint64 position)
{
  const GstMngFrameMeta *meta = gst_buffer_get_mng_frame_meta (buffer);
  GstMngSpan span = { 0, meta ? meta->offset : 0 };

  for (guint i = 0; meta && meta->spans && i < meta->spans->len &&
       g_array_index (meta->spans, GstMngSpan, i).position <= position;
       i++)
    span = g_array_index (meta->spans, GstMngSpan, i);
  return span.offset + position - span.position;
}
