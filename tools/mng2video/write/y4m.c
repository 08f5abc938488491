/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* YUV4MPEG2: a line of text, and then uncompressed frames at a constant rate.
 */

#include <string.h>

#include "report.h"
#include "write/output.h"
#include "write/writer.h"

#define FRAME_MARK "FRAME\n"

typedef struct
{
  Writer writer;
  Output output;
  guint8 *samples; /* for a frame whose rows have gaps between them */
  gsize size; /* of a frame */
} Y4m;

static GstClockTime
time_frames (const Plan *plan, guint64 count)
{
  return gst_util_uint64_scale (count, plan->fps_d * GST_SECOND, plan->fps_n);
}

static gboolean
y4m_open (Writer *writer)
{
  Y4m *self = (Y4m *) writer;
  const Plan *plan = writer->plan;
  const Shape *shape = &plan->shape;
  g_autofree gchar *header = g_strdup_printf (
      "YUV4MPEG2 W%u H%u F%d:%d Ip A%d:%d C420jpeg XCOLORRANGE=LIMITED\n",
      shape->padded.width, shape->padded.height, plan->fps_n, plan->fps_d,
      shape->par_n, shape->par_d);

  self->size = (gsize) shape->padded.width * shape->padded.height / 2 * 3;
  if (!(self->samples = g_try_malloc (self->size)))
    return report_error ("not enough memory for a frame");
  return output_open (&self->output, writer->target, FALSE) &&
      output_write (&self->output, header, strlen (header));
}

/* Whether the picture lies in memory as it does in the file. */
static gboolean
is_packed (const Picture *picture)
{
  const guint8 *at = GST_VIDEO_FRAME_COMP_DATA (picture, 0);

  for (guint c = 0; c < 3; c++) {
    gint width = GST_VIDEO_FRAME_COMP_WIDTH (picture, c);

    if (GST_VIDEO_FRAME_COMP_DATA (picture, c) != at ||
        GST_VIDEO_FRAME_COMP_STRIDE (picture, c) != width)
      return FALSE;
    at += (gsize) width * GST_VIDEO_FRAME_COMP_HEIGHT (picture, c);
  }
  return TRUE;
}

static const guint8 *
pack (const Picture *picture, guint8 *samples)
{
  guint8 *at = samples;

  if (is_packed (picture))
    return GST_VIDEO_FRAME_COMP_DATA (picture, 0);
  for (guint c = 0; c < 3; c++) {
    const guint8 *row = GST_VIDEO_FRAME_COMP_DATA (picture, c);
    gsize width = GST_VIDEO_FRAME_COMP_WIDTH (picture, c);

    for (gint y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT (picture, c); y++) {
      memcpy (at, row, width);
      at += width;
      row += GST_VIDEO_FRAME_COMP_STRIDE (picture, c);
    }
  }
  return samples;
}

static gboolean
y4m_write (Writer *writer, const Frame *frame)
{
  Y4m *self = (Y4m *) writer;

  writer->duration = time_frames (writer->plan, ++writer->n_frames);
  return output_write (&self->output, FRAME_MARK, strlen (FRAME_MARK)) &&
      output_write (
          &self->output, pack (frame->picture, self->samples), self->size);
}

static gboolean
y4m_finish (Writer *writer)
{
  return output_close (&((Y4m *) writer)->output);
}

static void
y4m_clear (Writer *writer)
{
  Y4m *self = (Y4m *) writer;

  output_clear (&self->output);
  g_free (self->samples);
}

const WriterClass y4m_writer = { sizeof (Y4m), y4m_open, NULL, y4m_write,
  y4m_finish, y4m_clear };
