/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A PNG or JPEG file for each frame. On the standard output they follow each
 * other. */

#include "write/jpeg.h"
#include "write/output.h"
#include "write/png.h"
#include "write/writer.h"

#define JPEG_QUALITY 90

typedef struct
{
  Writer writer;
  Output output;
} Sequence;

static gboolean
sequence_open (Writer *writer)
{
  writer->codes = writer->only_copies = TRUE;
  return TRUE;
}

static void
sequence_code (const Writer *writer, Frame *frame)
{
  const Plan *plan = writer->plan;

  frame->coded = format_has (plan->format, FORMAT_PNG)
      ? png_make_file (frame, plan)
      : jpeg_make_file (frame->picture, &plan->shape,
            writer_get_quality (writer, JPEG_QUALITY));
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
  output_clear (&((Sequence *) writer)->output);
}

const WriterClass sequence_writer = { sizeof (Sequence), sequence_open,
  sequence_code, sequence_write, sequence_finish, sequence_clear };
