/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/png.h"

#include <string.h>

#include "write/texts.h"

MngPngLayout
png_get_layout (const Plan *plan)
{
  return (MngPngLayout){ .color_type = plan->alpha ? MNG_RGBA : MNG_RGB,
    .depth = plan->deep ? 16 : 8 };
}

GBytes *
png_copy (const Frame *frame, const MngPngLayout *layout)
{
  GBytes *stream;
  GstMapInfo map;

  if (!frame->chunks || !gst_buffer_map (frame->chunks, &map, GST_MAP_READ))
    return NULL;
  stream = mng_png_copy (
      map.data, map.size, picture_get_size (frame->picture), layout);
  gst_buffer_unmap (frame->chunks, &map);
  return stream;
}

GBytes *
png_compress (const MngPixels *pixels, const MngPngLayout *layout,
    GBytes *copied, const Plan *plan)
{
  /* Up to the usual, these stop short of the search among filters. */
  static const guint8 efforts[MAX_EFFORT + 1] = { 0, 1, 2, 3, 3, 4, 6, 7, 8,
    9 };
  guint effort = options_get_effort (plan->options);
  g_autoptr (GBytes) stream = copied && effort <= USUAL_EFFORT
      ? NULL
      : mng_png_compress (pixels, layout, efforts[effort]);

  if (copied &&
      (!stream || g_bytes_get_size (copied) <= g_bytes_get_size (stream)))
    return g_bytes_ref (copied);
  return g_steal_pointer (&stream);
}

void
png_write_header (
    GByteArray *out, MngSize size, const MngPngLayout *layout, const Plan *plan)
{
  mng_png_write_ihdr (out, size, layout);
  colors_write_chunks (&plan->playlist->colors, out);
  if (layout->color_type == MNG_INDEXED)
    mng_png_write_palette (out, layout->palette);
}

static void
write_text (
    MngTextKind kind, const gchar *keyword, const gchar *text, gpointer out)
{
  mng_png_write_text (out, keyword, text);
}

GByteArray *
png_make_texts (const Plan *plan)
{
  GByteArray *out = g_byte_array_new ();

  texts_foreach (plan->playlist, write_text, out);
  return out;
}

/* @copied is the zlib stream of @pixels, or NULL. */
static GBytes *
make_file (const MngPixels *pixels, GBytes *copied, const Plan *plan,
    const GByteArray *texts)
{
  const Shape *shape = &plan->shape;
  MngPngLayout layout = png_get_layout (plan);
  g_autoptr (GBytes) stream = png_compress (pixels, &layout, copied, plan);
  g_autoptr (GByteArray) head = g_byte_array_new ();

  if (!stream)
    return NULL;
  png_write_header (head, pixels->size, &layout, plan);
  /* A movie states the shape itself. */
  if (format_has (plan->format, FORMAT_SEQUENCE) &&
      shape->par_n != shape->par_d)
    mng_png_write_aspect (head, (guint32) shape->par_n, (guint32) shape->par_d);
  if (texts)
    g_byte_array_append (head, texts->data, texts->len);
  return mng_png_make_file (head, stream);
}

GBytes *
png_make_file (const Frame *frame, const Plan *plan, const GByteArray *texts)
{
  MngPngLayout layout = png_get_layout (plan);
  MngPixels pixels = picture_get_pixels (frame->picture);
  g_autoptr (GBytes) copied = png_copy (frame, &layout);

  return make_file (&pixels, copied, plan, texts);
}

GBytes *
png_code_file (
    const MngPixels *pixels, const Plan *plan, const GByteArray *texts)
{
  return make_file (pixels, NULL, plan, texts);
}

GBytes *
png_insert_chunks (GBytes *data, gsize at, const GByteArray *chunks)
{
  gsize size;
  const guint8 *in = g_bytes_get_data (data, &size);
  guint8 *out;

  if (chunks->len == 0)
    return g_bytes_ref (data);
  if (!(out = g_try_malloc (size + chunks->len)))
    return NULL;
  memcpy (out, in, at);
  memcpy (out + at, chunks->data, chunks->len);
  memcpy (out + at + chunks->len, in + at, size - at);
  return g_bytes_new_take (out, size + chunks->len);
}
