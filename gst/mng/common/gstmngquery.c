/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstmngquery.h"

/* A queue holds back a serialized query until it is empty. */
#define SERIALIZED_QUERY                       \
  ((GstQueryType) GST_QUERY_MAKE_TYPE (        \
      GST_QUERY_CUSTOM >> GST_QUERY_NUM_SHIFT, \
      GST_QUERY_TYPE_DOWNSTREAM | GST_QUERY_TYPE_SERIALIZED))

#define RESUME "mng-resume"
#define STATUS "mng-status"
#define DAMAGE "mng-damage"
#define LET_THROUGH "mng-let-frames-through"

/* NULL unless @query is ours and has that name. */
static const GstStructure *
get_fields (GstQuery *query, const gchar *name)
{
  const GstStructure *fields = GST_QUERY_TYPE (query) == SERIALIZED_QUERY ||
          GST_QUERY_TYPE (query) == GST_QUERY_CUSTOM
      ? gst_query_get_structure (query)
      : NULL;

  return fields && gst_structure_has_name (fields, name) ? fields : NULL;
}

gboolean
gst_mng_query_resume (GstPad *pad, GstMngResumeQuery *resume)
{
  g_autoptr (GstQuery) query = gst_query_new_custom (SERIALIZED_QUERY,
      gst_structure_new (RESUME, "stream", G_TYPE_UINT, resume->file_id, "sync",
          G_TYPE_UINT64, resume->sync, "target", G_TYPE_UINT64, resume->target,
          "window", G_TYPE_UINT, resume->window, NULL));

  return gst_pad_peer_query (pad, query) &&
      gst_structure_get_uint64 (
          gst_query_get_structure (query), "resume", &resume->resume);
}

gboolean
gst_mng_query_parse_resume (GstQuery *query, GstMngResumeQuery *resume)
{
  const GstStructure *fields = get_fields (query, RESUME);

  return fields &&
      gst_structure_get (fields, "stream", G_TYPE_UINT, &resume->file_id,
          "sync", G_TYPE_UINT64, &resume->sync, "target", G_TYPE_UINT64,
          &resume->target, "window", G_TYPE_UINT, &resume->window, NULL);
}

void
gst_mng_query_set_resume (GstQuery *query, guint64 frame)
{
  gst_structure_set (gst_query_writable_structure (query), "resume",
      G_TYPE_UINT64, frame, NULL);
}

gboolean
gst_mng_query_status (GstPad *pad, GstMngStatusQuery *status)
{
  g_autoptr (GstQuery) query =
      gst_query_new_custom (GST_QUERY_CUSTOM, gst_structure_new_empty (STATUS));

  return gst_pad_peer_query (pad, query) &&
      gst_structure_get (gst_query_get_structure (query), "max-memory",
          G_TYPE_UINT64, &status->max_memory, "position", G_TYPE_UINT64,
          &status->position, "only-displays", G_TYPE_BOOLEAN,
          &status->only_displays, "has-viewer", G_TYPE_BOOLEAN,
          &status->has_viewer, NULL);
}

gboolean
gst_mng_query_is_status (GstQuery *query)
{
  return get_fields (query, STATUS) != NULL;
}

void
gst_mng_query_set_status (GstQuery *query, const GstMngStatusQuery *status)
{
  gst_structure_set (gst_query_writable_structure (query), "max-memory",
      G_TYPE_UINT64, status->max_memory, "position", G_TYPE_UINT64,
      status->position, "only-displays", G_TYPE_BOOLEAN, status->only_displays,
      "has-viewer", G_TYPE_BOOLEAN, status->has_viewer, NULL);
}

gboolean
gst_mng_query_damage (GstPad *pad, guint32 file_id, const GPtrArray *frames)
{
  g_autoptr (GstQuery) query = gst_query_new_custom (SERIALIZED_QUERY,
      gst_structure_new (DAMAGE, "stream", G_TYPE_UINT, file_id, "frames",
          G_TYPE_PTR_ARRAY, frames, NULL));
  gboolean damaged;

  return gst_pad_peer_query (pad, query) &&
      gst_structure_get_boolean (
          gst_query_get_structure (query), "damaged", &damaged) &&
      damaged;
}

const GPtrArray *
gst_mng_query_parse_damage (GstQuery *query, guint32 *file_id)
{
  const GstStructure *fields = get_fields (query, DAMAGE);

  return fields && gst_structure_get_uint (fields, "stream", file_id)
      ? g_value_get_boxed (gst_structure_get_value (fields, "frames"))
      : NULL;
}

void
gst_mng_query_set_damage (GstQuery *query, gboolean damaged)
{
  gst_structure_set (gst_query_writable_structure (query), "damaged",
      G_TYPE_BOOLEAN, damaged, NULL);
}

/* DRAIN would do too, but makes a sink copy its last frame, just when memory
 * may be short. */
void
gst_mng_let_frames_through (GstPad *pad)
{
  g_autoptr (GstQuery) query = gst_query_new_custom (
      SERIALIZED_QUERY, gst_structure_new_empty (LET_THROUGH));

  gst_pad_peer_query (pad, query);
}

gboolean
gst_mng_query_wants_frames (GstQuery *query)
{
  return GST_QUERY_TYPE (query) == GST_QUERY_DRAIN ||
      get_fields (query, LET_THROUGH) != NULL;
}

gboolean
gst_mng_pad_is_live (GstPad *pad)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean live = FALSE;

  if (gst_pad_peer_query (pad, query))
    gst_query_parse_latency (query, &live, NULL, NULL);
  return live;
}

gboolean
gst_mng_pad_is_flushing (GstPad *pad)
{
  gboolean flushing;

  GST_OBJECT_LOCK (pad);
  flushing = GST_PAD_IS_FLUSHING (pad);
  GST_OBJECT_UNLOCK (pad);
  return flushing;
}
