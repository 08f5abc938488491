/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/samples.h"

#include <string.h>

#include "support/play.h"

const SampleFormat sample_formats[] = { { 0, 1 }, { 0, 2 }, { 0, 4 }, { 0, 8 },
  { 0, 16 }, { 2, 8 }, { 2, 16 }, { 3, 1 }, { 3, 2 }, { 3, 4 }, { 3, 8 },
  { 4, 8 }, { 4, 16 }, { 6, 8 }, { 6, 16 } };

guint
samples_channels (guint color_type)
{
  return color_type == 3 ? 1 : 1 + (color_type & 2) + color_type / 4;
}

Samples *
samples_new (
    GRand *rand, SampleFormat format, guint width, guint height, gboolean trns)
{
  Samples *samples = g_new0 (Samples, 1);

  samples->format = format;
  samples->width = width;
  samples->height = height;
  samples->has_trns = trns && format.color_type < 4;
  for (guint i = 0; i < 4 * width * height; i++)
    samples->values[i] = g_rand_int (rand) >> (32 - format.depth);
  for (guint i = 0; i < 256; i++) {
    for (guint c = 0; c < 3; c++)
      samples->colors[i][c] = g_rand_int (rand) >> 24;
    samples->alphas[i] =
        trns && i < 1u << format.depth >> 1 ? g_rand_int (rand) % 255 : 255;
  }
  for (guint c = 0; c < 3; c++)
    samples->key[c] = samples->values[format.color_type == 2 ? c : 0];
  return samples;
}

guint16 *
samples_at (Samples *samples, gsize x, gsize y)
{
  return samples->values +
      (y * samples->width + x) * samples_channels (samples->format.color_type);
}

TestImage
samples_image (const Samples *samples)
{
  return (TestImage){ .width = samples->width,
    .height = samples->height,
    .depth = samples->format.depth,
    .color_type = samples->format.color_type,
    .samples = samples->values,
    .row_filter = 5 };
}

void
samples_write_head (
    GByteArray *file, const Samples *samples, const TestImage *image)
{
  gsize n_colors = (gsize) 1 << image->depth;

  test_ihdr (file, image);
  if (image->color_type == 3)
    test_chunk_data (file, "PLTE", samples->colors, 3 * n_colors);
  if (samples->has_trns && image->color_type == 3)
    test_chunk_data (file, "tRNS", samples->alphas, n_colors / 2);
  else if (samples->has_trns)
    test_chunk (file, "tRNS", image->color_type ? "hhh" : "h", samples->key[0],
        samples->key[1], samples->key[2]);
}

void
samples_write (GByteArray *file, const Samples *samples)
{
  TestImage image = samples_image (samples);

  samples_write_head (file, samples, &image);
  test_idat (file, &image);
  test_chunk (file, "IEND", "");
}

Picture *
samples_picture (Samples *samples)
{
  Picture *picture = picture_new_transparent (samples->width, samples->height);
  guint type = samples->format.color_type,
        scale = 65535 / ((1u << samples->format.depth) - 1);

  for (guint i = 0; i < samples->width * samples->height; i++) {
    const guint16 *in = samples_at (samples, i, 0);
    guint16 *out = picture_at (picture, i, 0);
    gboolean keyed = samples->has_trns;

    for (guint c = 0; c < 3; c++) {
      guint value = in[type == 2 || type == 6 ? c : 0];

      out[c] = type == 3 ? samples->colors[value][c] * 257u : value * scale;
      keyed &= value == samples->key[c];
    }
    if (type == 3)
      out[3] = samples->alphas[*in] * 257;
    else if (type >= 4)
      out[3] = in[samples_channels (type) - 1] * scale;
    else
      out[3] = keyed ? 0 : 65535;
  }
  return picture;
}

gboolean
samples_check (Samples *samples, GByteArray *file, const char *format, ...)
{
  g_autoptr (Picture) picture = samples_picture (samples);
  TestOptions options = test_default_options ();
  g_autofree char *what = NULL;
  gboolean ok = TRUE;
  va_list args;

  va_start (args, format);
  what = g_strdup_vprintf (format, args);
  va_end (args);
  test_chunk (file, "MEND", "");
  for (guint deep = 0; ok && deep < 2; deep++) {
    g_autoptr (TestPlay) play = NULL;

    options.render.layout = deep ? MNG_LAYOUT_RGBA64 : MNG_LAYOUT_RGBA;
    play = test_play_clean (file, &options);
    /* PNG allows 16 bits to be rounded or cut to 8. */
    ok = picture_check (picture,
        test_frame (play, play->frames->len - 1)->pixels,
        !deep && samples->format.depth == 16, what);
  }
  return ok;
}
