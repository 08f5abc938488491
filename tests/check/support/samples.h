/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PNG images of random samples, and the pictures that they stand for. */
#pragma once

#include "support/picture.h"
#include "support/writer.h"

#define SAMPLES_MAX_SIDE 33

typedef struct
{
  guint color_type, depth;
} SampleFormat;

/* Every one that PNG has. */
extern const SampleFormat sample_formats[15];

typedef struct
{
  SampleFormat format;
  guint width, height;
  guint16 values[4 * SAMPLES_MAX_SIDE * SAMPLES_MAX_SIDE];
  guint8 colors[256][3], alphas[256];
  gboolean has_trns;
  guint16 key[3];
} Samples;

guint samples_channels (guint color_type);
/* With @trns, the first pixel is the key, or the palette is translucent. */
Samples *samples_new (
    GRand *rand, SampleFormat format, guint width, guint height, gboolean trns);
guint16 *samples_at (Samples *samples, gsize x, gsize y);
TestImage samples_image (const Samples *samples);
/* IHDR, and PLTE and tRNS if it has them. */
void samples_write_head (
    GByteArray *file, const Samples *samples, const TestImage *image);
/* A whole PNG. */
void samples_write (GByteArray *file, const Samples *samples);
Picture *samples_picture (Samples *samples);

/* Ends and plays @file, and checks that its last frame shows @samples in 16 and
 * in 8 bits. */
gboolean samples_check (Samples *samples, GByteArray *file, const char *format,
    ...) G_GNUC_PRINTF (3, 4);
