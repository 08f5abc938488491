/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/lineage.h"

#include <string.h>

#include "chunk/writer.h"
#include "encode/png.h"
#include "image/dbyk.h"

/* Each of 65,535 objects may have a list of its own. */
#define MAX_CHUNKS MNG_DBYK_MAX_CHUNKS
#define SAFE_TO_COPY 0x20 /* a bit of a chunk's type */
#define ORDR_ENTRY 5

typedef struct
{
  MngImageData chunk;
  ChunkPlace place;
} Heirloom;

struct Lineage
{
  GArray *heirlooms;
  gboolean has_lost_chunks;
  /* Of the top level, and those of the object that a new format has outdated.
   */
  Inheritance inheritance;
  MngFormat format; /* its colour type and depth */
  guint16 background[3]; /* of its bKGD, at that depth or with 8 bits */
};

/* For an MngImageData, with which an Heirloom starts. */
static void
clear_chunk (gpointer data)
{
  g_clear_pointer (&((MngImageData *) data)->bytes, g_bytes_unref);
}

static Heirloom *
get_heirloom (const Lineage *self, guint index)
{
  return &g_array_index (self->heirlooms, Heirloom, index);
}

/* The data of the chunk of @type if it has at least @size bytes, or NULL. */
static const guint8 *
find_data (const Lineage *self, guint32 type, gsize size)
{
  for (guint i = 0; i < self->heirlooms->len; i++) {
    const MngImageData *chunk = &get_heirloom (self, i)->chunk;

    if (chunk->type == type && g_bytes_get_size (chunk->bytes) >= size)
      return g_bytes_get_data (chunk->bytes, NULL);
  }
  return NULL;
}

static void
drop (Lineage *self, guint32 type)
{
  inheritance_take (&self->inheritance, &(MngChunk){ .type = type });
  for (guint i = self->heirlooms->len; i-- > 0;) {
    if (get_heirloom (self, i)->chunk.type == type)
      g_array_remove_index (self->heirlooms, i);
  }
}

static void
drop_by_keyword (Lineage *self, const MngImage *delta)
{
  MngChunk chunks[MAX_CHUNKS] = { 0 };
  guint n = self->heirlooms->len;
  guint64 dropped;

  for (guint i = 0; i < n; i++) {
    const MngImageData *chunk = &get_heirloom (self, i)->chunk;

    chunks[i] = (MngChunk){ .type = chunk->type,
      .length = (guint32) g_bytes_get_size (chunk->bytes),
      .data = g_bytes_get_data (chunk->bytes, NULL) };
  }
  dropped = mng_dbyk_find_dropped (delta->chunks, chunks, n);
  while (n-- > 0) {
    if (dropped >> n & 1)
      g_array_remove_index (self->heirlooms, n);
  }
}

/* Moves @heirloom as the ORDR chunks of @delta say. FALSE if none names it. */
static gboolean
follow_order (Heirloom *heirloom, const MngImage *delta)
{
  MngChunkIter iter = delta->chunks;
  MngChunk chunk;

  while (mng_chunk_iter_next (&iter, &chunk)) {
    for (gsize at = 0;
         chunk.type == MNG_ORDR && at + ORDR_ENTRY <= chunk.length;
         at += ORDR_ENTRY) {
      const ChunkPlace places[] = { heirloom->place, AFTER_DATA,
        MIN (heirloom->place, BEFORE_DATA), BEFORE_DATA, BEFORE_PALETTE };
      guint order = chunk.data[at + ORDR_ENTRY - 1];

      if (mng_read_u32 (chunk.data + at) == heirloom->chunk.type) {
        heirloom->place = places[order < G_N_ELEMENTS (places) ? order : 0];
        return TRUE;
      }
    }
  }
  return FALSE;
}

/* These are not safe to copy, but we know how to keep them true. */
static gboolean
is_understood (guint32 type)
{
  return type == MNG_bKGD || type == MNG_sBIT || type == MNG_sRGB;
}

