/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/gifstream.h"

#include <string.h>

#include "report.h"

#define FLUSH_SIZE (256 << 10)

static int
take_bytes (GifFileType *gif, const GifByteType *data, int size)
{
  g_byte_array_append (gif->UserData, data, (guint) size);
  return size;
}

static gboolean
fail (const GifStream *stream, gint error)
{
  const gchar *text = GifErrorString (error);

  return report_error (
      "%s: giflib: %s", stream->output.name, text ? text : "failure");
}

static gboolean
flush (GifStream *stream)
{
  gboolean ok = output_write (
      &stream->output, stream->pending->data, stream->pending->len);

  g_byte_array_set_size (stream->pending, 0);
  return ok;
}

/* Browsers read the count as the plays after the first, with 0 for ever. */
static gboolean
put_repeats (GifFileType *gif, guint plays)
{
  static const gchar name[] = "NETSCAPE2.0";
  guint count = plays == PLAYS_FOREVER ? 0 : MIN (plays - 1, G_MAXUINT16);
  const guint8 block[] = { 1, count & 0xff, count >> 8 };

  return plays == 1 ||
      (EGifPutExtensionLeader (gif, APPLICATION_EXT_FUNC_CODE) &&
          EGifPutExtensionBlock (gif, sizeof name - 1, name) &&
          EGifPutExtensionBlock (gif, sizeof block, block) &&
          EGifPutExtensionTrailer (gif));
}

gboolean
gif_stream_open (GifStream *stream, Target *target, const Plan *plan)
{
  MngSize size = plan->shape.padded;
  gint error = 0;

  if (!output_open (&stream->output, target, FALSE))
    return FALSE;
  stream->pending = g_byte_array_new ();
  if (!(stream->gif = EGifOpen (stream->pending, take_bytes, &error)))
    return fail (stream, error);
  EGifSetGifVersion (stream->gif, true);
  return (EGifPutScreenDesc (
              stream->gif, (gint) size.width, (gint) size.height, 8, 0, NULL) &&
             put_repeats (stream->gif, plan->plays)) ||
      fail (stream, stream->gif->Error);
}

static gboolean
put_head (GifFileType *gif, const GifImage *image)
{
  const Indexed *pixels = &image->pixels;
  const GraphicsControlBlock control = {
    .DisposalMode = image->clears ? DISPOSE_BACKGROUND : DISPOSE_DO_NOT,
    .DelayTime = (gint) image->delay,
    .TransparentColor = pixels->transparent,
  };
  GifColorType colors[MNG_PALETTE_SIZE] = { 0 };
  gint bits = GifBitSize ((gint) pixels->n_colors);
  ColorMapObject map = {
    .ColorCount = 1 << bits, .BitsPerPixel = bits, .Colors = colors
  };
  MngRect rect = image->rect;
  GifByteType block[4];

  for (guint i = 0; i < pixels->n_colors; i++)
    memcpy (&colors[i], &pixels->colors[i], sizeof colors[i]);
  EGifGCBToExtension (&control, block);
  return EGifPutExtension (gif, GRAPHICS_EXT_FUNC_CODE, sizeof block, block) &&
      EGifPutImageDesc (gif, rect.left, rect.top, rect.right - rect.left,
          rect.bottom - rect.top, false, &map);
}

gboolean
gif_stream_write (GifStream *stream, const GifImage *image)
{
  gint width = image->rect.right - image->rect.left;
  guint8 *row = image->pixels.indices;

  if (!put_head (stream->gif, image))
    return fail (stream, stream->gif->Error);
  for (gint y = image->rect.top; y < image->rect.bottom; y++, row += width) {
    if (!EGifPutLine (stream->gif, row, width))
      return fail (stream, stream->gif->Error);
    if (stream->pending->len >= FLUSH_SIZE && !flush (stream))
      return FALSE;
  }
  return flush (stream);
}

gboolean
gif_stream_close (GifStream *stream)
{
  gint error = 0;

  if (!EGifCloseFile (g_steal_pointer (&stream->gif), &error))
    return fail (stream, error);
  return flush (stream) && output_close (&stream->output);
}

void
gif_stream_clear (GifStream *stream)
{
  if (stream->gif)
    EGifCloseFile (stream->gif, NULL);
  g_clear_pointer (&stream->pending, g_byte_array_unref);
  output_clear (&stream->output);
}
