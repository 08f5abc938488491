/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sprite sheet: one PNG that has the frames in rows, and a JSON file in
 * Aseprite's form that says where each is and how long it lasts. */

#include <string.h>

#include "config.h"
#include "framing.h"
#include "write/output.h"
#include "write/png.h"
#include "write/writer.h"

/* The count of the frames may be short by one at each cut. */
#define SPARE_CELLS 2

typedef struct
{
  Writer writer;
  MngSize cell;
  guint64 columns, n_cells; /* that there is room for */
  MngPixels pixels;
  GArray *ends; /* of the frames, in milliseconds */
  Output output;
} Sheet;

/* FALSE, with a report, if it is more than a decoder of ours would take. */
static gboolean
measure (const Sheet *self, guint64 n_frames, MngSize *size)
{
  guint64 columns = MIN (self->columns, n_frames);
  guint64 width = columns * self->cell.width;
  guint64 height =
      MIN ((n_frames - 1) / columns + 1, G_MAXUINT32) * self->cell.height;
  g_autofree gchar *count = NULL;
  MngProblem ignored;

  *size = (MngSize){ (guint32) MIN (width, G_MAXUINT32),
    (guint32) MIN (height, G_MAXUINT32) };
  if (mng_limit_check_image (size->width, size->height, &ignored))
    return TRUE;
  count = n_frames == G_MAXUINT64
      ? g_strdup ("so many")
      : g_strdup_printf ("%" G_GUINT64_FORMAT, n_frames);
  return report_error ("%s: a sheet of %s frames of %ux%u is past the limit of "
                       "%" G_GUINT64_FORMAT " pixels, or %" G_GUINT64_FORMAT
                       " a side; give --fps, --size or --end",
      self->writer.target->name, count, self->cell.width, self->cell.height,
      mng_limit (MNG_LIMIT_IMAGE_PIXELS), mng_limit (MNG_LIMIT_IMAGE_SIDE));
}

static gboolean
sheet_open (Writer *writer)
{
  Sheet *self = (Sheet *) writer;
  const Plan *plan = writer->plan;
  guint64 n_frames = MAX (plan_count_frames (plan), 1);
  MngPixels *pixels = &self->pixels;
  MngSize size;

  self->cell = plan->shape.padded;
  self->columns = (guint64) plan->options->sheet;
  self->ends = g_array_new (FALSE, FALSE, sizeof (guint64));
  if (!measure (self, n_frames, &size))
    return FALSE;
  self->n_cells = n_frames + SPARE_CELLS;
  self->columns = MIN (self->columns, self->n_cells);
  pixels->pixel_size = plan->deep ? 8 : 4;
  pixels->stride = self->columns * self->cell.width * pixels->pixel_size;
  pixels->data = pixels->owned = g_try_malloc0_n (
      ((self->n_cells - 1) / self->columns + 1) * self->cell.height,
      pixels->stride);
  return pixels->data ||
      report_error ("%s: not enough memory for a sheet of %ux%u",
          writer->target->name, size.width, size.height);
}

static MngRect
get_cell (const Sheet *self, guint64 number)
{
  return mng_rect_at ((gint32) (number % self->columns * self->cell.width),
      (gint32) (number / self->columns * self->cell.height), self->cell.width,
      self->cell.height);
}

static void
fill_cell (Sheet *self, guint64 number, const Picture *picture)
{
  MngPixels *pixels = &self->pixels;
  MngRect cell = get_cell (self, number);

  for (gint y = cell.top; y < cell.bottom; y++)
    memcpy (pixels->owned + y * pixels->stride +
            (gsize) cell.left * pixels->pixel_size,
        picture_at (picture, 0, y - cell.top),
        (gsize) self->cell.width * pixels->pixel_size);
}

static gboolean
sheet_write (Writer *writer, const Frame *frame)
{
  Sheet *self = (Sheet *) writer;
  guint count = self->ends->len;
  guint64 start =
      count > 0 ? g_array_index (self->ends, guint64, count - 1) : 0;
  guint64 end = MAX (round_time (frame->end, GST_MSECOND), start + 1);

  if (writer->n_frames == self->n_cells)
    return report_error (
        "%s: there are more frames than were counted", writer->target->name);
  fill_cell (self, writer->n_frames++, frame->picture);
  g_array_append_val (self->ends, end);
  writer->duration = frame->end;
  return TRUE;
}

