/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/stored.h"

#include <string.h>

#include "chunk/fields.h"

#define MAX_IMAGE_SIZE (16 << 20)
/* No chunk that defines or changes objects is longer, but for PAST, whose start
 * is enough. */
#define MAX_CONTROL_LENGTH 64

typedef struct
{
  guint64 offset, size; /* the size is 0 for no image */
} Span;

struct _MngStoredImages
{
  GArray *spans; /* Span, by object id */
  guint16 current_id;
  guint64 image_offset; /* of the whole image that is being walked, or 0 */
  guint n_magns;
};

static Span *
get_span (MngStoredImages *images, guint16 id)
{
  if (id >= images->spans->len)
    g_array_set_size (images->spans, id + 1u);
  return &g_array_index (images->spans, Span, id);
}

/* @chunk has at least its first MAX_CONTROL_LENGTH bytes. */
static void
note_control_chunk (MngStoredImages *images, const MngChunk *chunk)
{
  MngClon clon;
  MngMagn magn;

  if (chunk->type == MNG_DEFI) {
    images->current_id = mng_read_u16 (chunk->data);
  } else if (chunk->type == MNG_CLON && mng_parse_clon (chunk, &clon)) {
    Span source = *get_span (images, clon.source);

    *get_span (images, clon.id) = source;
  } else if (chunk->type == MNG_MAGN && mng_parse_magn (chunk, &magn)) {
    /* A range takes long, so after many the rest is given up. */
    guint end = MIN (magn.range.last + 1u, images->spans->len);

    if (++images->n_magns > G_MAXUINT8)
      g_array_set_size (images->spans, 0);
    else if (magn.range.first < end)
      memset (get_span (images, magn.range.first), 0,
          (end - magn.range.first) * sizeof (Span));
  } else if (chunk->type == MNG_DHDR || chunk->type == MNG_PAST) {
    get_span (images, mng_read_u16 (chunk->data))->size = 0;
    images->image_offset = chunk->type == MNG_DHDR ? G_MAXUINT64 : 0;
  }
}

static gboolean
note_chunk (MngStoredImages *images, MngSource *source, MngChunk *chunk)
{
  switch (chunk->type) {
    case MNG_IHDR:
    case MNG_JHDR:
    case MNG_BASI:
      if (images->image_offset == 0)
        images->image_offset = chunk->offset;
      return TRUE;
    case MNG_IEND:
      if (images->image_offset > 0 && images->image_offset < chunk->offset)
        *get_span (images, images->current_id) = (Span){ images->image_offset,
          chunk->offset + mng_chunk_size (chunk) - images->image_offset };
      images->image_offset = 0;
      return TRUE;
    case MNG_SEEK:
      images->current_id = 0;
      return TRUE;
    case MNG_CLON:
    case MNG_DEFI:
    case MNG_DHDR:
    case MNG_MAGN:
    case MNG_PAST:
      chunk->length = MIN (chunk->length, MAX_CONTROL_LENGTH);
      if (chunk->length < 2)
        return TRUE;
      if (source->read (source, chunk->offset + MNG_CHUNK_HEAD, chunk->length,
              &chunk->data) != MNG_OK)
        return FALSE;
      note_control_chunk (images, chunk);
      return TRUE;
    default:
      return chunk->type != MNG_MEND;
  }
}

/* Moves @offset to the chunk at @end, or through one of type @last. */
static gboolean
walk (MngStoredImages *images, MngSource *source, guint64 *offset, guint64 end,
    guint32 last)
{
  MngChunk chunk = { 0 };
  MngProblem ignored;

  while (*offset < end && chunk.type != last) {
    if (mng_source_read_head (source, *offset, &chunk, &ignored) != MNG_OK)
      return FALSE;
    *offset += mng_chunk_size (&chunk);
    if (!note_chunk (images, source, &chunk))
      return FALSE;
  }
  return TRUE;
}

