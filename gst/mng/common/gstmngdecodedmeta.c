/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstmngdecodedmeta.h"

static gboolean
init_meta (GstMeta *meta, gpointer source, GstBuffer *buffer)
{
  *(GstMngDecodedMeta *) meta =
      (GstMngDecodedMeta){ .meta = *meta, .source = gst_buffer_ref (source) };
  return TRUE;
}

static void
free_meta (GstMeta *meta, GstBuffer *buffer)
{
  gst_buffer_unref (((GstMngDecodedMeta *) meta)->source);
}

static gboolean
transform_meta (GstBuffer *dest, GstMeta *meta, GstBuffer *buffer, GQuark type,
    gpointer data)
{
  GstMngDecodedMeta fields = *(GstMngDecodedMeta *) meta, *copy;

  if (!GST_META_TRANSFORM_IS_COPY (type))
    return FALSE;
  copy = gst_buffer_add_mng_decoded_meta (dest, fields.source);
  fields.meta = copy->meta;
  *copy = fields;
  return TRUE;
}

static gpointer
register_meta (gpointer data)
{
  static const gchar *tags[] = { GST_META_TAG_MEMORY_STR, NULL };

  return (gpointer) gst_meta_register (
      gst_meta_api_type_register (GST_MNG_DECODED_META_API, tags),
      "GstMngDecodedMeta", sizeof (GstMngDecodedMeta), init_meta, free_meta,
      transform_meta);
}

GstMngDecodedMeta *
gst_buffer_add_mng_decoded_meta (GstBuffer *buffer, GstBuffer *source)
{
  static GOnce once = G_ONCE_INIT;

  return (GstMngDecodedMeta *) gst_buffer_add_meta (
      buffer, g_once (&once, register_meta, NULL), source);
}
