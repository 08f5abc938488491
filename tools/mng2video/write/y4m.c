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
  guint8 *record; /* a frame as it is written */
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

  /* A frame that is cut short, at either end, lasts as long as the others. */
  writer->tolerance = time_frames (plan, 2);
  self->record = g_try_malloc (strlen (FRAME_MARK) +
      (gsize) shape->padded.width * shape->padded.height / 2 * 3);
  if (!self->record)
    return report_error ("not enough memory for a frame");
  return output_open (&self->output, writer->target, FALSE) &&
      output_write (&self->output, header, strlen (header));
}

static gboolean
y4m_write (Writer *writer, const Frame *frame)
{
  Y4m *self = (Y4m *) writer;
  const Picture *picture = frame->picture;
  guint8 *at = (guint8 *) g_stpcpy ((gchar *) self->record, FRAME_MARK);

  for (guint c = 0; c < 3; c++) {
    const guint8 *row = GST_VIDEO_FRAME_COMP_DATA (picture, c);
    gsize width = GST_VIDEO_FRAME_COMP_WIDTH (picture, c);

    for (gint y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT (picture, c); y++) {
      memcpy (at, row, width);
      at += width;
      row += GST_VIDEO_FRAME_COMP_STRIDE (picture, c);
    }
  }
  writer->duration = time_frames (writer->plan, ++writer->n_frames);
  return output_write (
      &self->output, self->record, (gsize) (at - self->record));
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
  g_free (self->record);
}

const WriterClass y4m_writer = { sizeof (Y4m), y4m_open, NULL, y4m_write,
  y4m_finish, y4m_clear };