static void
inherit_from_parent (Lineage *self, const MngImage *delta)
{
  MngChunkIter iter = delta->chunks;
  MngChunk chunk;

  while (mng_chunk_iter_next (&iter, &chunk)) {
    for (gsize at = 0; chunk.type == MNG_DROP && at + 4 <= chunk.length;
         at += 4)
      drop (self, mng_read_u32 (chunk.data + at));
  }
  drop_by_keyword (self, delta);
  for (guint i = self->heirlooms->len; i-- > 0;) {
    Heirloom *heirloom = get_heirloom (self, i);
    guint32 type = heirloom->chunk.type;

    if (!follow_order (heirloom, delta) && !(type & SAFE_TO_COPY) &&
        !is_understood (type))
      g_array_remove_index (self->heirlooms, i);
  }
}

/* PNG allows only one of each. */
static gboolean
is_unique (guint32 type)
{
  static const gchar types[] = "bKGD cICP cLLI eXIf hIST mDCV oFFs pCAL pHYs "
                               "sBIT sCAL sRGB sTER tIME";

  return strstr (types, mng_chunk_name (type).text) != NULL;
}

static void
add (Lineage *self, const MngChunk *chunk, ChunkPlace place)
{
  guint8 *copy;

  if (is_unique (chunk->type))
    drop (self, chunk->type);
  for (guint i = 0; i < self->heirlooms->len; i++) {
    const MngImageData *old = &get_heirloom (self, i)->chunk;
    gsize size;
    const guint8 *data = g_bytes_get_data (old->bytes, &size);

    if (old->type == chunk->type && size == chunk->length &&
        (size == 0 || memcmp (data, chunk->data, size) == 0))
      return;
  }
  if (self->heirlooms->len == MAX_CHUNKS ||
      !(copy = g_try_malloc (MAX (chunk->length, 1)))) {
    self->has_lost_chunks = TRUE;
    return;
  }
  memcpy (copy, chunk->data, chunk->length);
  g_array_append_vals (self->heirlooms,
      &(Heirloom){
          { chunk->type, g_bytes_new_take (copy, chunk->length) }, place },
      1);
}

/* The object's colour info has the transparency and the colour space, except
 * for sRGB's intent. */
static void
add_own_chunks (Lineage *self, const MngImage *image)
{
  MngChunkIter iter = image->chunks;
  ChunkPlace place = BEFORE_PALETTE;
  MngChunk chunk;

  while (mng_chunk_iter_next (&iter, &chunk)) {
    guint32 type = chunk.type;

    if (type == MNG_IDAT || type == MNG_JDAT)
      place = AFTER_DATA;
    else if (type == MNG_PLTE || type == MNG_PPLT)
      place = MAX (place, BEFORE_DATA);
    if (!mng_chunk_is_critical (type) && type != MNG_tRNS && type != MNG_JdAA &&
        (type == MNG_sRGB || !mng_chunk_is_color (type)) &&
        mng_chunk_is_intact (&chunk))
      add (self, &chunk, type == MNG_hIST ? BEFORE_DATA : place);
  }
  for (guint i = 0; i < self->heirlooms->len; i++)
    follow_order (get_heirloom (self, i), image);
}

/* A JNG's samples are RGBA, whatever it has stored. */
static MngFormat
get_format (const MngSamples *samples)
{
  MngFormat format = { samples->raster.width, samples->raster.height,
    .color_type = samples->color_type, .depth = samples->depth };

  if (samples->raster.channels >= 3)
    format.depth = (guint8) (8 * samples->raster.bytes);
  return format;
}

static guint
count_colors (const MngFormat *format)
{
  return format->color_type & MNG_TYPE_COLOR ? 3 : 1;
}

/* A later PROM needs the colour, for which the palette will be gone by then. */
static void
note_background (Lineage *self, const MngObjectBuffer *object)
{
  const guint8 *data;

  for (gsize c = 0; c < 3; c++) {
    gsize at = 2 * (c % count_colors (&self->format));

    if (self->format.color_type == MNG_INDEXED) {
      if ((data = find_data (self, MNG_bKGD, 1)))
        self->background[c] = object->color_info.palette[data[0]][c];
    } else if ((data = find_data (self, MNG_bKGD, at + 2))) {
      self->background[c] = mng_read_u16 (data + at);
    }
  }
}

