/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Animated WebP. libwebp codes the rectangle that changed in each frame. The
 * container is written here, since its own muxer holds every frame in memory.
 */

#include <string.h>
#include <webp/encode.h>

#include "report.h"
#include "write/output.h"
#include "write/patch.h"
#include "write/writer.h"

#define MAX_FILE_SIZE (G_MAXUINT32 - 9)

#define CHUNK_HEAD 8
#define RIFF_HEAD 12
#define VP8X_LENGTH 10
#define ANIM_LENGTH 6
#define ANMF_LENGTH 16

#define VP8X_PROFILE 0x20
#define VP8X_ALPHA 0x10
#define VP8X_ANIMATION 0x02
#define ANMF_NO_BLEND 0x02

typedef struct
{
  Writer writer;
  Output output;
  WebPConfig config;
  gboolean is_still; /* its one image has no ANMF around it */
} Webp;

static GBytes *
get_profile (const Webp *self)
{
  return self->writer.plan->playlist->colors.profile;
}

/* Whether libwebp's own file is the output. */
static gboolean
is_plain (const Webp *self)
{
  return self->is_still && !get_profile (self);
}

/* Little-endian, in @size bytes. */
static void
put_number (guint8 **at, guint size, guint64 value)
{
  for (; size > 0; size--, value >>= 8)
    *(*at)++ = (guint8) value;
}

static void
put_name (guint8 **at, const gchar *name)
{
  while (*name)
    *(*at)++ = (guint8) *name++;
}

static void
put_head (guint8 **at, const gchar *name, guint64 length)
{
  put_name (at, name);
  put_number (at, 4, length);
}

/* Writes it first, and rewrites it when the size is known. */
static gboolean
write_header (
    Webp *self, gboolean (*write) (Output *, gconstpointer, gsize size))
{
  const Plan *plan = self->writer.plan;
  guint8 data[RIFF_HEAD + CHUNK_HEAD + VP8X_LENGTH];
  guint8 *out = data;

  put_head (&out, "RIFF", MAX (self->output.size, CHUNK_HEAD) - CHUNK_HEAD);
  put_name (&out, "WEBP");
  put_head (&out, "VP8X", VP8X_LENGTH);
  put_number (&out, 4,
      VP8X_ALPHA | (self->is_still ? 0 : VP8X_ANIMATION) |
          (get_profile (self) ? VP8X_PROFILE : 0));
  put_number (&out, 3, plan->shape.padded.width - 1);
  put_number (&out, 3, plan->shape.padded.height - 1);
  return write (&self->output, data, sizeof data);
}

static gboolean
write_chunk (Webp *self, const gchar *name, gconstpointer data, gsize length)
{
  guint8 head[CHUNK_HEAD], *out = head;

  put_head (&out, name, length);
  return output_write (&self->output, head, sizeof head) &&
      output_write (&self->output, data, length) &&
      output_write (&self->output, "", length % 2);
}

/* All that comes before the images. */
static gboolean
start_file (Webp *self)
{
  GBytes *profile = get_profile (self);
  guint8 animation[ANIM_LENGTH], *out = animation;

  put_number (&out, 4, 0); /* a transparent background */
  put_number (&out, 2, MIN (self->writer.plan->plays, G_MAXUINT16));
  return write_header (self, output_write) &&
      (!profile ||
          write_chunk (self, "ICCP", g_bytes_get_data (profile, NULL),
              g_bytes_get_size (profile))) &&
      (self->is_still ||
          write_chunk (self, "ANIM", animation, sizeof animation));
}

static gboolean
webp_open (Writer *writer)
{
  static const guint8 levels[MAX_EFFORT + 1] = { 0, 1, 2, 3, 3, 4, 6, 7, 8, 9 };
  static const guint8 methods[MAX_EFFORT + 1] = { 0, 1, 2, 3, 3, 4, 5, 5, 6,
    6 };
  Webp *self = (Webp *) writer;
  guint effort = options_get_effort (writer->plan->options);
  gint quality = writer->plan->options->quality;

  writer->codes = TRUE;
  writer->keeps_colors = get_profile (self) != NULL;
  self->is_still = writer->plan->held && writer->plan->fps_n == 0 &&
      plan_get_duration (writer->plan) <= writer->plan->format->max_delay;
  if (!WebPConfigInit (&self->config))
    return report_error ("libwebp is not the version that was built against");
  if (quality == QUALITY_UNSET) {
    WebPConfigLosslessPreset (&self->config, levels[effort]);
  } else {
    self->config.quality = (gfloat) quality;
    self->config.method = methods[effort];
    self->config.use_sharp_yuv = TRUE;
  }
  return output_open (&self->output, writer->target, !is_plain (self)) &&
      (is_plain (self) || start_file (self));
}

