/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Small pictures written as text, and their comparison with frames.
 *
 * Rows are separated by '/'. A pixel is a letter of "RGBCMYWK", '.' for a
 * transparent one, or lower-case hex digits: gg, ggaa, rrggbb, rrggbbaa, or
 * sixteen of them for 16-bit RGBA. Commas may separate pixels. */
#pragma once

#include <glib.h>

typedef struct
{
  guint width, height;
  guint16 *rgba;
} Picture;

Picture *picture_new_transparent (guint width, guint height);
Picture *picture_copy (const Picture *picture);
Picture *picture_parse (const char *text);
void picture_free (Picture *picture);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Picture, picture_free)

static inline guint16 *
picture_at (const Picture *picture, gsize x, gsize y)
{
  return picture->rgba + 4 * (y * picture->width + x);
}

/* Fails the test unless @pixels, 8-bit or 16-bit RGBA by their size, are within
 * @tolerance steps of @picture. Transparent pixels may have any colour. */
gboolean picture_check (
    const Picture *picture, GBytes *pixels, guint tolerance, const char *what);