static void
move_to_inheritance (
    Lineage *self, guint32 type, const guint8 *data, guint32 length)
{
  drop (self, type);
  inheritance_take (&self->inheritance,
      &(MngChunk){ .type = type, .data = data, .length = length });
}

/* In the top level's form, bKGD and sBIT suit an image of any format. */
static void
generalize (Lineage *self, guint new_depth, gboolean zero_fill)
{
  const MngFormat *old = &self->format;
  guint depth = old->color_type == MNG_INDEXED ? 8 : old->depth;
  guint n_colors = count_colors (old);
  gboolean has_alpha = (old->color_type & MNG_TYPE_ALPHA) != 0;
  const guint8 *bits = find_data (self, MNG_sBIT, n_colors + has_alpha);
  guint16 color[3];

  new_depth = MAX (new_depth, depth);
  for (guint c = 0; c < 3; c++)
    color[c] = GUINT16_TO_BE (mng_sample_scale (
        mng_sample_scale (self->background[c] & ((1u << depth) - 1), depth,
            new_depth, zero_fill),
        new_depth, 16, FALSE));
  if (bits)
    move_to_inheritance (self, MNG_sBIT,
        (const guint8[]){ bits[0], bits[1 % n_colors], bits[2 % n_colors],
            has_alpha ? bits[n_colors] : 16 },
        4);
  if (find_data (self, MNG_bKGD, 1))
    move_to_inheritance (self, MNG_bKGD, (const guint8 *) color, sizeof color);
}

static Lineage *
new_empty (const Inheritance *inheritance)
{
  Lineage *self = g_new0 (Lineage, 1);

  self->heirlooms = g_array_new (FALSE, FALSE, sizeof (Heirloom));
  g_array_set_clear_func (self->heirlooms, clear_chunk);
  inheritance_assign (&self->inheritance, inheritance);
  return self;
}

Lineage *
lineage_new (const MngImage *image, const MngObjectBuffer *object,
    const Inheritance *top_level)
{
  static const guint32 in_color_info[] = { MNG_PLTE, MNG_tRNS, MNG_gAMA,
    MNG_cHRM, MNG_sRGB, MNG_iCCP };
  Lineage *self = new_empty (top_level);

  for (guint i = 0; i < G_N_ELEMENTS (in_color_info); i++)
    drop (self, in_color_info[i]);
  add_own_chunks (self, image);
  self->format = get_format (&object->samples);
  /* A JNG's bKGD may be grey, and has 8 bits, whatever its samples are. */
  if (image->type == MNG_JHDR)
    self->format =
        (MngFormat){ .color_type = image->format.color_type & MNG_RGBA,
          .depth = 8 };
  note_background (self, object);
  return self;
}

Lineage *
lineage_copy (const Lineage *from)
{
  Lineage *self = from ? new_empty (&from->inheritance) : NULL;

  if (!self)
    return NULL;
  for (guint i = 0; i < from->heirlooms->len; i++) {
    g_array_append_vals (self->heirlooms, get_heirloom (from, i), 1);
    g_bytes_ref (get_heirloom (self, i)->chunk.bytes);
  }
  self->has_lost_chunks = from->has_lost_chunks;
  self->format = from->format;
  memcpy (self->background, from->background, sizeof self->background);
  return self;
}

void
lineage_free (Lineage *self)
{
  if (!self)
    return;
  g_array_unref (self->heirlooms);
  inheritance_clear (&self->inheritance);
  g_free (self);
}

