/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/standalone.h"

#include <string.h>

#include "chunk/source.h"
#include "encode/png.h"
#include "fileio.h"
#include "image/png.h"
#include "report.h"

#define MAX_COLORS 256
#define IHDR_SIZE 13
#define JHDR_SIZE 16
#define JHDR_JPEG 8 /* as a compression method */
#define SRGB_GAMMA 45455

/* In an order that PNG allows. */
typedef enum
{
  CHRM,
  GAMA,
  ICCP,
  SRGB,
  SBIT,
  PLTE,
  TRNS,
  BKGD,
  PHYS
} Kind;

static const struct
{
  guint32 type;
  guint32 length; /* at the top level; 0 if it varies */
} kinds[N_INHERITED] = { { MNG_cHRM, 32 }, { MNG_gAMA, 4 }, { MNG_iCCP, 0 },
  { MNG_sRGB, 1 }, { MNG_sBIT, 4 }, { MNG_PLTE, 0 }, { MNG_tRNS, 0 },
  { MNG_bKGD, 6 }, { MNG_pHYs, 9 } };

typedef struct
{
  const guint8 *data;
  gsize size; /* 0 for no chunk */
} Data;

typedef struct
{
  const Standalone *from;
  const MngFormat *format;
  gboolean is_jng;
  gint fd;
  const gchar *name;
  gboolean ok; /* no write has failed */
  Data chunks[N_INHERITED];
  /* For the chunks that are made here. */
  guint8 palette[3 * MAX_COLORS], background[6], bits[4], gamma[4];
} Writer;

/* N_INHERITED for any other type. */
static guint
find_kind (guint32 type)
{
  guint kind = 0;

  while (kind < N_INHERITED && kinds[kind].type != type)
    kind++;
  return kind;
}

gboolean
inheritance_covers (guint32 type)
{
  return find_kind (type) < N_INHERITED;
}

static void
cancel (Inheritance *inheritance, guint kind)
{
  g_clear_pointer (&inheritance->chunks[kind], g_bytes_unref);
}

gboolean
inheritance_take (Inheritance *inheritance, const MngChunk *chunk)
{
  guint kind = find_kind (chunk->type);
  guint32 length = chunk->length;

  if (kind == N_INHERITED ||
      (length > 0 && kinds[kind].length > 0 && length != kinds[kind].length) ||
      (kind == PLTE && (length % 3 != 0 || length > 3 * MAX_COLORS)))
    return FALSE;
  cancel (inheritance, kind);
  if (length == 0)
    return TRUE;
  for (guint other = CHRM; other < SRGB && kind == SRGB; other++)
    cancel (inheritance, other);
  if (kind < SRGB)
    cancel (inheritance, SRGB);
  inheritance->chunks[kind] = g_bytes_new (chunk->data, length);
  return TRUE;
}

gboolean
inheritance_has_palette (const Inheritance *inheritance)
{
  return inheritance->chunks[PLTE] != NULL;
}

void
inheritance_assign (Inheritance *inheritance, const Inheritance *from)
{
  inheritance_clear (inheritance);
  for (guint kind = 0; kind < N_INHERITED; kind++) {
    if (from->chunks[kind])
      inheritance->chunks[kind] = g_bytes_ref (from->chunks[kind]);
  }
}

void
inheritance_clear (Inheritance *inheritance)
{
  for (guint kind = 0; kind < N_INHERITED; kind++)
    cancel (inheritance, kind);
}

static void
put_chunk (Writer *self, guint32 type, const guint8 *data, gsize size)
{
  guint32 head[] = { GUINT32_TO_BE ((guint32) size), GUINT32_TO_BE (type) };
  guint32 crc = mng_crc (0, (const guint8 *) &head[1], 4);

  crc = GUINT32_TO_BE (size > 0 ? mng_crc (crc, data, size) : crc);
  self->ok = self->ok && write_all (self->fd, head, sizeof head, self->name) &&
      write_all (self->fd, data, size, self->name) &&
      write_all (self->fd, &crc, sizeof crc, self->name);
}

static void
warn_of_drop (const Writer *self, guint32 type, const gchar *why)
{
  report_warning ("%s: a %s chunk is left out: %s", self->name,
      mng_chunk_name (type).text, why);
}

static Data
get_inherited (const Writer *self, guint kind)
{
  GBytes *bytes = self->from->inheritance->chunks[kind];
  Data data = { 0 };

  if (bytes)
    data.data = g_bytes_get_data (bytes, &data.size);
  return data;
}

