/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chunk/writer.h"

#include <string.h>

static void
append_integer (GByteArray *out, guint32 value, guint size)
{
  guint32 big = GUINT32_TO_BE (value);

  g_byte_array_append (out, (const guint8 *) &big + 4 - size, size);
}

static guint
begin_chunk (GByteArray *out, guint32 type)
{
  guint start = out->len;

  append_integer (out, 0, 4);
  append_integer (out, type, 4);
  return start;
}

static void
end_chunk (GByteArray *out, guint start)
{
  guint32 length = GUINT32_TO_BE (out->len - start - MNG_CHUNK_HEAD);

  memcpy (out->data + start, &length, 4);
  append_integer (
      out, mng_crc (0, out->data + start + 4, out->len - start - 4), 4);
}

void
mng_write_chunk (
    GByteArray *out, guint32 type, const guint8 *data, gsize length)
{
  guint start = begin_chunk (out, type);

  g_byte_array_append (out, data, (guint) length);
  end_chunk (out, start);
}

void
mng_write_fields (GByteArray *out, guint32 type, const char *layout, ...)
{
  guint start = begin_chunk (out, type);
  va_list args;

  va_start (args, layout);
  for (const char *field = layout; *field; field++) {
    if (*field == 'r') {
      MngRect rect = va_arg (args, MngRect);

      append_integer (out, (guint32) rect.left, 4);
      append_integer (out, (guint32) rect.right, 4);
      append_integer (out, (guint32) rect.top, 4);
      append_integer (out, (guint32) rect.bottom, 4);
    } else {
      append_integer (out, va_arg (args, guint32),
          *field == 'b'       ? 1
              : *field == 'h' ? 2
                              : 4);
    }
  }
  va_end (args);
  end_chunk (out, start);
}
