/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A small chunk writer, which shares no code with the plugin. */
#pragma once

#include <glib.h>

typedef struct
{
  guint width, height;
  guint depth, color_type;
  const guint16 *samples; /* row by row, a value for each channel */
  guint filter_method; /* 0 or 64 */
  gboolean interlaced;
  guint row_filter; /* 0 to 4, or 5 for each in turn */
} TestImage;

typedef enum
{
  TEST_JPEG_SEQUENTIAL,
  TEST_JPEG_PROGRESSIVE,
  TEST_JPEG_SCAN_PER_COMPONENT, /* sequential, and not interleaved */
} TestJpegScans;

typedef struct
{
  guint width, height;
  guint channels; /* 1 or 3 */
  const guint8 *samples;
  const guint16 *samples_12; /* in their place; needs libjpeg-turbo 3 */
  TestJpegScans scans;
  guint restart_rows; /* of blocks between restart markers, or 0 */
  gboolean arithmetic;
} TestJpeg;

/* A file that holds the signature of "MNG", "JNG", "PNG" or "PNF". */
GByteArray *test_file_new (const char *kind);
/* The MNG signature and MHDR. */
GByteArray *test_mng_new (guint width, guint height, guint ticks_per_second);

void test_chunk_data (
    GByteArray *file, const char *type, const void *data, gsize size);
/* An argument for each letter of @layout: b, h and w an integer of 1, 2 and 4
 * bytes, s a string, z a string and its null, and B a GBytes. */
void test_chunk (GByteArray *file, const char *type, const char *layout, ...);

GBytes *test_deflate (const void *data, gsize size);
/* The filtered and deflated rows. */
GBytes *test_image_data (const TestImage *image);
/* Nothing is subsampled, and the quality is 100. */
GBytes *test_jpeg_encode (const TestJpeg *jpeg);
/* The same, for 8 bits with no restart markers. */
GBytes *test_jpeg_data (const guint8 *samples, guint width, guint height,
    guint channels, gboolean progressive);

void test_ihdr (GByteArray *file, const TestImage *image);
void test_idat (GByteArray *file, const TestImage *image);
/* IHDR, IDAT and IEND. */
void test_png (GByteArray *file, const TestImage *image);
/* A PNG of one colour, 0xRRGGBBAA, with no alpha channel if that is opaque. */
void test_solid (GByteArray *file, guint width, guint height, guint32 rgba);
/* A FRAM that sets the mode and the default delay. */
void test_fram (GByteArray *file, guint mode, guint delay);
