/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Animated PNG. Each frame holds the rectangle that changed. */

#include <math.h>

#include "chunk/source.h"
#include "chunk/writer.h"
#include "image/format.h"
#include "read/filetype.h"
#include "read/video.h"
#include "report.h"
#include "signals.h"
#include "write/output.h"
#include "write/patch.h"
#include "write/png.h"
#include "write/writer.h"

#define DISPOSE_NONE 0

/* A change in less than this part of the picture is coded even if the whole
 * could be copied. That is still quick, and much smaller. */
#define SMALL_CHANGE 8

typedef struct
{
  Writer writer;
  Output output;
  MngPngLayout layout;
  MngPalette palette;
  gboolean may_blend;
  guint32 sequence; /* the number of the next fcTL or fdAT */
  gdouble seconds; /* the sum of the delays so far */
} Apng;

/* All frames share one palette, so the input is decoded once more to see if its
 * colours fit. Most that do not fit show it in their first frame. */
static gboolean
find_palette (Apng *self, gboolean *fits)
{
  const Plan *plan = self->writer.plan;
  GstClockTime start_time = gst_util_get_timestamp ();
  g_auto (Video) video = { 0 };
  g_autoptr (Frame) last = NULL;

  *fits = !plan->deep && !plan->copies && !plan->shape.shrinks;
  if (plan->shape.has_bars)
    mng_palette_add (&self->palette,
        plan->pads_clear ? 0 : GUINT32_TO_BE (plan->padding << 8 | 0xff));
  if (*fits && !video_open (&video, plan, VIDEO_REPORTS_ERRORS))
    return FALSE;
  while (*fits) {
    Frame *frame;
    MngRect rect;

    if (!video_read (&video, &frame))
      return FALSE;
    if (!frame)
      break;
    rect = patch_find_changes (last &&
                mng_size_equal (picture_get_size (last->picture),
                    picture_get_size (frame->picture))
            ? last->picture
            : NULL,
        frame->picture);
    for (gint y = rect.top; *fits && y < rect.bottom; y++)
      *fits = mng_palette_add_all (&self->palette,
          picture_get_row (frame->picture, y) + rect.left,
          (gsize) (rect.right - rect.left));
    *fits = *fits && !signals_get_first ();
    g_clear_pointer (&last, frame_free);
    last = frame;
    report_progress (video.reached, plan_get_duration (plan),
        gst_util_get_timestamp () - start_time);
  }
  return TRUE;
}

static gboolean
choose_layout (Apng *self)
{
  const Plan *plan = self->writer.plan;
  gboolean fits;

  if (!find_palette (self, &fits))
    return FALSE;
  self->layout = png_get_layout (plan);
  if (fits) {
    self->layout = (MngPngLayout){ MNG_INDEXED, 8, &self->palette, FALSE };
    self->may_blend = mng_palette_add (&self->palette, 0) >= 0;
  } else if (!plan->deep) {
    /* FFmpeg cannot blend 16 bits. Otherwise alpha pays even in opaque files.
     */
    if (!plan->copies && !plan->held)
      self->layout.color_type = MNG_RGBA;
    self->may_blend = self->layout.color_type == MNG_RGBA;
  }
  return TRUE;
}

static GByteArray *
make_header (const Apng *self, guint64 n_frames)
{
  const Plan *plan = self->writer.plan;
  GByteArray *out = g_byte_array_new ();
  guint start;

  g_byte_array_append (
      out, mng_signature_get_bytes (MNG_SIGNATURE_PNG), MNG_SIGNATURE_SIZE);
  png_write_header (out, plan->shape.padded, &self->layout, plan);
  start = mng_write_begin (out, APNG_acTL);
  mng_write_u32 (out, (guint32) n_frames);
  mng_write_u32 (out, plan->plays);
  mng_write_end (out, start);
  return out;
}

static gboolean
apng_open (Writer *writer)
{
  Apng *self = (Apng *) writer;
  const Plan *plan = writer->plan;
  /* The header counts the frames, so a stream has to know them beforehand. */
  gboolean is_counted =
      plan->n_frames > 0 && plan_get_duration (plan) <= plan->format->max_delay;
  g_autoptr (GByteArray) texts = png_make_texts (plan);
  g_autoptr (GByteArray) header = NULL;

  writer->codes = TRUE;
  writer->tolerance = GST_SECOND;
  if (!choose_layout (self))
    return FALSE;
  header = make_header (self, plan->n_frames);
  return output_open (&self->output, writer->target, !is_counted) &&
      output_write (&self->output, header->data, header->len) &&
      output_write (&self->output, texts->data, texts->len);
}

