/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/picture.h"

#include <stdlib.h>
#include <string.h>

#include "support/checks.h"

Picture *
picture_new_transparent (guint width, guint height)
{
  Picture *picture = g_new (Picture, 1);

  *picture =
      (Picture){ width, height, g_new0 (guint16, (gsize) 4 * width * height) };
  return picture;
}

Picture *
picture_copy (const Picture *picture)
{
  Picture *copy = picture_new_transparent (picture->width, picture->height);

  memcpy (
      copy->rgba, picture->rgba, (gsize) 8 * picture->width * picture->height);
  return copy;
}

void
picture_free (Picture *picture)
{
  g_free (picture->rgba);
  g_free (picture);
}

static const char *
parse_pixel (const char *text, guint16 *pixel)
{
  static const char letters[] = "KBGCRMYW";
  gsize n = strspn (text, "0123456789abcdef");
  guint64 value = 0;

  if (n == 0) {
    const char *letter = strchr (letters, *text);

    g_assert_true (letter || *text == '.');
    for (guint c = 0; c < 4; c++)
      pixel[c] =
          letter && (c == 3 || (letter - letters) & 4 >> c) ? G_MAXUINT16 : 0;
    return text + 1;
  }
  g_assert_true (n == 16 || (n <= 8 && n % 2 == 0));
  for (gsize i = 0; i < n; i++)
    value = value << 4 | g_ascii_xdigit_value (text[i]);
  if (n == 2 || n == 6)
    value = value << 8 | 0xff;
  if (n <= 4)
    value = (value >> 8) * 0x01010100 | (value & 0xff);
  for (guint c = 0; c < 4; c++)
    pixel[c] = (guint16) (n == 16 ? value >> (48 - 16 * c)
                                  : (value >> (24 - 8 * c) & 0xff) * 257);
  return text + n;
}

Picture *
picture_parse (const char *text)
{
  Picture *picture = picture_new_transparent (strlen (text), 1);
  gsize n = 0;

  while (*text) {
    picture->height += *text == '/';
    text = strchr ("/,", *text) ? text + 1
                                : parse_pixel (text, picture->rgba + 4 * n++);
  }
  g_assert_cmpuint (n % picture->height, ==, 0);
  picture->width = n / picture->height;
  return picture;
}

gboolean
picture_check (
    const Picture *picture, GBytes *pixels, guint tolerance, const char *what)
{
  gsize size, n = (gsize) 4 * picture->width * picture->height;
  const guint8 *data = g_bytes_get_data (pixels, &size);

  if (size != n && size != 2 * n)
    return check_failed ("%s has another size", what);
  for (gsize i = 0; i < n; i++) {
    int wanted = size == n ? (picture->rgba[i] + 128) / 257 : picture->rgba[i];
    int found = size == n ? data[i] : ((const guint16 *) data)[i];

    if (abs (found - wanted) > (int) tolerance &&
        (i % 4 == 3 || picture->rgba[i | 3] != 0))
      return check_failed ("%s: %c of pixel %u,%u is 0x%x, not 0x%x", what,
          "RGBA"[i % 4], (guint) (i / 4 % picture->width),
          (guint) (i / 4 / picture->width), found, wanted);
  }
  return TRUE;
}