/* Whether the image may have such a chunk as a file of its own. */
static gboolean
fits (const Writer *self, guint kind, guint32 length)
{
  guint type = self->format->color_type;
  guint n_colors = type & MNG_TYPE_COLOR ? 3 : 1;

  switch (kind) {
    case SBIT:
      return !self->is_jng &&
          length == n_colors + (type & MNG_TYPE_ALPHA ? 1 : 0);
    case PLTE:
      return !self->is_jng && n_colors == 3;
    case TRNS:
      return type == MNG_INDEXED ||
          ((type == MNG_GRAY || type == MNG_RGB) && length == 2 * n_colors);
    case BKGD:
      return length == (type == MNG_INDEXED ? 1 : 2 * n_colors);
    default:
      return kinds[kind].length == 0 || length == kinds[kind].length;
  }
}

static void
gather_own (Writer *self)
{
  MngChunkIter iter = self->from->image->chunks;
  MngChunk chunk;

  while (mng_chunk_iter_next (&iter, &chunk)) {
    guint kind = find_kind (chunk.type);

    if (!mng_chunk_is_critical (chunk.type) && !mng_chunk_is_intact (&chunk)) {
      warn_of_drop (self, chunk.type, "it has a bad CRC");
    } else if (kind == N_INHERITED || chunk.length == 0) {
      continue;
    } else if (!fits (self, kind, chunk.length)) {
      warn_of_drop (self, chunk.type, "it does not suit the image");
    } else {
      if (self->chunks[kind].size > 0)
        warn_of_drop (self, chunk.type, "a later one takes its place");
      self->chunks[kind] = (Data){ chunk.data, chunk.length };
    }
  }
}

static void
inherit_color_space (Writer *self)
{
  guint32 gamma = GUINT32_TO_BE (SRGB_GAMMA);

  for (guint kind = CHRM; kind <= SRGB; kind++) {
    if (self->chunks[kind].size > 0)
      return;
  }
  for (guint kind = CHRM; kind <= SRGB; kind++)
    self->chunks[kind] = get_inherited (self, kind);
  if (self->chunks[SRGB].size > 0) {
    memcpy (self->gamma, &gamma, sizeof gamma);
    self->chunks[GAMA] = (Data){ self->gamma, sizeof gamma };
  }
}

static gsize
count_used_colors (const MngRaster *raster)
{
  guint highest = 0;

  for (guint32 y = 0; y < raster->height; y++) {
    const guint8 *row = mng_raster_at (raster, 0, y);

    for (guint32 x = 0; x < raster->width; x++)
      highest = MAX (highest, row[x]);
  }
  return (gsize) highest + 1;
}

/* PNG wants no more entries than the depth can name, and one for each index
 * that is used. Those that are added are black, as the decoder shows them. */
static void
settle_palette (Writer *self)
{
  Data *palette = &self->chunks[PLTE], *alpha = &self->chunks[TRNS];
  gboolean indexed = self->format->color_type == MNG_INDEXED;
  gsize n_colors;

  if (palette->size == 0 && fits (self, PLTE, 0) &&
      (indexed || self->from->image->has_empty_palette)) {
    *palette = get_inherited (self, PLTE);
    if (indexed && alpha->size == 0)
      *alpha = get_inherited (self, TRNS);
  }
  if (!indexed || palette->size == 0)
    return;
  n_colors = MIN (palette->size / 3, (gsize) 1 << self->format->depth);
  memcpy (self->palette, palette->data, 3 * n_colors);
  n_colors = MAX (n_colors, count_used_colors (&self->from->samples->raster));
  alpha->size = MIN (alpha->size, n_colors);
  *palette = (Data){ self->palette, 3 * n_colors };
}

/* The entry for @color, which is added if there is room, or else the nearest.
 */
static guint8
find_entry (Writer *self, const guint8 *color)
{
  gsize n_colors = self->chunks[PLTE].size / 3, best = 0;
  gint least = G_MAXINT;

  for (gsize i = 0; i < n_colors; i++) {
    gint distance = 0;

    for (gsize c = 0; c < 3; c++)
      distance += ABS (self->palette[3 * i + c] - color[c]);
    if (distance < least) {
      least = distance;
      best = i;
    }
  }
  if (least == 0 || n_colors >= (gsize) 1 << self->format->depth)
    return (guint8) best;
  memcpy (self->palette + 3 * n_colors, color, 3);
  self->chunks[PLTE].size += 3;
  return (guint8) n_colors;
}