/* A snapshot of object 0 is its next image (MNG 1.0, 4.5.1). */
static gboolean
find_next_of_object0 (
    MngStoredImages *images, MngSource *source, guint64 offset)
{
  get_span (images, 0)->size = 0;
  while (get_span (images, 0)->size == 0) {
    if (!walk (images, source, &offset, G_MAXUINT64, MNG_IEND))
      return FALSE;
  }
  return TRUE;
}

static MngStoredImages *
new_images (void)
{
  MngStoredImages *images = g_new0 (MngStoredImages, 1);

  images->spans = g_array_new (FALSE, TRUE, sizeof (Span));
  return images;
}

MngStoredImages *
mng_stored_images_find_frozen (MngSource *source)
{
  MngStoredImages *images = new_images ();
  guint64 offset = MNG_SIGNATURE_SIZE;

  if (!walk (images, source, &offset, G_MAXUINT64, MNG_SAVE))
    g_array_set_size (images->spans, 0);
  return images;
}

void
mng_stored_images_free (MngStoredImages *images)
{
  g_array_unref (images->spans);
  g_free (images);
}

/* Leaves @room bytes before the chunks. */
static GBytes *
read_image (
    MngSource *source, Span span, gsize room, guint8 **start, MngImage *image)
{
  g_autofree guint8 *copy = NULL;
  const guint8 *data;
  MngChunkIter iter;
  MngChunk chunk;

  if (span.size == 0 || span.size > MAX_IMAGE_SIZE ||
      source->read (source, span.offset, span.size, &data) != MNG_OK ||
      !(copy = g_try_malloc (room + span.size)))
    return NULL;
  iter = (MngChunkIter){ memcpy (copy + room, data, span.size), span.size,
    span.offset };
  if (!mng_chunk_iter_next (&iter, &chunk) ||
      (chunk.type != MNG_IHDR && chunk.type != MNG_JHDR))
    return NULL;
  mng_image_begin (image, &chunk);
  while (mng_chunk_iter_next (&iter, &chunk)) {
    if (!mng_image_takes (image, chunk.type) || !mng_chunk_is_intact (&chunk))
      return NULL;
    mng_image_add (image, &chunk);
  }
  if (iter.left > 0 || mng_image_is_damaged (image))
    return NULL;
  *start = copy;
  return g_bytes_new_take (g_steal_pointer (&copy), room + span.size);
}

GBytes *
mng_stored_images_read (
    MngStoredImages *images, MngSource *source, guint16 id, MngImage *image)
{
  guint8 *start;

  return read_image (source, *get_span (images, id), 0, &start, image);
}

GBytes *
mng_stored_read_snapshot (
    MngSource *source, guint64 offset, MngSignature *signature)
{
  g_autoptr (GBytes) file = NULL;
  MngStoredImages *images;
  const guint8 *data;
  guint8 *start;
  MngImage image;
  guint64 at = MNG_SIGNATURE_SIZE;
  guint16 id;

  if (source->read (source, offset + MNG_CHUNK_HEAD, 2, &data) != MNG_OK)
    return NULL;
  id = mng_read_u16 (data);
  images = new_images ();
  if (!walk (images, source, &at, offset, MNG_MEND) ||
      (id == 0 && !find_next_of_object0 (images, source, at)))
    g_array_set_size (images->spans, 0);
  file = read_image (
      source, *get_span (images, id), MNG_SIGNATURE_SIZE, &start, &image);
  mng_stored_images_free (images);
  if (!file ||
      (image.type == MNG_IHDR &&
          (image.format.filter != 0 || image.has_empty_palette ||
              (image.format.color_type == MNG_INDEXED && !image.has_palette))))
    return NULL;
  *signature = image.type == MNG_IHDR ? MNG_SIGNATURE_PNG : MNG_SIGNATURE_JNG;
  memcpy (start, mng_signature_get_bytes (*signature), MNG_SIGNATURE_SIZE);
  return g_steal_pointer (&file);
}
