/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstmngcontext.h"

typedef MngIndex GstMngIndex;

GType gst_mng_index_get_type (void);
G_DEFINE_BOXED_TYPE (GstMngIndex, gst_mng_index, mng_index_ref, mng_index_unref)

GstContext *
gst_mng_index_context_new (MngIndex *index, guint64 offset)
{
  GstContext *context = gst_context_new (GST_MNG_INDEX_CONTEXT_TYPE, TRUE);

  gst_structure_set (gst_context_writable_structure (context), "index",
      gst_mng_index_get_type (), index, "offset", G_TYPE_UINT64, offset, NULL);
  return context;
}

MngIndex *
gst_mng_index_context_find (GstElement *element, guint64 *offset)
{
  g_autoptr (GstContext) context =
      gst_element_get_context (element, GST_MNG_INDEX_CONTEXT_TYPE);
  MngIndex *index = NULL;

  if (context)
    gst_structure_get (gst_context_get_structure (context), "offset",
        G_TYPE_UINT64, offset, "index", gst_mng_index_get_type (), &index,
        NULL);
  return index;
}
