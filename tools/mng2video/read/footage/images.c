/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Numbered PNG or JPEG files, or one JPEG file. */

#include "read/filetype.h"
#include "read/footage/jpegtags.h"
#include "read/footage/numbered.h"
#include "read/footage/still.h"
#include "report.h"

/* As in FFmpeg. */
#define USUAL_RATE 25
#define PNG_DEPTH_AT 24

typedef struct
{
  Decoder decoder;
  Picture *shown; /* stays in the place of a damaged image */
  gboolean warned_of_mirror;
} Images;

static guint
count_files (const Footage *footage)
{
  return footage->entries ? footage->entries->len : 1;
}

/* @input is cleared by the caller, even after a failure. */
static gboolean
open_file (const Footage *footage, guint64 index, Input *input)
{
  return input_open (input,
      footage->entries
          ? g_array_index (footage->entries, NumberedFile, index).path
          : footage->input->path);
}

/* Leaves the picture that is shown as it is if the image is damaged. */
static gboolean
show (Images *self, guint64 index, Input *input)
{
  Decoder *decoder = &self->decoder;
  const guint8 *data = input_read (input, 0, input->size);
  g_autoptr (GBytes) file = g_bytes_new_static (data, data ? input->size : 0);
  g_autoptr (Picture) picture = NULL;
  MngProblem problem;
  JpegTags tags;

  if (!input_check (input))
    return FALSE;
  if (mng_limit_check (MNG_LIMIT_FRAME_BYTES, input->size, &problem))
    picture = still_decode (decoder->footage, file, &problem);
  if (problem.kind == MNG_PROBLEM_MEMORY)
    return report_error ("%s: %s", input->name, problem.text);
  if (problem.kind != MNG_PROBLEM_NONE)
    decoder_note_damage (decoder, index, problem.text);
  if (!picture)
    return TRUE;
  if (!jpeg_tags_read (file, &tags))
    return report_error ("%s: not enough memory for its profile", input->name);
  decoder->n_decoded++;
  g_clear_pointer (&self->shown, picture_unref);
  self->shown = g_steal_pointer (&picture);
  decoder->rotation = tags.rotation;
  g_bytes_unref (decoder->profile);
  decoder->profile = tags.profile;
  if (tags.is_mirrored && !self->warned_of_mirror && !decoder->hides_warnings)
    report_warning (
        "%s: its Exif data asks for a mirror image, which is not made",
        decoder->footage->input->name);
  self->warned_of_mirror |= tags.is_mirrored;
  return TRUE;
}

static gboolean
show_file (Images *self, guint64 index)
{
  Input input = { 0 };
  gboolean ok = open_file (self->decoder.footage, index, &input) &&
      show (self, index, &input);

  input_clear (&input);
  return ok;
}

static Picture *
images_decode (Decoder *decoder, guint64 frame)
{
  Images *self = (Images *) decoder;

  if (!show_file (self, frame))
    return NULL;
  return self->shown
      ? picture_ref (self->shown)
      : footage_make_picture (decoder->footage, decoder->footage->size);
}

static void
images_clear (Decoder *decoder)
{
  g_clear_pointer (&((Images *) decoder)->shown, picture_unref);
}

static gboolean
look_at (Footage *footage, Input *input)
{
  const guint8 *depth;

  if (filetype_has_bytes (&input->source, 0, "\xff\xd8\xff"))
    return TRUE;
  if (!filetype_has_bytes (&input->source, 0, "\x89PNG") ||
      filetype_is_apng (&input->source))
    return report_error (
        "%s: numbered files must be still PNG or JPEG images", input->name);
  depth = input_read (input, PNG_DEPTH_AT, 1);
  footage->deep |= depth && *depth > 8;
  return TRUE;
}

/* That of the first image that decodes. */
static gboolean
find_size (Footage *footage)
{
  Images self = { .decoder = { .footage = footage, .hides_warnings = TRUE } };
  gboolean ok = TRUE;

  for (guint i = 0; ok && !self.shown && i < count_files (footage); i++)
    ok = show_file (&self, i);
  g_bytes_unref (self.decoder.profile);
  if (!self.shown) {
    /* Once more, to say why. */
    self.decoder = (Decoder){ .footage = footage };
    return ok && show_file (&self, 0) &&
        report_error ("%s: no picture could be decoded", footage->input->name);
  }
  footage->size = picture_get_size (self.shown);
  if (self.decoder.rotation % 180 != 0)
    footage->size = (MngSize){ footage->size.height, footage->size.width };
  images_clear (&self.decoder);
  return TRUE;
}

static gboolean
images_scan (Footage *footage)
{
  const Options *options = footage->options;
  gboolean ok = TRUE;

  for (guint i = 0; ok && i < count_files (footage); i++) {
    Input input = { 0 };

    ok = open_file (footage, i, &input) && look_at (footage, &input) &&
        (options->fps_n > 0
                ? footage_add_frame (
                      footage, (guint) options->fps_d, (guint) options->fps_n)
                : footage_add_frame (footage, 1, USUAL_RATE));
    input_clear (&input);
  }
  return ok && find_size (footage);
}

const FootageKind image_footage = { images_scan, sizeof (Images), images_decode,
  images_clear };
