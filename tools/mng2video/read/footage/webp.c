/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* WebP, animated or not. The container is read here, since libwebp's own
 * demuxer wants the whole file in memory. */

#include <errno.h>
#include <string.h>
#include <webp/decode.h>

#include "read/filetype.h"
#include "read/footage/bytes.h"
#include "read/footage/patches.h"
#include "report.h"

#define RIFF_HEAD 12
#define CHUNK_HEAD 8
#define VP8X_LENGTH 10
#define ANIM_LENGTH 6
#define ANMF_LENGTH 16
#define ANMF_CLEARS 0x01
#define ANMF_NO_BLEND 0x02
/* The size of an image lies within so many bytes. */
#define IMAGE_HEAD 30

typedef struct
{
  gchar name[5];
  guint64 start, length; /* of its data */
  guint64 end; /* with the padding */
} Chunk;

/* FALSE at the end, or if the chunk is cut short. */
static gboolean
next_chunk (const Footage *footage, Chunk *chunk)
{
  const guint8 *head = input_read (footage->input, chunk->end, CHUNK_HEAD);

  if (!head)
    return FALSE;
  memcpy (chunk->name, head, 4);
  chunk->start = chunk->end + CHUNK_HEAD;
  chunk->length = read_u32_le (head + 4);
  chunk->end = chunk->start + chunk->length + chunk->length % 2;
  return chunk->start + chunk->length <= footage->input->size;
}

/* NULL unless it has this @name and at least this @length. */
static const guint8 *
read_chunk (const Footage *footage, const Chunk *chunk, const gchar *name,
    guint64 length)
{
  return g_str_equal (chunk->name, name) && chunk->length >= length
      ? input_read (footage->input, chunk->start, length)
      : NULL;
}

static gboolean
add_frame (Footage *footage, const Chunk *chunk)
{
  const guint8 *data = read_chunk (footage, chunk, "ANMF", ANMF_LENGTH);
  Patch patch;

  if (!data)
    return patches_add (footage, &(Patch){ .is_malformed = TRUE }, 0, 1);
  patch = (Patch){ .start = chunk->start + ANMF_LENGTH,
    .end = chunk->start + chunk->length,
    .rect = mng_rect_at (2 * (gint32) GST_READ_UINT24_LE (data),
        2 * (gint32) GST_READ_UINT24_LE (data + 3),
        GST_READ_UINT24_LE (data + 6) + 1, GST_READ_UINT24_LE (data + 9) + 1),
    .disposal = data[15] & ANMF_CLEARS ? DISPOSAL_CLEAR : DISPOSAL_NONE,
    .blends = !(data[15] & ANMF_NO_BLEND) };

  return patches_add (footage, &patch, GST_READ_UINT24_LE (data + 12), 1000);
}

/* libwebp takes the whole file of a still. */
static gboolean
add_still (Footage *footage)
{
  const guint8 *data =
      input_read (footage->input, 0, MIN (footage->input->size, IMAGE_HEAD));
  gint width, height;

  if (footage->size.width == 0 && data &&
      WebPGetInfo (
          data, MIN (footage->input->size, IMAGE_HEAD), &width, &height))
    footage->size = (MngSize){ (guint32) width, (guint32) height };
  return patches_add (footage,
      &(Patch){ .end = footage->input->size,
          .rect =
              mng_rect_at (0, 0, footage->size.width, footage->size.height) },
      0, 1);
}

static gboolean
webp_scan (Footage *footage)
{
  const guint8 *data = input_read (footage->input, 0, RIFF_HEAD);
  guint64 end = data ? CHUNK_HEAD + (guint64) read_u32_le (data + 4) : 0;
  Chunk chunk = { .end = RIFF_HEAD };

  while (chunk.end < end) {
    if (!next_chunk (footage, &chunk)) {
      footage_warn_of_end (footage);
      return TRUE;
    }
    if (g_str_equal (chunk.name, "VP8 ") || g_str_equal (chunk.name, "VP8L")) {
      /* An animation has its images inside its frames. */
      footage_warn_of_end (footage);
      return footage->ends.len > 0 || add_still (footage);
    }
    if ((data = read_chunk (footage, &chunk, "VP8X", VP8X_LENGTH)))
      footage->size = (MngSize){ GST_READ_UINT24_LE (data + 4) + 1,
        GST_READ_UINT24_LE (data + 7) + 1 };
    else if ((data = read_chunk (footage, &chunk, "ANIM", ANIM_LENGTH)))
      footage->plays = read_u16_le (data + 4);
    else if (g_str_equal (chunk.name, "ANMF") && !add_frame (footage, &chunk))
      return FALSE;
  }
  /* Other data may follow the file, but a frame means that its size is false.
   */
  if (filetype_has_bytes (&footage->input->source, chunk.end, "ANMF"))
    footage_warn_of_end (footage);
  return TRUE;
}

static gboolean
decode_patch (
    Decoder *decoder, const Patch *patch, Picture *pixels, MngProblem *problem)
{
  gsize size = patch->end - patch->start;
  const guint8 *data = input_read (decoder->footage->input, patch->start, size);
  VP8StatusCode status = VP8_STATUS_BITSTREAM_ERROR;
  WebPDecoderConfig config;

  if (!mng_limit_check (MNG_LIMIT_FRAME_BYTES, size, problem))
    return FALSE;
  if (data && WebPInitDecoderConfig (&config) &&
      WebPGetFeatures (data, size, &config.input) == VP8_STATUS_OK &&
      config.input.width == pixels->info.width &&
      config.input.height == pixels->info.height) {
    config.output = (WebPDecBuffer){ .colorspace = MODE_RGBA,
      .is_external_memory = TRUE,
      .u.RGBA = {
          pixels->data[0], pixels->info.stride[0], pixels->info.size } };
    errno = 0;
    status = WebPDecode (data, size, &config);
  }
  /* Newer versions of libwebp give this status for damaged alpha too. */
  if (status == VP8_STATUS_OUT_OF_MEMORY && errno == ENOMEM)
    return mng_problem_set (
        problem, MNG_PROBLEM_MEMORY, "not enough memory to decode a frame");
  return status == VP8_STATUS_OK ||
      mng_problem_damaged (problem, "its data does not decode");
}

/* A profile is the chunk after VP8X. FALSE after a report. */
static gboolean
read_profile (Decoder *decoder)
{
  const Footage *footage = decoder->footage;
  Chunk chunk = { .end = RIFF_HEAD + CHUNK_HEAD + VP8X_LENGTH };
  MngProblem problem;
  const guint8 *data;
  guint8 *copy;

  if (!next_chunk (footage, &chunk) || !g_str_equal (chunk.name, "ICCP"))
    return TRUE;
  if (!mng_limit_check (MNG_LIMIT_PROFILE, chunk.length, &problem)) {
    decoder_note_damage (decoder, 0, problem.text);
    return TRUE;
  }
  if (!(data = input_read (footage->input, chunk.start, chunk.length)))
    return input_check (footage->input);
  if (!(copy = g_try_malloc (chunk.length)))
    return report_error (
        "%s: not enough memory for its profile", footage->input->name);
  decoder->profile =
      g_bytes_new_take (memcpy (copy, data, chunk.length), chunk.length);
  return TRUE;
}

static Picture *
webp_decode (Decoder *decoder, guint64 frame)
{
  if (((Patches *) decoder)->n_drawn == 0 && !read_profile (decoder))
    return NULL;
  return patches_decode (decoder, frame, decode_patch);
}

const FootageKind webp_footage = { webp_scan, sizeof (Patches), webp_decode,
  patches_clear };
