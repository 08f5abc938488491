/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/footage/jpegtags.h"

#include <gst/gst.h>
#include <string.h>

#include "base/limit.h"
#include "read/footage/bytes.h"

#define APP1 0xe1
#define APP2 0xe2
#define START_OF_SCAN 0xda

#define EXIF "Exif\0"
#define TIFF_HEADER 8
#define TIFF_ENTRY 12
#define ORIENTATION 0x112
#define ICC "ICC_PROFILE"
/* The name, the marker's number, and their count. */
#define ICC_HEAD (sizeof ICC + 2)

static guint
read_u16 (const guint8 *tiff, gsize at)
{
  return *tiff == 'I' ? read_u16_le (tiff + at) : mng_read_u16 (tiff + at);
}

/* From 1 to 8, or 0 if there is none. */
static guint
find_orientation (const guint8 *tiff, gsize size)
{
  guint64 at = *tiff == 'I' ? read_u32_le (tiff + 4) : mng_read_u32 (tiff + 4);
  guint count = at + 2 <= size ? read_u16 (tiff, at) : 0;

  for (at += 2; count > 0 && at + TIFF_ENTRY <= size;
       count--, at += TIFF_ENTRY) {
    if (read_u16 (tiff, at) == ORIENTATION && read_u16 (tiff, at + 8) <= 8)
      return read_u16 (tiff, at + 8);
  }
  return 0;
}

JpegTags
jpeg_tags_read (GBytes *file)
{
  static const gint rotations[] = { 0, 0, 0, 180, 180, 90, 90, 270, 270 };
  gsize size, length;
  const guint8 *data = g_bytes_get_data (file, &size);
  g_autoptr (GByteArray) profile = g_byte_array_new ();
  guint orientation = 0;

  for (gsize at = 2; at + 4 <= size && *data == 0xff && data[at] == 0xff &&
       data[at + 1] != START_OF_SCAN;
       at += 4 + length) {
    const guint8 *body = data + at + 4;

    length = mng_read_u16 (data + at + 2) - (gsize) 2;
    if (length > size - at - 4)
      break;
    if (data[at + 1] == APP1 && length >= sizeof EXIF + TIFF_HEADER &&
        memcmp (body, EXIF, sizeof EXIF) == 0)
      orientation = find_orientation (body + sizeof EXIF, length - sizeof EXIF);
    if (data[at + 1] == APP2 && length > ICC_HEAD &&
        memcmp (body, ICC, sizeof ICC) == 0 &&
        profile->len < mng_limit (MNG_LIMIT_PROFILE))
      g_byte_array_append (
          profile, body + ICC_HEAD, (guint) (length - ICC_HEAD));
  }
  return (JpegTags){ .rotation = rotations[orientation],
    .is_mirrored = orientation == 2 || orientation == 4 || orientation == 5 ||
        orientation == 7,
    .profile =
        profile->len > 0 ? g_bytes_new (profile->data, profile->len) : NULL };
}
