/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstmngpipeline.h"

GstElement *
gst_mng_get_pipeline (GstElement *element)
{
  GstObject *top = gst_object_ref (element);

  for (GstObject *parent; (parent = gst_object_get_parent (top)); top = parent)
    gst_object_unref (top);
  return GST_ELEMENT (top);
}

GstState
gst_mng_get_pipeline_state (GstElement *element, GstState *pending)
{
  g_autoptr (GstElement) pipeline = gst_mng_get_pipeline (element);
  GstState state;

  GST_OBJECT_LOCK (pipeline);
  state = GST_STATE (pipeline);
  *pending = GST_STATE_PENDING (pipeline);
  GST_OBJECT_UNLOCK (pipeline);
  return state;
}

gboolean
gst_mng_pipeline_is_stopping (GstElement *element)
{
  GstState pending;

  gst_mng_get_pipeline_state (element, &pending);
  return pending == GST_STATE_READY || pending == GST_STATE_NULL;
}
