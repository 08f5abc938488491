/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A PNG, JPEG or JNG file for each frame. On the standard output they follow
 * each other. */

#include "encode/jng.h"
#include "encode/jpeg.h"
#include "write/output.h"
#include "write/png.h"
#include "write/writer.h"

#define JPEG_QUALITY 90
/* The signature and JHDR. */
#define JNG_HEAD (MNG_SIGNATURE_SIZE + MNG_CHUNK_OVERHEAD + 16)

typedef struct
{
  Writer writer;
  Output output;
  GByteArray *texts; /* for JNG, with the colour tags; or NULL */
} Sequence;

static gboolean
is_jng (const Plan *plan)
{
  return plan->format == format_find ("jng");
}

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
  if (is_jng (plan)) {
    colors_write_chunks (&plan->playlist->colors, ((Sequence *) writer)->texts);
    writer->keeps_colors = TRUE;
  }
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

static GBytes *
make_jng (const Writer *writer, const Picture *picture)
{
  const GByteArray *texts = ((const Sequence *) writer)->texts;
  const Shape *shape = &writer->plan->shape;
  const MngPixels pixels = picture_get_pixels (picture);
  MngProblem ignored;
  g_autoptr (GBytes) file = mng_jng_make_file (&pixels,
      &(MngJngSettings){
          .quality = (guint) writer_get_quality (writer, JPEG_QUALITY),
          .alpha_quality = MNG_LOSSLESS,
          .effort = options_get_effort (writer->plan->options),
          .aspect = { (guint32) shape->par_n, (guint32) shape->par_d } },
      &ignored);

  return file ? png_insert_chunks (file, JNG_HEAD, texts) : NULL;
}

static void
sequence_code (const Writer *writer, Frame *frame)
{
  const Plan *plan = writer->plan;

  if (format_has (plan->format, FORMAT_PNG))
    frame->coded =
        png_make_file (frame, plan, ((const Sequence *) writer)->texts);
  else if (is_jng (plan))
    frame->coded = make_jng (writer, frame->picture);
  else
    frame->coded = make_jpeg (writer, frame->picture);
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
