/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/footage/jpegtags.h"

#include <gst/gst.h>
#include <string.h>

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
#define MAX_PIECES 255

/* The bodies of the segments that hold a profile, by their numbers. */
typedef struct
{
  struct
  {
    const guint8 *body;
    gsize length;
  } all[MAX_PIECES];
  guint count;
  gsize size; /* of the profile */
} Pieces;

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

static void
add_piece (Pieces *pieces, const guint8 *body, gsize length)
{
  guint at = pieces->count++;

  for (; at > 0 && pieces->all[at - 1].body[sizeof ICC] > body[sizeof ICC];
       at--)
    pieces->all[at] = pieces->all[at - 1];
  pieces->all[at].body = body;
  pieces->all[at].length = length;
  pieces->size += length - ICC_HEAD;
}

/* NULL if there are none, or if memory runs out. */
static GBytes *
join_pieces (const Pieces *pieces)
{
  guint8 *profile = g_try_malloc (pieces->size);
  gsize size = 0;

  if (!profile)
    return NULL;
  for (guint i = 0; i < pieces->count; i++) {
    gsize length = pieces->all[i].length - ICC_HEAD;

    memcpy (profile + size, pieces->all[i].body + ICC_HEAD, length);
    size += length;
  }
  return g_bytes_new_take (profile, size);
}

gboolean
jpeg_tags_read (GBytes *file, JpegTags *tags)
{
  static const gint rotations[] = { 0, 0, 0, 180, 180, 90, 90, 270, 270 };
  gsize size, at = 2;
  const guint8 *data = g_bytes_get_data (file, &size);
  Pieces pieces = { 0 };
  guint orientation = 0;

  while (at + 4 <= size && *data == 0xff && data[at + 1] != START_OF_SCAN) {
    const guint8 *body = data + at + 4;
    gsize length = mng_read_u16 (data + at + 2) - (gsize) 2;

    /* The decoder steps over fill bytes and stray ones too. */
    if (data[at] != 0xff || data[at + 1] == 0xff) {
      at++;
      continue;
    }
    if (length > size - at - 4)
      break;
    if (data[at + 1] == APP1 && length >= sizeof EXIF + TIFF_HEADER &&
        memcmp (body, EXIF, sizeof EXIF) == 0 && orientation == 0)
      orientation = find_orientation (body + sizeof EXIF, length - sizeof EXIF);
    if (data[at + 1] == APP2 && length > ICC_HEAD &&
        memcmp (body, ICC, sizeof ICC) == 0 && pieces.count < MAX_PIECES)
      add_piece (&pieces, body, length);
    at += 4 + length;
  }
  *tags = (JpegTags){ .rotation = rotations[orientation],
    .is_mirrored = orientation == 2 || orientation == 4 || orientation == 5 ||
        orientation == 7,
    .profile = join_pieces (&pieces) };
  return tags->profile || pieces.count == 0;
}
