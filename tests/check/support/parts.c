/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "parts.h"

#include "chunk/chunk.h"

#define ICC_HEADER_SIZE 128

void
part_jhdr (GByteArray *file, guint width, guint height, guint color_type,
    guint alpha_depth)
{
  test_chunk (file, "JHDR", "wwbbbbbbbb", width, height, color_type, 8, 8, 0,
      alpha_depth, 0, 0, 0);
}

GBytes *
part_jpeg (guint width, guint height, guint channels, gboolean progressive)
{
  gsize n = (gsize) width * height * channels;
  g_autoptr (GByteArray) samples = g_byte_array_sized_new ((guint) n);

  for (gsize i = 0; i < n; i++)
    g_byte_array_append (samples, &(guint8){ (guint8) (i * i / 7) }, 1);
  return test_jpeg_data (samples->data, width, height, channels, progressive);
}

void
part_basis (
    GByteArray *file, guint id, guint width, guint height, gboolean visible)
{
  test_chunk (file, "DEFI", "hbb", id, !visible, 0);
  test_chunk (file, "BASI", "wwbbbbbhhhhb", width, height, 8, 6, 0, 0, 0, 10,
      20, 30, 128, 1);
  test_chunk (file, "IEND", "");
}

void
part_words (GByteArray *out, guint n, ...)
{
  va_list args;

  va_start (args, n);
  while (n-- > 0) {
    guint32 word = g_htonl (va_arg (args, guint32));

    g_byte_array_append (out, (const guint8 *) &word, 4);
  }
  va_end (args);
}

static guint32
word (const char *text)
{
  return mng_read_u32 ((const guint8 *) text);
}

void
part_iccp (GByteArray *file, const char *space, const char *tag,
    const GByteArray *data)
{
  g_autoptr (GByteArray) icc = g_byte_array_new ();
  g_autoptr (GBytes) packed = NULL;
  guint start = ICC_HEADER_SIZE + 16;

  part_words (icc, 10, start + data->len, 0, 0x04300000, word ("mntr"),
      word (space), word ("XYZ "), 0, 0, 0, word ("acsp"));
  while (icc->len < ICC_HEADER_SIZE)
    part_words (icc, 1, 0);
  part_words (icc, 4, 1, word (tag), start, data->len);
  g_byte_array_append (icc, data->data, data->len);
  packed = test_deflate (icc->data, icc->len);
  test_chunk (file, "iCCP", "zbB", "profile", 0, packed);
}
