/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A line with a checksum for each frame, as FFmpeg's framemd5 muxer writes it
 * for raw RGBA video. */

#include <string.h>

#include "write/output.h"
#include "write/writer.h"

typedef struct
{
  Writer writer;
  Output output;
  MngRate clock; /* the units of time in a second */
} FrameMd5;

/* FFmpeg counts frames where they are equally long. Other times are in
 * Matroska's unit. */
static MngRate
choose_clock (const Plan *plan)
{
  MngRate rate = plan_get_rate (plan);
  gboolean has_whole_frames =
      plan->fps_n > 0 || plan->n_frames > 0 || plan->held;

  return rate.num > 0 && has_whole_frames ? rate : (MngRate){ 1000, 1 };
}

static gboolean
write_text (FrameMd5 *self, const gchar *text)
{
  return output_write (&self->output, text, strlen (text));
}

static gboolean
framemd5_open (Writer *writer)
{
  FrameMd5 *self = (FrameMd5 *) writer;
  const Shape *shape = &writer->plan->shape;
  MngRate clock = self->clock = choose_clock (writer->plan);
  g_autofree gchar *header =
      g_strdup_printf ("#format: frame checksums\n"
                       "#version: 2\n"
                       "#hash: MD5\n"
                       "#tb 0: %u/%u\n"
                       "#media_type 0: video\n"
                       "#codec_id 0: rawvideo\n"
                       "#dimensions 0: %ux%u\n"
                       "#sar 0: %d/%d\n"
                       "#stream#, dts,        pts, duration,     size, hash\n",
          clock.den, clock.num, shape->padded.width, shape->padded.height,
          shape->par_n, shape->par_d);

  writer->codes = writer->frames_stand_alone = TRUE;
  if (writer->plan->deep)
    report_hint ("%s: the checksums are of 16 bits a sample; give FFmpeg "
                 "-pix_fmt rgba64be",
        writer->target->name);
  return output_open (&self->output, writer->target, FALSE) &&
      write_text (self, header);
}

static gsize
get_row_size (const Picture *picture)
{
  return picture->info.width * picture_get_pixel_size (picture);
}

static void
framemd5_code (const Writer *writer, Frame *frame)
{
  const Picture *picture = frame->picture;
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_MD5);
  const gchar *digits;

  for (gint y = 0; y < picture->info.height; y++)
    g_checksum_update (
        checksum, picture_at (picture, 0, y), (gssize) get_row_size (picture));
  digits = g_checksum_get_string (checksum);
  frame->coded = g_bytes_new (digits, strlen (digits) + 1);
}

static guint64
count_units (const FrameMd5 *self, GstClockTime time)
{
  return gst_util_uint64_scale_round (
      time, self->clock.num, self->clock.den * GST_SECOND);
}

static gboolean
framemd5_write (Writer *writer, const Frame *frame)
{
  FrameMd5 *self = (FrameMd5 *) writer;
  guint64 start = count_units (self, frame->start);
  g_autofree gchar *line =
      g_strdup_printf ("0, %10" G_GUINT64_FORMAT ", %10" G_GUINT64_FORMAT
                       ", %8" G_GUINT64_FORMAT ", %8" G_GSIZE_FORMAT ", %s\n",
          start, start, count_units (self, frame->end) - start,
          get_row_size (frame->picture) * frame->picture->info.height,
          (const gchar *) g_bytes_get_data (frame->coded, NULL));

  writer->n_frames++;
  writer->duration = frame->end;
  return write_text (self, line);
}

static gboolean
framemd5_finish (Writer *writer)
{
  return output_close (&((FrameMd5 *) writer)->output);
}

static void
framemd5_clear (Writer *writer)
{
  output_clear (&((FrameMd5 *) writer)->output);
}

const WriterClass framemd5_writer = { sizeof (FrameMd5), framemd5_open,
  framemd5_code, framemd5_write, framemd5_finish, framemd5_clear };
