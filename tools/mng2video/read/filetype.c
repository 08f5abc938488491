/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/filetype.h"

#include <string.h>

#define acTL_LENGTH 8

#define UNPACK "; unpack it first"
#define NOT_OURS ", not an MNG or JNG file"
#define IMPORTED NOT_OURS ", and converts only to .mng or .jng"

static const struct
{
  guint64 offset;
  const gchar *magic, *text;
  gboolean is_video;
} types[] = {
  { 0, "\x1f\x8b", "it is compressed with gzip" UNPACK, FALSE },
  { 0, "BZh", "it is compressed with bzip2" UNPACK, FALSE },
  { 0, "\3757zXZ", "it is compressed with xz" UNPACK, FALSE },
  { 0, "\x28\xb5\x2f\xfd", "it is compressed with zstd" UNPACK, FALSE },
  { 0, "PK\3\4", "it is a ZIP archive" UNPACK, FALSE },
  { 257, "ustar", "it is a tar archive" UNPACK, FALSE },
  { 0, "GIF8", "it is a GIF" IMPORTED, FALSE },
  { 8, "WEBP", "it is a WebP" IMPORTED, FALSE },
  { 0, "\xff\xd8\xff", "it is a JPEG" IMPORTED, FALSE },
  { 8, "AVI ", "it is an AVI video" IMPORTED, TRUE },
  { 8, "WAVE", "it is a WAV sound" NOT_OURS, FALSE },
  { 4, "ftyp", "it is an MP4, QuickTime or AVIF file" IMPORTED, TRUE },
  { 0, "\x1a\x45\xdf\xa3", "it is a Matroska or WebM video" IMPORTED, TRUE },
};

gboolean
filetype_has_bytes (MngSource *source, guint64 offset, const gchar *bytes)
{
  const guint8 *data;

  return source->read (source, offset, strlen (bytes), &data) == MNG_OK &&
      memcmp (data, bytes, strlen (bytes)) == 0;
}

gchar *
filetype_describe (MngSource *source)
{
  guint64 offset = 1;

  for (guint i = 0; i < G_N_ELEMENTS (types); i++) {
    if (filetype_has_bytes (source, types[i].offset, types[i].magic))
      return g_strdup (types[i].text);
  }
  /* MacBinary and saved HTTP replies put a header of their own first. */
  if (mng_source_find_next_file (source, &offset, MNG_SIGNATURE_MNG) != MNG_OK)
    return NULL;
  return g_strdup_printf (
      "an MNG or JNG starts at byte %" G_GUINT64_FORMAT
      ", behind another header; 'tail -c +%" G_GUINT64_FORMAT
      "' takes that off",
      offset, offset + 1);
}

gboolean
filetype_is_video (MngSource *source)
{
  for (guint i = 0; i < G_N_ELEMENTS (types); i++) {
    if (filetype_has_bytes (source, types[i].offset, types[i].magic))
      return types[i].is_video;
  }
  return FALSE;
}

gboolean
filetype_is_apng (MngSource *source)
{
  guint64 offset = MNG_SIGNATURE_SIZE;
  MngProblem ignored;
  MngChunk chunk;

  for (; mng_source_read_head (source, offset, &chunk, &ignored) == MNG_OK &&
       chunk.type != MNG_IDAT;
       offset += mng_chunk_size (&chunk)) {
    if (chunk.type == APNG_acTL && chunk.length == acTL_LENGTH)
      return mng_source_read_body (source, &chunk, TRUE, &ignored) == MNG_OK &&
          mng_read_u32 (chunk.data) > 1;
  }
  return FALSE;
}
