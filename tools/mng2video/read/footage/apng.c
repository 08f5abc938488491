/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Animated PNG. Each frame is made a PNG file of its own, and decoded as one.
 */

#include <string.h>

#include "chunk/writer.h"
#include "encode/png.h"
#include "image/colortags.h"
#include "read/filetype.h"
#include "read/footage/patches.h"
#include "read/footage/pixels.h"
#include "read/footage/still.h"

#define IHDR_LENGTH 13
#define IHDR_DEPTH_AT 8
#define acTL_LENGTH 8
#define fcTL_LENGTH 26
#define SEQUENCE_SIZE 4
#define USUAL_DENOMINATOR 100

typedef struct
{
  Patches patches;
  MngProblem problem;
} Apng;

/* Steps over the chunk at @offset, which must be whole. Its data is not read.
 */
static gboolean
next_chunk (const Footage *footage, guint64 *offset, MngChunk *chunk)
{
  MngSource *source = &footage->input->source;
  MngProblem ignored;

  if (mng_source_read_head (source, *offset, chunk, &ignored) != MNG_OK ||
      mng_source_read_body (source, chunk, FALSE, &ignored) != MNG_OK)
    return FALSE;
  *offset += mng_chunk_size (chunk);
  return TRUE;
}

/* FALSE if the chunk is damaged, or longer than @most. */
static gboolean
load (const Footage *footage, MngChunk *chunk, guint64 most)
{
  MngProblem ignored;

  return chunk->length <= most &&
      mng_source_read_body (&footage->input->source, chunk, TRUE, &ignored) ==
      MNG_OK &&
      mng_chunk_is_intact (chunk);
}

static gboolean
load_fields (
    const Footage *footage, MngChunk *chunk, guint32 type, guint32 length)
{
  return chunk->type == type && chunk->length == length &&
      load (footage, chunk, length);
}

static void
read_facts (Footage *footage, MngChunk *chunk)
{
  if (load_fields (footage, chunk, MNG_IHDR, IHDR_LENGTH)) {
    footage->size =
        (MngSize){ mng_read_u32 (chunk->data), mng_read_u32 (chunk->data + 4) };
    footage->deep = chunk->data[IHDR_DEPTH_AT] > 8;
  } else if (load_fields (footage, chunk, APNG_acTL, acTL_LENGTH)) {
    footage->plays = MIN (mng_read_u32 (chunk->data + 4), G_MAXINT32);
  }
}

/* Its data goes from @start up to the next fcTL. */
static gboolean
add_frame (Footage *footage, const guint8 *control, guint64 start, guint64 end)
{
  guint32 den = mng_read_u16 (control + 22);
  Patch patch = { .start = start,
    .end = end,
    .rect = mng_rect_at (mng_coord_add (mng_read_u32 (control + 12), 0),
        mng_coord_add (mng_read_u32 (control + 16), 0),
        mng_read_u32 (control + 4), mng_read_u32 (control + 8)),
    .disposal = MIN (control[24], DISPOSAL_RESTORE),
    .blends = control[25] != 0 };

  return patches_add (footage, &patch, mng_read_u16 (control + 20),
      den > 0 ? den : USUAL_DENOMINATOR);
}

/* An image before the first fcTL is only for programs that do not know APNG. */
static gboolean
apng_scan (Footage *footage)
{
  guint64 offset = MNG_SIGNATURE_SIZE, start = 0;
  guint8 control[fcTL_LENGTH] = { 0 };
  MngChunk chunk;

  while (next_chunk (footage, &offset, &chunk)) {
    if (start == 0)
      read_facts (footage, &chunk);
    if (chunk.type != APNG_fcTL && chunk.type != MNG_IEND)
      continue;
    if (start > 0 && !add_frame (footage, control, start, chunk.offset))
      return FALSE;
    if (chunk.type == MNG_IEND)
      return TRUE;
    if (!load_fields (footage, &chunk, APNG_fcTL, fcTL_LENGTH))
      break;
    memcpy (control, chunk.data, sizeof control);
    start = offset;
  }
  footage_warn_of_end (footage);
  return TRUE;
}