/* On a background, the cells that the last row has to spare get its colour. */
static gboolean
fill_spare_cells (Sheet *self, const MngSize *size)
{
  const Plan *plan = self->writer.plan;
  guint64 columns = size->width / self->cell.width;
  g_autoptr (Picture) blank = NULL;
  GstVideoInfo info;

  if (!plan->options->has_background)
    return TRUE;
  gst_video_info_set_format (
      &info, plan->written_format, self->cell.width, self->cell.height);
  if (!(blank = picture_new (&info)))
    return FALSE;
  framing_fill_around (blank, (MngRect){ 0 }, plan->options->background);
  for (guint64 n = self->writer.n_frames; n % columns != 0; n++)
    fill_cell (self, n, blank);
  return TRUE;
}

static gboolean
write_file (Sheet *self, gconstpointer data, gsize size)
{
  return output_open (&self->output, self->writer.target, FALSE) &&
      output_write (&self->output, data, size) && output_close (&self->output);
}

static gboolean
write_image (Sheet *self)
{
  const Plan *plan = self->writer.plan;
  g_autoptr (GByteArray) texts = png_make_texts (plan);
  g_autoptr (GBytes) file = png_code_file (&self->pixels, plan, texts);

  if (!file)
    return report_error (
        "%s: not enough memory to code the sheet", self->writer.target->name);
  return write_file (
      self, g_bytes_get_data (file, NULL), g_bytes_get_size (file));
}

static void
append_frame (const Sheet *self, GString *json, guint number)
{
  const guint64 *ends = (const guint64 *) self->ends->data;
  guint32 width = self->cell.width, height = self->cell.height;
  MngRect cell = get_cell (self, number);

  g_string_append_printf (json,
      "%s\n  {\"filename\": \"%u\", "
      "\"frame\": {\"x\": %d, \"y\": %d, \"w\": %u, \"h\": %u}, "
      "\"rotated\": false, \"trimmed\": false, "
      "\"spriteSourceSize\": {\"x\": 0, \"y\": 0, \"w\": %u, \"h\": %u}, "
      "\"sourceSize\": {\"w\": %u, \"h\": %u}, "
      "\"duration\": %" G_GUINT64_FORMAT "}",
      number > 0 ? "," : "", number, cell.left, cell.top, width, height, width,
      height, width, height,
      ends[number] - (number > 0 ? ends[number - 1] : 0));
}

static void
append_string (GString *json, const gchar *text)
{
  g_string_append_c (json, '"');
  for (; *text; text++) {
    if ((guchar) *text < ' ' || *text == '"' || *text == '\\')
      g_string_append_printf (json, "\\u%04x", *text);
    else
      g_string_append_c (json, *text);
  }
  g_string_append_c (json, '"');
}

/* A sheet can have millions of frames, so the text is written as it is made. */
static gboolean
write_list (Sheet *self)
{
  Target *target = self->writer.target;
  g_autofree gchar *image = g_filename_display_basename (target->name);
  g_autoptr (GString) json = g_string_new ("{\"frames\": [");

  if (!output_open (&self->output, target, FALSE))
    return FALSE;
  for (guint i = 0; i < self->ends->len; i++) {
    append_frame (self, json, i);
    if (!output_write (&self->output, json->str, json->len))
      return FALSE;
    g_string_truncate (json, 0);
  }
  g_string_append (json,
      "\n ],\n \"meta\": {\"app\": \"mng2video\", \"version\": \"" VERSION
      "\", \"image\": ");
  append_string (json, image);
  g_string_append_printf (json,
      ", \"format\": \"RGBA8888\", \"size\": {\"w\": %u, \"h\": %u}, "
      "\"scale\": \"1\", \"frameTags\": []}}\n",
      self->pixels.size.width, self->pixels.size.height);
  return output_write (&self->output, json->str, json->len) &&
      output_close (&self->output);
}

static gboolean
sheet_finish (Writer *writer)
{
  Sheet *self = (Sheet *) writer;

  return measure (self, writer->n_frames, &self->pixels.size) &&
      fill_spare_cells (self, &self->pixels.size) && write_image (self) &&
      write_list (self);
}

static void
sheet_clear (Writer *writer)
{
  Sheet *self = (Sheet *) writer;

  output_clear (&self->output);
  mng_pixels_clear (&self->pixels);
  g_clear_pointer (&self->ends, g_array_unref);
}

const WriterClass sheet_writer = { .size = sizeof (Sheet),
  .open = sheet_open,
  .write = sheet_write,
  .finish = sheet_finish,
  .clear = sheet_clear };