static GBytes *
compress (const MngPixels *patch, const WebPConfig *config)
{
  WebPMemoryWriter memory;
  WebPPicture picture;
  gboolean ok;

  if (!WebPPictureInit (&picture))
    return NULL;
  WebPMemoryWriterInit (&memory);
  picture.use_argb = TRUE;
  picture.width = (gint) patch->size.width;
  picture.height = (gint) patch->size.height;
  picture.writer = WebPMemoryWrite;
  picture.custom_ptr = &memory;
  ok = WebPPictureImportRGBA (&picture, patch->data, (gint) patch->stride) &&
      WebPEncode (config, &picture);
  WebPPictureFree (&picture);
  if (ok)
    return g_bytes_new_with_free_func (
        memory.mem, memory.size, WebPFree, memory.mem);
  WebPMemoryWriterClear (&memory);
  return NULL;
}

static void
webp_code (const Writer *writer, Frame *frame)
{
  WebPConfig config = ((const Webp *) writer)->config;
  g_auto (MngPixels) patch = { 0 };

  frame->rect = patch_find_changes (frame->previous, frame->picture);
  /* A frame's place is stored halved. */
  frame->rect.left &= ~1;
  frame->rect.top &= ~1;
  patch = patch_for_frame (frame, config.lossless);
  /* Keeps the colours of transparent pixels, unless they are only holes. */
  config.exact = config.lossless && !frame->blends;
  frame->coded = compress (&patch, &config);
}

static gboolean
write_image (Webp *self, const Frame *frame, guint32 delay)
{
  guint8 head[CHUNK_HEAD + ANMF_LENGTH];
  MngRect rect = frame->rect;
  guint8 *out = head;
  gsize size, skip = RIFF_HEAD;
  const guint8 *data = g_bytes_get_data (frame->coded, &size);

  /* Only the chunks with the image's data are taken from libwebp's file. */
  if (memcmp (data + skip, "VP8X", 4) == 0)
    skip += CHUNK_HEAD + VP8X_LENGTH;
  if (self->output.size + sizeof head + size - skip > MAX_FILE_SIZE)
    return report_error ("%s: a WebP file cannot exceed 4 GiB; give an --end "
                         "before %.0f s",
        self->output.name,
        (gdouble) (self->writer.plan->start + frame->start) / GST_SECOND);

  put_head (&out, "ANMF", ANMF_LENGTH + size - skip);
  put_number (&out, 3, (guint32) rect.left / 2);
  put_number (&out, 3, (guint32) rect.top / 2);
  put_number (&out, 3, (guint32) (rect.right - rect.left - 1));
  put_number (&out, 3, (guint32) (rect.bottom - rect.top - 1));
  put_number (&out, 3, delay);
  put_number (&out, 1, frame->blends ? 0 : ANMF_NO_BLEND);
  return (self->is_still || output_write (&self->output, head, sizeof head)) &&
      output_write (&self->output, data + skip, size - skip);
}

static gboolean
webp_write (Writer *writer, const Frame *frame)
{
  Webp *self = (Webp *) writer;
  guint64 delay =
      round_time (frame->end, GST_MSECOND) - writer->duration / GST_MSECOND;

  writer->n_frames++;
  writer->duration += delay * GST_MSECOND;
  return is_plain (self) ? output_write_bytes (&self->output, frame->coded)
                         : write_image (self, frame, (guint32) delay);
}

static gboolean
webp_finish (Writer *writer)
{
  Webp *self = (Webp *) writer;

  return (is_plain (self) || write_header (self, output_rewrite)) &&
      output_close (&self->output);
}

static void
webp_clear (Writer *writer)
{
  output_clear (&((Webp *) writer)->output);
}

const WriterClass webp_writer = { sizeof (Webp), webp_open, webp_code,
  webp_write, webp_finish, webp_clear };