/* The file's own header, but for the size, and the chunks on its colours. */
static GByteArray *
make_head (const Footage *footage, MngSize size)
{
  GByteArray *head = g_byte_array_new ();
  guint64 offset = MNG_SIGNATURE_SIZE;
  MngChunk chunk;

  while (next_chunk (footage, &offset, &chunk) && chunk.type != MNG_IDAT &&
      head->len <= mng_limit (MNG_LIMIT_PROFILE)) {
    if (load_fields (footage, &chunk, MNG_IHDR, IHDR_LENGTH)) {
      guint start = mng_write_begin (head, MNG_IHDR);

      mng_write_u32 (head, size.width);
      mng_write_u32 (head, size.height);
      g_byte_array_append (
          head, chunk.data + IHDR_DEPTH_AT, IHDR_LENGTH - IHDR_DEPTH_AT);
      mng_write_end (head, start);
    } else if ((chunk.type == MNG_PLTE || chunk.type == MNG_tRNS ||
                   mng_chunk_is_color (chunk.type)) &&
        load (footage, &chunk, mng_limit (MNG_LIMIT_PROFILE))) {
      mng_write_chunk (head, chunk.type, chunk.data, chunk.length);
    }
  }
  return head;
}

/* Joins the patch's data in @out, and gives its length. 0 if it is damaged. */
static gsize
join_data (const Footage *footage, const Patch *patch, guint8 *out)
{
  guint64 offset = patch->start;
  gsize size = 0;
  MngChunk chunk;

  while (offset < patch->end && next_chunk (footage, &offset, &chunk)) {
    gsize skip = chunk.type == APNG_fdAT ? SEQUENCE_SIZE : 0;

    if (chunk.type != APNG_fdAT && chunk.type != MNG_IDAT)
      continue;
    if (chunk.length < skip ||
        !load (footage, &chunk, patch->end - patch->start - size))
      return 0;
    memcpy (out + size, chunk.data + skip, chunk.length - skip);
    size += chunk.length - skip;
  }
  return size;
}

/* The zlib stream of the patch. NULL if it is damaged or too large. */
static GBytes *
gather_data (const Footage *footage, const Patch *patch)
{
  guint64 most = patch->end - patch->start;
  guint8 *data =
      most <= mng_limit (MNG_LIMIT_FRAME_BYTES) ? g_try_malloc (most) : NULL;
  gsize size = data ? join_data (footage, patch, data) : 0;

  if (size > 0)
    return g_bytes_new_take (data, size);
  g_free (data);
  return NULL;
}

static const gchar *
decode_patch (Decoder *decoder, const Patch *patch, Picture *pixels)
{
  Apng *self = (Apng *) decoder;
  MngSize size = picture_get_size (pixels);
  g_autoptr (GByteArray) head = make_head (decoder->footage, size);
  g_autoptr (GBytes) stream = gather_data (decoder->footage, patch);
  g_autoptr (GBytes) file = stream ? mng_png_make_file (head, stream) : NULL;
  g_autoptr (Picture) picture = NULL;

  if (!file)
    return "its data is missing, or has a wrong CRC";
  picture = still_decode (decoder->footage, file, &self->problem);
  if (!picture || !mng_size_equal (picture_get_size (picture), size))
    return self->problem.text;
  if (self->problem.kind != MNG_PROBLEM_NONE)
    decoder_note_damage (decoder, self->patches.n_drawn, self->problem.text);
  pixels_copy (picture, pixels);
  return NULL;
}

static Picture *
apng_decode (Decoder *decoder, guint64 frame)
{
  return patches_decode (decoder, frame, decode_patch);
}

const FootageKind apng_footage = { apng_scan, sizeof (Apng), apng_decode,
  patches_clear };
