/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the chunks of an embedded image say without decompressing any: size,
 * format and whether it may be transparent. The demuxer needs no more, and the
 * decoder starts from it. */
#pragma once

#include "base/rect.h"
#include "chunk/fields.h"
#include "image/format.h"

typedef enum
{
  MNG_DELTA_WHOLE,
  MNG_DELTA_ADD_PIXELS,
  MNG_DELTA_ADD_ALPHA,
  MNG_DELTA_ADD_COLOR,
  MNG_DELTA_SET_PIXELS,
  MNG_DELTA_SET_ALPHA,
  MNG_DELTA_SET_COLOR,
  MNG_DELTA_NO_PIXELS,
} MngDeltaType;

typedef struct
{
  guint16 id;
  MngDeltaType type;
  guint32 x, y, width, height;
  gboolean has_header; /* an IHDR or a JHDR */
  gboolean promotes, zero_fill;
  guint8 new_color_type, new_depth;
} MngDelta;

typedef struct
{
  guint32 type; /* IHDR, JHDR, BASI or DHDR */
  /* From the header through IEND. Only the offset is of use unless all the
   * chunks were in one piece of memory. */
  MngChunkIter chunks;
  MngFormat format; /* of the pixel data */
  MngDelta delta;
  MngAspect aspect; /* of its pHYs; or 0/0 */
  guint16 fill[4]; /* the RGBA samples of a BASI */
  gboolean viewable;
  gboolean only_12_bit; /* as JHDR says */
  gboolean lacks_palette; /* indexed with no PLTE, so it is tried as RGB */
  gboolean has_palette, has_empty_palette, has_transparency;
  gboolean has_idat, has_jdat, has_jdaa; /* not counting empty chunks */
  gboolean has_jsep, has_jdat_after_jsep;
  MngProblem damage; /* if there is any, the image is left out */
} MngImage;

static inline gboolean
mng_chunk_begins_image (guint32 type)
{
  return type == MNG_IHDR || type == MNG_JHDR || type == MNG_BASI ||
      type == MNG_DHDR;
}

static inline gboolean
mng_image_is_damaged (const MngImage *image)
{
  return image->damage.kind != MNG_PROBLEM_NONE;
}

/* Whether it is a JNG that this build cannot decode. A transparent rectangle
 * takes its place, as JNG allows, so its format gets an alpha channel. */
gboolean mng_image_is_unsupported (const MngImage *image);

void mng_image_begin (MngImage *image, const MngChunk *header);
/* Whether a chunk of @type can be part of the image. If not, its IEND is
 * missing. */
gboolean mng_image_takes (const MngImage *image, guint32 type);
/* Call this for each chunk after the header, IEND included. */
void mng_image_add (MngImage *image, const MngChunk *chunk);
/* Corrects the format by the chunks that were found. Not for a delta. */
void mng_image_finish (MngImage *image, gboolean has_global_palette);
/* Marks the image as damaged, unless it is already. Returns FALSE. */
gboolean mng_image_reject (MngImage *image, const char *reason);
