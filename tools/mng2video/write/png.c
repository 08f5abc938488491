/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/png.h"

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

/* Takes @copied, the zlib stream of @pixels, which may be NULL. */
static GBytes *
make_file (const MngPixels *pixels, GBytes *copied, const Plan *plan,
    const GByteArray *texts)
{
  const Shape *shape = &plan->shape;
  MngPngLayout layout = png_get_layout (plan);
  g_autoptr (GBytes) stream = copied;
  g_autoptr (GByteArray) head = g_byte_array_new ();

  if (!stream && !(stream = mng_png_compress (pixels, &layout)))
    return NULL;
  mng_png_write_header (head, pixels->size, &layout);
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

  return make_file (&pixels, png_copy (frame, &layout), plan, texts);
}

GBytes *
png_code_file (
    const MngPixels *pixels, const Plan *plan, const GByteArray *texts)
{
  return make_file (pixels, NULL, plan, texts);
}
