/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstmngmeta.h"

static gboolean
init_meta (GstMeta *meta, gpointer params, GstBuffer *buffer)
{
  *(GstMngFrameMeta *) meta =
      (GstMngFrameMeta){ .meta = *meta, .provenance = MNG_PROVENANCE_NONE };
  return TRUE;
}

static void
free_meta (GstMeta *meta, GstBuffer *buffer)
{
  mng_provenance_clear (&((GstMngFrameMeta *) meta)->provenance);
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
  copy->provenance = mng_provenance_copy (&copy->provenance);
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
