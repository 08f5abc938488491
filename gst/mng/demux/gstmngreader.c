/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "demux/gstmngreader.h"

#include "common/gstmngbytes.h"

/* Larger reads go into a buffer of ours, since upstream aborts if it cannot
 * allocate. */
#define MAX_UPSTREAM_ALLOCATION (8 << 20)

static MngStatus
pull (MngFetchInput *input, guint64 *offset, gsize size, gsize ahead,
    GBytes **bytes)
{
  GstMngReader *self = (GstMngReader *) input;
  g_autoptr (GstBuffer) buffer = NULL;
  GstFlowReturn flow;

  if (size > MAX_UPSTREAM_ALLOCATION) {
    guint8 *data = g_try_malloc (size);

    if (!data)
      return MNG_OK;
    buffer = gst_buffer_new_wrapped (data, size);
  }
  flow = gst_pad_pull_range (
      self->pad, *offset, (guint) MAX (size, ahead), &buffer);
  if (flow == GST_FLOW_EOS && *offset >= gst_mng_pad_query_size (self->pad))
    return MNG_END;
  /* Either the file has just grown, or the source was sent an EOS event and now
   * answers every read so. */
  if (flow == GST_FLOW_EOS)
    flow = gst_pad_pull_range (self->pad, *offset, (guint) size, &buffer);
  if (flow == GST_FLOW_OK && gst_buffer_get_size (buffer) < size)
    return MNG_END;
  if (flow == GST_FLOW_OK &&
      (*bytes = gst_mng_bytes_from_buffer (g_steal_pointer (&buffer))))
    return MNG_OK;
  self->flow = flow == GST_FLOW_OK ? GST_FLOW_ERROR : flow;
  return MNG_STOPPED;
}

static guint64
get_size (MngInput *input)
{
  return gst_mng_pad_query_size (((GstMngReader *) input)->pad);
}

void
gst_mng_reader_init (GstMngReader *self, GstPad *pad, const gint *interrupted)
{
  *self = (GstMngReader){ .pad = pad };
  mng_fetch_input_init (&self->base, interrupted);
  self->base.fetch = pull;
  self->base.input.get_size = get_size;
}
