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
#include "report.h"

#define IHDR_LENGTH 13
#define IHDR_DEPTH_AT 8
#define acTL_LENGTH 8
#define fcTL_LENGTH 26
#define SEQUENCE_SIZE 4
#define USUAL_DENOMINATOR 100
/* A valid file has at most one of each kind. */
#define MAX_COLOR_CHUNKS 16

/* What the frames share. */
typedef struct
{
  guint8 format[IHDR_LENGTH - IHDR_DEPTH_AT];
  MngImageData colors[MAX_COLOR_CHUNKS];
  guint n_colors;
  MngProblem problem; /* why one of those is missing */
} Head;

typedef struct
{
  Patches patches;
  Head head;
} Apng;

typedef struct
{
  guint8 control[fcTL_LENGTH]; /* of the open frame */
  gboolean has_control; /* if not, that is zeroed */
  guint64 start; /* of its data; 0 before the first */
  guint32 n_stated; /* frames */
  guint32 sequence; /* the number that is due */
  gboolean is_misnumbered;
} Scan;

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

/* Decoding */

static void
add_colors (const Footage *footage, Head *head, MngChunk *chunk)
{
  guint8 *copy;

  if (head->n_colors == MAX_COLOR_CHUNKS ||
      !load (footage, chunk, mng_limit (MNG_LIMIT_PROFILE)))
    mng_problem_fill (&head->problem, MNG_PROBLEM_DAMAGED,
        "the file's %s chunk cannot be used",
        mng_chunk_name (chunk->type).text);
  else if (!(copy = g_try_malloc (chunk->length)))
    mng_problem_fill (
        &head->problem, MNG_PROBLEM_MEMORY, "there is not enough memory");
  else
    head->colors[head->n_colors++] = (MngImageData){ chunk->type,
      g_bytes_new_take (
          memcpy (copy, chunk->data, chunk->length), chunk->length) };
}

static void
read_head (const Footage *footage, Head *head)
{
  guint64 offset = MNG_SIGNATURE_SIZE;
  MngChunk chunk;

  while (head->problem.kind != MNG_PROBLEM_MEMORY &&
      next_chunk (footage, &offset, &chunk) && chunk.type != MNG_IDAT &&
      chunk.type != APNG_fdAT) {
    if (load_fields (footage, &chunk, MNG_IHDR, IHDR_LENGTH))
      memcpy (head->format, chunk.data + IHDR_DEPTH_AT, sizeof head->format);
    else if (chunk.length > 0 &&
        (chunk.type == MNG_PLTE || chunk.type == MNG_tRNS ||
            mng_chunk_is_color (chunk.type)))
      add_colors (footage, head, &chunk);
  }
}

