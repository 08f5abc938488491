/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/leadin.h"

/* Beyond this, coding the frames anew gives the smaller file as a rule. */
#define MAX_BYTES (64 << 20)

/* The streaming thread is done with it before the first frame is output, so it
 * needs no lock. */
struct LeadIn
{
  GstClockTime start;
  GPtrArray *buffers;
  guint64 bytes;
  gboolean is_complete;
};

void
lead_in_add (LeadIn *self, GstBuffer *chunks)
{
  self->bytes += gst_buffer_get_size (chunks) + sizeof *chunks;
  if (self->bytes <= MAX_BYTES)
    g_ptr_array_add (self->buffers, gst_buffer_ref (chunks));
  else
    g_ptr_array_set_size (self->buffers, 0);
}

static gboolean
is_before (GstBuffer *buffer, GstClockTime time)
{
  return GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_DECODE_ONLY) ||
      (GST_BUFFER_DURATION_IS_VALID (buffer) &&
          GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer) <= time);
}

/* What came before the seek's flush was only the preroll. */
static GstPadProbeReturn
watch (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  LeadIn *self = data;

  if (info->type & GST_PAD_PROBE_TYPE_BUFFER) {
    if (!self->is_complete && is_before (info->data, self->start))
      lead_in_add (self, info->data);
    else if (!self->is_complete)
      self->is_complete = TRUE;
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_FLUSH_STOP) {
    g_ptr_array_set_size (self->buffers, 0);
    *self = (LeadIn){ .start = self->start, .buffers = self->buffers };
  }
  return GST_PAD_PROBE_OK;
}

static void
lead_in_free (gpointer self)
{
  g_ptr_array_unref (((LeadIn *) self)->buffers);
  g_free (self);
}

static GPtrArray *
make_list (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref);
}

LeadIn *
lead_in_watch (GstElement *demuxer, GstClockTime start)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (demuxer, "src");
  LeadIn *self = g_new (LeadIn, 1);

  *self = (LeadIn){ .start = start, .buffers = make_list () };
  gst_pad_add_probe (pad,
      GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_FLUSH, watch, self,
      lead_in_free);
  return self;
}

GPtrArray *
lead_in_take (LeadIn *self, GstBuffer *first)
{
  GPtrArray *buffers = self->buffers;

  if (self->bytes > MAX_BYTES ||
      GST_BUFFER_FLAG_IS_SET (buffers->len > 0 ? buffers->pdata[0] : first,
          GST_BUFFER_FLAG_DELTA_UNIT))
    return NULL;
  self->buffers = make_list ();
  return buffers;
}
