/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Codes PNG images, or takes their data from chunks that exist. For any thread.
 * NULL means that memory ran out, unless a function says more. */
#pragma once

#include "encode/census.h"
#include "encode/settings.h"
#include "image/raster.h"

/* The contents of an IDAT, a JDAT or a JDAA. */
typedef struct
{
  guint32 type;
  GBytes *bytes;
} MngImageData;

/* The zlib stream for @pixels, which have the layout's depth. */
GBytes *mng_png_compress (
    const MngPixels *pixels, const MngPngLayout *layout, guint effort);
/* The same for decoded samples of @format, which keep their values. */
GBytes *mng_png_compress_raster (
    const MngRaster *raster, const MngFormat *format);
/* The zlib stream in @chunks. NULL unless they hold one intact image of this
 * size and layout. */
GBytes *mng_png_copy (const guint8 *chunks, gsize length, MngSize size,
    const MngPngLayout *layout);

/* Some writers understate the window in the two bytes that start a zlib stream.
 * Our decoder does not mind, but libpng does. This sets it to the largest,
 * unless it holds all the samples of @format already. */
void mng_png_mend_window (guint8 header[2], const MngFormat *format);

void mng_png_write_ihdr (
    GByteArray *out, MngSize size, const MngPngLayout *layout);
/* Appends PLTE, and tRNS unless all the colours are opaque. */
void mng_png_write_palette (GByteArray *out, const MngPalette *palette);
/* Appends IHDR, and the palette or the key if there is one. */
void mng_png_write_header (
    GByteArray *out, MngSize size, const MngPngLayout *layout);
/* Appends a pHYs for pixels whose sides are as @width to @height. */
void mng_png_write_aspect (GByteArray *out, guint32 width, guint32 height);
/* Appends a tEXt or an iTXt. Both strings are UTF-8 with no control codes but
 * line feeds. @keyword is changed as far as PNG demands. */
void mng_png_write_text (
    GByteArray *out, const char *keyword, const char *text);

/* @head, the chunks for @data, and IEND. NULL if any of @data is. */
GBytes *mng_png_join (
    const GByteArray *head, const MngImageData *data, guint n_data);
/* A file of the signature, the chunks in @head, and the image data @stream. */
GBytes *mng_png_make_file (const GByteArray *head, GBytes *stream);
