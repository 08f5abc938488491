/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/quantize.h"

#include <libimagequant.h>
#include <string.h>

/* Full dithering flickers from frame to frame, and compresses badly. */
#define DITHERING 0.5f
#define FASTEST 10

static guint
measure_distance (guint32 a, guint32 b)
{
  guint sum = 0;

  for (; a != 0 || b != 0; a >>= 8, b >>= 8) {
    gint difference = (gint) (a & 0xff) - (gint) (b & 0xff);

    sum += (guint) (difference * difference);
  }
  return sum;
}

void
quantize_make_transparent_entry (Indexed *indexed, gsize count)
{
  guint least = G_MAXUINT, kept = 0;

  if (indexed->transparent >= 0)
    return;
  for (guint a = 0; a < indexed->n_colors; a++) {
    for (guint b = 0; b < a; b++) {
      guint distance =
          measure_distance (indexed->colors[a], indexed->colors[b]);

      if (distance < least) {
        least = distance;
        kept = b;
        indexed->transparent = (gint) a;
      }
    }
  }
  indexed->colors[indexed->transparent] = 0;
  for (gsize i = 0; i < count; i++) {
    if (indexed->indices[i] == indexed->transparent)
      indexed->indices[i] = (guint8) kept;
  }
}

static gboolean
keep_exact (Indexed *result, const guint32 *pixels, gsize count)
{
  MngPalette palette = { 0 };

  if (!mng_palette_add_all (&palette, pixels, count))
    return FALSE;
  result->transparent = mng_palette_add (&palette, 0);
  result->n_colors = palette.n_colors;
  memcpy (result->colors, palette.colors, sizeof result->colors);
  mng_palette_map (&palette, pixels, result->indices, count);
  return TRUE;
}

/* The transparent entry is our own, since libimagequant may mix its one with a
 * colour. */
static void
take_palette (Indexed *result, const liq_palette *palette,
    const guint32 *pixels, gsize count)
{
  memcpy (result->colors, palette->entries, palette->count * sizeof (guint32));
  result->transparent = (gint) palette->count;
  result->colors[palette->count] = 0;
  result->n_colors = palette->count + 1;
  for (gsize i = 0; i < count; i++) {
    if (pixels[i] == 0)
      result->indices[i] = (guint8) result->transparent;
  }
}

gboolean
quantize (Indexed *result, const guint32 *pixels, guint width, guint height,
    gint quality, guint effort)
{
  gsize count = (gsize) width * height;
  liq_result *choice = NULL;
  liq_image *image;
  liq_attr *settings;
  gboolean ok;

  if (!(result->indices = g_try_malloc (count)))
    return FALSE;
  if (keep_exact (result, pixels, count))
    return TRUE;
  if (!(settings = liq_attr_create ()))
    return FALSE;
  image =
      liq_image_create_rgba (settings, pixels, (gint) width, (gint) height, 0);
  ok = image && liq_set_max_colors (settings, MNG_PALETTE_SIZE - 1) == LIQ_OK &&
      liq_set_speed (settings, FASTEST - (gint) effort) == LIQ_OK &&
      liq_set_quality (settings, 0, quality) == LIQ_OK &&
      liq_image_quantize (image, settings, &choice) == LIQ_OK &&
      liq_set_dithering_level (choice, DITHERING) == LIQ_OK &&
      liq_write_remapped_image (choice, image, result->indices, count) ==
          LIQ_OK;
  if (ok)
    take_palette (result, liq_get_palette (choice), pixels, count);
  g_clear_pointer (&choice, liq_result_destroy);
  g_clear_pointer (&image, liq_image_destroy);
  liq_attr_destroy (settings);
  return ok;
}