static void
apng_code (const Writer *writer, Frame *frame)
{
  const Apng *self = (const Apng *) writer;
  MngRect whole = picture_get_rect (frame->picture);
  g_autoptr (GBytes) copied = NULL;
  g_auto (MngPixels) patch = { 0 };

  frame->rect = patch_find_changes (frame->previous, frame->picture);
  if (mng_rect_area (frame->rect) * SMALL_CHANGE >= mng_rect_area (whole))
    copied = png_copy (frame, &self->layout);
  if (!copied || options_get_effort (writer->plan->options) > USUAL_EFFORT)
    patch = patch_for_frame (frame, self->may_blend);
  frame->coded = png_compress (&patch, &self->layout, copied, writer->plan);
  if (copied && frame->coded == copied) {
    frame->rect = whole;
    frame->blends = FALSE;
  }
}

/* The last convergent of the continued fraction whose terms fit in 16 bits.
 * That is the exact delay wherever there is one. */
static void
find_fraction (gdouble seconds, guint16 *num, guint16 *den)
{
  gdouble n[2] = { 0, 1 }, d[2] = { 1, 0 };
  gdouble rest = CLAMP (seconds, 0, G_MAXUINT16);

  while (TRUE) {
    gdouble term = floor (rest);
    gdouble next_n = term * n[1] + n[0], next_d = term * d[1] + d[0];

    if (next_n > G_MAXUINT16 || next_d > G_MAXUINT16)
      break;
    n[0] = n[1];
    n[1] = next_n;
    d[0] = d[1];
    d[1] = next_d;
    rest = 1 / MAX (rest - term, 1e-9);
  }
  *num = (guint16) n[1];
  *den = (guint16) d[1];
}

static void
write_control (Apng *self, GByteArray *out, const Frame *frame)
{
  guint start = mng_write_begin (out, APNG_fcTL);
  guint16 num, den;

  /* What one delay lacks is added to the next. */
  find_fraction ((gdouble) frame->end / GST_SECOND - self->seconds, &num, &den);
  self->seconds += (gdouble) num / den;
  mng_write_u32 (out, self->sequence++);
  mng_write_u32 (out, (guint32) (frame->rect.right - frame->rect.left));
  mng_write_u32 (out, (guint32) (frame->rect.bottom - frame->rect.top));
  mng_write_u32 (out, (guint32) frame->rect.left);
  mng_write_u32 (out, (guint32) frame->rect.top);
  mng_write_u16 (out, num);
  mng_write_u16 (out, den);
  mng_write_u8 (out, DISPOSE_NONE);
  mng_write_u8 (out, frame->blends);
  mng_write_end (out, start);
}

static gboolean
apng_write (Writer *writer, const Frame *frame)
{
  Apng *self = (Apng *) writer;
  gboolean is_first = writer->n_frames++ == 0;
  g_autoptr (GByteArray) head = g_byte_array_new ();
  gsize size;
  const guint8 *data = g_bytes_get_data (frame->coded, &size);
  guint32 crc;
  guint start;

  if (self->sequence >= G_MAXINT32 - 1)
    return report_error ("%s: too many frames for APNG", self->output.name);
  write_control (self, head, frame);
  mng_write_u32 (head, (guint32) size + (is_first ? 0 : 4));
  start = head->len;
  mng_write_u32 (head, is_first ? MNG_IDAT : APNG_fdAT);
  if (!is_first)
    mng_write_u32 (head, self->sequence++);
  crc = GUINT32_TO_BE (
      mng_crc (mng_crc (0, head->data + start, head->len - start), data, size));
  return output_write (&self->output, head->data, head->len) &&
      output_write (&self->output, data, size) &&
      output_write (&self->output, &crc, sizeof crc);
}

static gboolean
apng_finish (Writer *writer)
{
  Apng *self = (Apng *) writer;
  g_autoptr (GByteArray) header = make_header (self, writer->n_frames);
  g_autoptr (GByteArray) end = g_byte_array_new ();

  writer->duration = (GstClockTime) (self->seconds * GST_SECOND);
  mng_write_empty (end, MNG_IEND);
  return output_write (&self->output, end->data, end->len) &&
      (!self->output.is_staged ||
          output_rewrite (&self->output, header->data, header->len)) &&
      output_close (&self->output);
}

static void
apng_clear (Writer *writer)
{
  output_clear (&((Apng *) writer)->output);
}

const WriterClass apng_writer = { sizeof (Apng), apng_open, apng_code,
  apng_write, apng_finish, apng_clear };