/* The top level has it as for 16-bit RGBA. */
static void
inherit_background (Writer *self, const guint8 *top)
{
  guint depth = self->is_jng ? 8 : self->format->depth;
  guint color[] = { mng_read_u16 (top), mng_read_u16 (top + 2),
    mng_read_u16 (top + 4) };
  gsize n_colors = self->format->color_type & MNG_TYPE_COLOR ? 3 : 1;

  if (self->format->color_type == MNG_INDEXED) {
    self->background[0] =
        find_entry (self, (const guint8[]){ top[0], top[2], top[4] });
    self->chunks[BKGD] = (Data){ self->background, 1 };
    return;
  }
  /* BT.709's luma. */
  if (n_colors == 1)
    color[0] = (2126 * color[0] + 7152 * color[1] + 722 * color[2]) / 10000;
  for (gsize c = 0; c < n_colors; c++) {
    guint value = mng_sample_scale (color[c], 16, depth, FALSE);

    self->background[2 * c] = (guint8) (value >> 8);
    self->background[2 * c + 1] = (guint8) value;
  }
  self->chunks[BKGD] = (Data){ self->background, 2 * n_colors };
}

static void
inherit_significant_bits (Writer *self, const guint8 *top)
{
  guint type = self->format->color_type;
  guint8 depth = type == MNG_INDEXED ? 8 : self->format->depth;
  gsize n = type & MNG_TYPE_COLOR ? 3 : 1;

  memcpy (self->bits, top, 3);
  if (n == 1)
    self->bits[0] = MAX (top[0], MAX (top[1], top[2]));
  if (type & MNG_TYPE_ALPHA)
    self->bits[n++] = top[3];
  for (gsize i = 0; i < n; i++)
    self->bits[i] = CLAMP (self->bits[i], 1, depth);
  self->chunks[SBIT] = (Data){ self->bits, n };
}

static void
inherit (Writer *self)
{
  Data background = get_inherited (self, BKGD);
  Data bits = get_inherited (self, SBIT);

  inherit_color_space (self);
  settle_palette (self);
  if (self->chunks[BKGD].size == 0 && background.size > 0)
    inherit_background (self, background.data);
  if (self->chunks[SBIT].size == 0 && bits.size > 0 && !self->is_jng)
    inherit_significant_bits (self, bits.data);
  if (self->chunks[PHYS].size == 0)
    self->chunks[PHYS] = get_inherited (self, PHYS);
}

/* The depth that a JNG's IDAT really has, or 0 if memory ran out. */
static guint8
measure_alpha (const Standalone *from)
{
  MngChunkIter iter = from->image->chunks;
  MngFormat format = from->image->format;
  g_autofree guint8 *data = g_try_malloc (iter.left);
  MngRaster raster = { 0 };
  MngChunk chunk;
  gsize size = 0;
  gboolean ok;

  while (data && mng_chunk_iter_next (&iter, &chunk)) {
    if (chunk.type == MNG_IDAT) {
      memcpy (data + size, chunk.data, chunk.length);
      size += chunk.length;
    }
  }
  format.color_type = MNG_GRAY;
  ok = data &&
      mng_png_decode_alpha (
          &format, data, size, from->inflater, &raster, from->budget);
  mng_raster_clear (&raster);
  return ok ? format.depth : 0;
}

/* Writers get the alpha fields wrong, so they are set from the data. */
static void
put_jhdr (Writer *self)
{
  const MngImage *image = self->from->image;
  guint8 fields[JHDR_SIZE] = { 0 };

  memcpy (fields, image->chunks.at + MNG_CHUNK_HEAD, 12);
  fields[8] &= ~MNG_TYPE_ALPHA;
  if (image->has_idat || image->has_jdaa)
    fields[8] |= MNG_TYPE_ALPHA;
  if (image->has_idat) {
    fields[15] = self->format->interlace;
    if (!(fields[12] = measure_alpha (self->from)))
      self->ok = report_error ("%s: its alpha cannot be read", self->name);
  } else if (image->has_jdaa) {
    fields[12] = 8;
    fields[13] = JHDR_JPEG;
  }
  put_chunk (self, MNG_JHDR, fields, sizeof fields);
}

/* PNG does not have filter method 64, which changes only RGB and RGBA. */
static gboolean
needs_recoding (const Writer *self)
{
  return self->format->filter == MNG_FILTER_INTRAPIXEL &&
      mng_color_type_channels (self->format->color_type) >= 3;
}

static void
put_ihdr (Writer *self)
{
  guint8 fields[IHDR_SIZE];

  memcpy (fields, self->from->image->chunks.at + MNG_CHUNK_HEAD, IHDR_SIZE);
  fields[9] = self->format->color_type;
  fields[11] = 0;
  if (needs_recoding (self))
    fields[12] = 0;
  put_chunk (self, MNG_IHDR, fields, sizeof fields);
}

