/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A PNG or JPEG file for each frame. On the standard output they follow each
 * other. */

#include "encode/jpeg.h"
#include "write/output.h"
#include "write/png.h"
#include "write/writer.h"

#define JPEG_QUALITY 90

typedef struct
{
  Writer writer;
  Output output;
  GByteArray *texts; /* or NULL */
} Sequence;

static GBytes *
get_jpeg_profile (const Plan *plan)
{
  GBytes *profile = plan->playlist->colors.profile;

  return profile && g_bytes_get_size (profile) <= MNG_MAX_JPEG_PROFILE ? profile
                                                                       : NULL;
}

static gboolean
sequence_open (Writer *writer)
{
  const Plan *plan = writer->plan;

  /* A file manager trusts the texts in a thumbnail to describe its source. */
  if (!plan->options->thumbnail)
    ((Sequence *) writer)->texts = png_make_texts (plan);
  writer->codes = writer->frames_stand_alone = TRUE;
  writer->keeps_colors |= get_jpeg_profile (plan) != NULL;
  return TRUE;
}

static GBytes *
make_jpeg (const Writer *writer, const Picture *picture)
{
  const Shape *shape = &writer->plan->shape;
  const guint effort = options_get_effort (writer->plan->options);
  const MngPixels pixels = picture_get_pixels (picture);
  const MngRows rows = mng_rows_of (&pixels, mng_pixels_get_rect (&pixels));

  return mng_jpeg_compress (&rows,
      &(MngJpegSettings){
          .quality = (guint) writer_get_quality (writer, JPEG_QUALITY),
          .effort = effort,
          .is_progressive = effort > USUAL_EFFORT,
          .profile = get_jpeg_profile (writer->plan),
          .aspect = { (guint32) shape->par_n, (guint32) shape->par_d } });
}

static void
sequence_code (const Writer *writer, Frame *frame)
{
  const Plan *plan = writer->plan;

  frame->coded = format_has (plan->format, FORMAT_PNG)
      ? png_make_file (frame, plan, ((const Sequence *) writer)->texts)
      : make_jpeg (writer, frame->picture);
}

static gboolean
sequence_write (Writer *writer, const Frame *frame)
{
  Output *output = &((Sequence *) writer)->output;

  writer->n_frames++;
  return output_open (output, writer->target, FALSE) &&
      output_write_bytes (output, frame->coded) && output_close (output);
}

static gboolean
sequence_finish (Writer *writer)
{
  return TRUE;
}

static void
sequence_clear (Writer *writer)
{
  Sequence *self = (Sequence *) writer;

  output_clear (&self->output);
  g_clear_pointer (&self->texts, g_byte_array_unref);
}

const WriterClass sequence_writer = { sizeof (Sequence), sequence_open,
  sequence_code, sequence_write, sequence_finish, sequence_clear };
