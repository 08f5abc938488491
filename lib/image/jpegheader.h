/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What stands before the first scan of a JPEG in a JNG. */
#pragma once

#include "chunk/chunk.h"

#define MNG_JPEG_PROGRESSIVE 0xc2

typedef struct
{
  guint marker; /* the SOF; those above MNG_JPEG_PROGRESSIVE are not for JNG */
  guint depth, width, height;
  guint n_components, n_in_scan;
  guint ids[3];
  guint sampling[3]; /* two factors of four bits each */
  gboolean has_huffman_tables, has_quantization_tables;
  gboolean is_rgb; /* as an Adobe marker says */
  MngChunk first; /* the chunk in which the JPEG begins */
  gsize length; /* up to the data of the first scan */
} MngJpegHeader;

/* Reads the data of the @chunks of @type, up to JSEP. FALSE if that has no
 * frame header, or no scan. */
gboolean mng_jpeg_header_read (
    MngJpegHeader *header, MngChunkIter chunks, guint32 type);

/* Whether JNG allows its sampling factors. */
gboolean mng_jpeg_header_has_plain_sampling (const MngJpegHeader *header);
/* Whether it is sequential and not interleaved, which JNG does not allow. */
gboolean mng_jpeg_header_has_separate_scans (const MngJpegHeader *header);