static void
put_recoded (Writer *self)
{
  g_autoptr (GBytes) stream =
      mng_png_compress_raster (&self->from->samples->raster, self->format);

  if (stream)
    put_chunk (self, MNG_IDAT, g_bytes_get_data (stream, NULL),
        g_bytes_get_size (stream));
  else
    self->ok = report_error ("%s: there is not enough memory", self->name);
}

/* The type under which a chunk is written as image data, or 0. */
static guint32
get_data_type (const Writer *self, guint32 type)
{
  const MngImage *image = self->from->image;

  if (type == MNG_JDAA || type == MNG_JdAA)
    return self->is_jng && image->has_jdaa && !image->has_idat ? MNG_JDAA : 0;
  if (type == MNG_JDAT || type == MNG_JSEP)
    return self->is_jng ? type : 0;
  return type == MNG_IDAT && image->has_idat ? type : 0;
}

/* The first two bytes of the IDAT chunks, which may be in one each. */
static void
get_zlib_header (const Writer *self, guint8 header[2])
{
  MngChunkIter iter = self->from->image->chunks;
  MngFormat format = *self->format;
  MngChunk chunk;
  guint count = 0;

  while (count < 2 && mng_chunk_iter_next (&iter, &chunk)) {
    for (guint i = 0; chunk.type == MNG_IDAT && i < chunk.length && count < 2;)
      header[count++] = chunk.data[i++];
  }
  /* The most that a JNG's alpha can have. */
  if (self->is_jng) {
    format.color_type = MNG_GRAY;
    format.depth = 16;
  }
  mng_png_mend_window (header, &format);
}

static void
put_data (Writer *self)
{
  MngChunkIter iter = self->from->image->chunks;
  guint8 header[2] = { 0 };
  gsize done = 0; /* of the header */
  MngChunk chunk;

  get_zlib_header (self, header);
  while (mng_chunk_iter_next (&iter, &chunk)) {
    guint32 type = get_data_type (self, chunk.type);
    gsize size =
        type == MNG_IDAT ? MIN (sizeof header - done, chunk.length) : 0;

    if (size > 0 && memcmp (chunk.data, header + done, size) != 0) {
      put_chunk (self, type, header + done, size);
      put_chunk (self, type, chunk.data + size, chunk.length - size);
    } else if (type) {
      put_chunk (self, type, chunk.data, chunk.length);
    }
    done += size;
  }
}

/* The ancillary chunks that cannot be inherited keep their places, except that
 * none stays between two chunks of data. */
static void
put_others (Writer *self, ChunkPlace wanted)
{
  MngChunkIter iter = self->from->image->chunks;
  ChunkPlace place = BEFORE_PALETTE;
  MngChunk chunk;

  while (mng_chunk_iter_next (&iter, &chunk)) {
    if (get_data_type (self, chunk.type))
      place = AFTER_DATA;
    else if (chunk.type == MNG_PLTE)
      place = MAX (place, BEFORE_DATA);
    if (place != wanted || mng_chunk_is_critical (chunk.type) ||
        inheritance_covers (chunk.type) || !mng_chunk_is_intact (&chunk))
      continue;
    if (chunk.type == MNG_hIST &&
        (place != BEFORE_DATA ||
            chunk.length != self->chunks[PLTE].size / 3 * 2))
      warn_of_drop (self, chunk.type, "it does not suit the palette");
    else
      put_chunk (self, chunk.type, chunk.data, chunk.length);
  }
}

gboolean
standalone_write (const Standalone *standalone, gint fd, const gchar *name)
{
  Writer self = { .from = standalone,
    .format = &standalone->image->format,
    .is_jng = standalone->image->type == MNG_JHDR,
    .fd = fd,
    .name = name };

  gather_own (&self);
  inherit (&self);
  self.ok = write_all (fd,
      mng_signature_get_bytes (
          self.is_jng ? MNG_SIGNATURE_JNG : MNG_SIGNATURE_PNG),
      MNG_SIGNATURE_SIZE, name);
  if (self.is_jng)
    put_jhdr (&self);
  else
    put_ihdr (&self);
  put_others (&self, BEFORE_PALETTE);
  for (guint kind = 0; kind < N_INHERITED; kind++) {
    if (self.chunks[kind].size > 0)
      put_chunk (&self, kinds[kind].type, self.chunks[kind].data,
          self.chunks[kind].size);
  }
  put_others (&self, BEFORE_DATA);
  if (needs_recoding (&self))
    put_recoded (&self);
  else
    put_data (&self);
  put_others (&self, AFTER_DATA);
  put_chunk (&self, MNG_IEND, NULL, 0);
  return self.ok;
}