void
lineage_apply_delta (
    Lineage *self, const MngImage *delta, const MngObjectBuffer *object)
{
  MngFormat format = get_format (&object->samples);

  inherit_from_parent (self, delta);
  if (format.color_type != self->format.color_type ||
      (format.depth != self->format.depth && format.color_type != MNG_INDEXED))
    generalize (self, format.depth, delta->delta.zero_fill);
  add_own_chunks (self, delta);
  self->format = format;
  note_background (self, object);
}

gboolean
lineage_is_whole (const Lineage *self)
{
  return !self->has_lost_chunks;
}

const Inheritance *
lineage_get_inheritance (const Lineage *self)
{
  return &self->inheritance;
}

static void
write_color_space (
    const Lineage *self, const MngColorTags *tags, GByteArray *out)
{
  if (tags->srgb && !find_data (self, MNG_sRGB, 1))
    mng_write_srgb (out);
  mng_color_tags_write_gama_chrm (tags, out);
}

/* Takes @bytes. */
static void
append (GArray *chunks, guint32 type, GBytes *bytes)
{
  g_array_append_vals (chunks, &(MngImageData){ type, bytes }, 1);
}

static void
append_palette (GArray *chunks, const MngColorInfo *info)
{
  guint8 colors[3 * G_N_ELEMENTS (info->palette)];
  guint8 alphas[G_N_ELEMENTS (info->palette)];
  gsize n_colors = MAX (info->n_colors, 1), n_alphas = 0;

  for (gsize i = 0; i < n_colors; i++) {
    memcpy (colors + 3 * i, info->palette[i], 3);
    if ((alphas[i] = info->palette[i][3]) != 0xff)
      n_alphas = i + 1;
  }
  append (chunks, MNG_PLTE, g_bytes_new (colors, 3 * n_colors));
  if (n_alphas > 0)
    append (chunks, MNG_tRNS, g_bytes_new (alphas, n_alphas));
}

static void
append_key (GArray *chunks, const MngColorInfo *info, const MngFormat *format)
{
  guint16 key[3];

  for (guint c = 0; c < 3; c++)
    key[c] = GUINT16_TO_BE (info->key[c] & ((1u << format->depth) - 1));
  append (
      chunks, MNG_tRNS, g_bytes_new (key, count_colors (format) * sizeof *key));
}

static void
append_heirlooms (const Lineage *self, GArray *chunks, ChunkPlace place,
    const MngColorTags *tags)
{
  for (guint i = 0; i < self->heirlooms->len; i++) {
    const Heirloom *heirloom = get_heirloom (self, i);

    if (heirloom->place == place &&
        (heirloom->chunk.type != MNG_sRGB || tags->srgb))
      append (
          chunks, heirloom->chunk.type, g_bytes_ref (heirloom->chunk.bytes));
  }
}

GBytes *
lineage_make_image (const Lineage *self, const MngObjectBuffer *object)
{
  g_autoptr (GArray) chunks = g_array_new (FALSE, FALSE, sizeof (MngImageData));
  g_autoptr (GByteArray) head = g_byte_array_new ();
  const MngColorInfo *info = &object->color_info;
  MngFormat format = get_format (&object->samples);

  g_array_set_clear_func (chunks, clear_chunk);
  mng_png_write_ihdr (head, (MngSize){ format.width, format.height },
      &(MngPngLayout){
          .color_type = format.color_type, .depth = format.depth });
  write_color_space (self, &info->tags, head);
  if (info->tags.profile)
    append (chunks, MNG_iCCP, g_bytes_ref (info->tags.profile));
  append_heirlooms (self, chunks, BEFORE_PALETTE, &info->tags);
  if (format.color_type == MNG_INDEXED)
    append_palette (chunks, info);
  else if (info->has_key && !(format.color_type & MNG_TYPE_ALPHA))
    append_key (chunks, info, &format);
  append_heirlooms (self, chunks, BEFORE_DATA, &info->tags);
  append (chunks, MNG_IDAT,
      mng_png_compress_raster (&object->samples.raster, &format));
  append_heirlooms (self, chunks, AFTER_DATA, &info->tags);
  return mng_png_join (head, (const MngImageData *) chunks->data, chunks->len);
}