static void
clear_head (Head *head)
{
  while (head->n_colors > 0)
    g_bytes_unref (head->colors[--head->n_colors].bytes);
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

static gboolean
gather_data (const Footage *footage, const Patch *patch, GBytes **stream,
    MngProblem *problem)
{
  guint64 most = patch->end - patch->start;
  guint8 *data;
  gsize size;

  if (!mng_limit_check (MNG_LIMIT_FRAME_BYTES, most, problem))
    return FALSE;
  if (!(data = g_try_malloc (MAX (most, 1))))
    return mng_encode_lacks_memory (problem);
  if ((size = join_data (footage, patch, data)) == 0) {
    g_free (data);
    return mng_problem_damaged (
        problem, "its data is missing, or has a wrong CRC");
  }
  *stream = g_bytes_new_take (data, size);
  return TRUE;
}

/* NULL if memory runs out. */
static GBytes *
make_file (const Head *head, MngSize size, GBytes *stream)
{
  g_autoptr (GByteArray) out = g_byte_array_new ();
  MngImageData parts[MAX_COLOR_CHUNKS + 1];
  guint start;

  g_byte_array_append (
      out, mng_signature_get_bytes (MNG_SIGNATURE_PNG), MNG_SIGNATURE_SIZE);
  start = mng_write_begin (out, MNG_IHDR);
  mng_write_u32 (out, size.width);
  mng_write_u32 (out, size.height);
  g_byte_array_append (out, head->format, sizeof head->format);
  mng_write_end (out, start);
  memcpy (parts, head->colors, sizeof head->colors);
  parts[head->n_colors] = (MngImageData){ MNG_IDAT, stream };
  return mng_png_join (out, parts, head->n_colors + 1);
}

/* As still_decode(). */
static Picture *
decode_data (const Footage *footage, const Head *head, const Patch *patch,
    MngProblem *problem)
{
  g_autoptr (GBytes) stream = NULL, file = NULL;

  if (!gather_data (footage, patch, &stream, problem))
    return NULL;
  if ((file = make_file (head, patch_get_size (patch), stream)))
    return still_decode (footage, file, problem);
  mng_problem_fill (problem, MNG_PROBLEM_MEMORY, "there is not enough memory");
  return NULL;
}

static gboolean
decode_patch (
    Decoder *decoder, const Patch *patch, Picture *pixels, MngProblem *problem)
{
  const Head *head = &((Apng *) decoder)->head;
  MngProblem own;
  g_autoptr (Picture) picture =
      decode_data (decoder->footage, head, patch, &own);

  if (own.kind != MNG_PROBLEM_NONE)
    *problem = own;
  if (own.kind != MNG_PROBLEM_MEMORY && head->problem.kind != MNG_PROBLEM_NONE)
    *problem = head->problem;
  if (!picture)
    return FALSE;
  if (!mng_size_equal (picture_get_size (picture), picture_get_size (pixels)))
    return mng_problem_damaged (problem, "it cannot be decoded");
  pixels_copy (picture, pixels);
  return TRUE;
}

static Picture *
apng_decode (Decoder *decoder, guint64 frame)
{
  Apng *self = (Apng *) decoder;

  if (self->patches.n_drawn == 0)
    read_head (decoder->footage, &self->head);
  return patches_decode (decoder, frame, decode_patch);
}

static void
apng_clear (Decoder *decoder)
{
  clear_head (&((Apng *) decoder)->head);
  patches_clear (decoder);
}

/* The scan */

static void
read_facts (Footage *footage, Scan *scan, MngChunk *chunk)
{
  if (load_fields (footage, chunk, MNG_IHDR, IHDR_LENGTH)) {
    footage->size =
        (MngSize){ mng_read_u32 (chunk->data), mng_read_u32 (chunk->data + 4) };
    footage->deep = chunk->data[IHDR_DEPTH_AT] > 8;
  } else if (load_fields (footage, chunk, APNG_acTL, acTL_LENGTH)) {
    scan->n_stated = mng_read_u32 (chunk->data);
    footage->plays = MIN (mng_read_u32 (chunk->data + 4), G_MAXINT32);
  }
}

/* These numbers alone show that whole chunks have been lost or moved. */
static void
check_number (const Footage *footage, Scan *scan, const MngChunk *chunk)
{
  const guint8 *number = chunk->length >= SEQUENCE_SIZE
      ? input_read (
            footage->input, chunk->offset + MNG_CHUNK_HEAD, SEQUENCE_SIZE)
      : NULL;

  scan->is_misnumbered |= !number || mng_read_u32 (number) != scan->sequence;
  scan->sequence++;
}

/* That of the open frame, whose data goes up to @end. */
static Patch
make_patch (const Scan *scan, guint64 end)
{
  const guint8 *control = scan->control;

  return (Patch){ .start = scan->start,
    .end = end,
    .rect = mng_rect_at (mng_coord_add (mng_read_u32 (control + 12), 0),
        mng_coord_add (mng_read_u32 (control + 16), 0),
        mng_read_u32 (control + 4), mng_read_u32 (control + 8)),
    .disposal = MIN (control[24], DISPOSAL_RESTORE),
    .blends = control[25] != 0,
    .is_malformed = !scan->has_control || control[24] > DISPOSAL_RESTORE ||
        control[25] > 1 };
}

static gboolean
add_frame (Footage *footage, const Scan *scan, guint64 end)
{
  guint32 den = mng_read_u16 (scan->control + 22);
  Patch patch = make_patch (scan, end);

  return patches_add (footage, &patch, mng_read_u16 (scan->control + 20),
      den > 0 ? den : USUAL_DENOMINATOR);
}

/* Where the file breaks off, only decoding tells if the open frame is whole. */
static gboolean
is_whole (const Footage *footage, const Scan *scan, guint64 end)
{
  Patch patch = make_patch (scan, end);
  g_autoptr (Picture) picture = NULL;
  MngProblem problem;
  Head head = { 0 };

  read_head (footage, &head);
  picture = decode_data (footage, &head, &patch, &problem);
  clear_head (&head);
  return picture && problem.kind == MNG_PROBLEM_NONE;
}

static void
open_frame (const Footage *footage, Scan *scan, MngChunk *fctl)
{
  scan->start = fctl->offset + mng_chunk_size (fctl);
  scan->has_control = load_fields (footage, fctl, APNG_fcTL, fcTL_LENGTH);
  if (scan->has_control)
    memcpy (scan->control, fctl->data, sizeof scan->control);
  else
    memset (scan->control, 0, sizeof scan->control);
}

static void
check_count (const Footage *footage, const Scan *scan)
{
  if (footage->ends.len > 0 &&
      (scan->is_misnumbered || footage->ends.len != scan->n_stated))
    report_warning ("%s: its frames are not as it counts and numbers them; "
                    "some may be missing or out of order",
        footage->input->name);
}

/* An image before the first fcTL is only for programs that do not know APNG. */
static gboolean
apng_scan (Footage *footage)
{
  guint64 offset = MNG_SIGNATURE_SIZE;
  Scan scan = { 0 };
  MngChunk chunk;

  while (next_chunk (footage, &offset, &chunk)) {
    if (scan.start == 0 || chunk.type == APNG_acTL)
      read_facts (footage, &scan, &chunk);
    if (chunk.type == APNG_fcTL || chunk.type == APNG_fdAT)
      check_number (footage, &scan, &chunk);
    if (chunk.type != APNG_fcTL && chunk.type != MNG_IEND)
      continue;
    if (scan.start > 0 && !add_frame (footage, &scan, chunk.offset))
      return FALSE;
    if (chunk.type == MNG_IEND) {
      check_count (footage, &scan);
      return TRUE;
    }
    open_frame (footage, &scan, &chunk);
  }
  if (scan.has_control && is_whole (footage, &scan, offset) &&
      !add_frame (footage, &scan, offset))
    return FALSE;
  footage_warn_of_end (footage);
  return TRUE;
}

const FootageKind apng_footage = { apng_scan, sizeof (Apng), apng_decode,
  apng_clear };
