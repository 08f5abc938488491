/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstmngbytes.h"

typedef struct
{
  GstBuffer *buffer;
  GstMapInfo map;
} Mapping;

static void
free_mapping (gpointer data)
{
  Mapping *mapping = data;

  gst_buffer_unmap (mapping->buffer, &mapping->map);
  gst_buffer_unref (mapping->buffer);
  g_free (mapping);
}

GBytes *
gst_mng_bytes_from_buffer (GstBuffer *buffer)
{
  Mapping mapping = { .buffer = buffer };

  if (gst_buffer_map (buffer, &mapping.map, GST_MAP_READ))
    return g_bytes_new_with_free_func (mapping.map.data, mapping.map.size,
        free_mapping, g_memdup2 (&mapping, sizeof mapping));
  gst_buffer_unref (buffer);
  return NULL;
}
