/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Codes PNG images, or takes their data from chunks that exist. For any thread.
 * NULL means that memory ran out, unless a function says more. */
#pragma once

#include "encode/palette.h"
#include "encode/pixels.h"
#include "image/format.h"

typedef struct
{
  guint8 color_type, depth; /* RGB or RGBA of 8 or 16 bits, or indexed of 8 */
  const MngPalette *palette; /* if it is indexed; it has all the colours */
} MngPngLayout;

/* The zlib stream for @pixels, which have the layout's depth. */
GBytes *mng_png_compress (const MngPixels *pixels, const MngPngLayout *layout);
/* The zlib stream in @chunks. NULL unless they hold one intact image of this
 * size and layout. */
GBytes *mng_png_copy (const guint8 *chunks, gsize length, MngSize size,
    const MngPngLayout *layout);

/* Some writers understate the window in the two bytes that start a zlib stream.
 * Our decoder does not mind, but libpng does. This sets it to the largest,
 * unless it holds all the samples of @format already. */
void mng_png_mend_window (guint8 header[2], const MngFormat *format);

/* Appends IHDR, and the palette if there is one. */
void mng_png_write_header (
    GByteArray *out, MngSize size, const MngPngLayout *layout);
/* Appends a pHYs for pixels whose sides are as @width to @height. */
void mng_png_write_aspect (GByteArray *out, guint32 width, guint32 height);
/* Appends a tEXt or an iTXt. Both strings are UTF-8 with no control codes but
 * line feeds. @keyword is changed as far as PNG demands. */
void mng_png_write_text (
    GByteArray *out, const char *keyword, const char *text);

/* A file of the signature, the chunks in @head, and the image data @stream. */
GBytes *mng_png_make_file (const GByteArray *head, GBytes *stream);
