/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Delta-PNG cannot say two things that a PND can: fADE, which saturates, and
 * addition by bytes at depths other than 8. For images that may meet either we
 * keep the pixels too, and follow such a delta with one that sets the result.
 */
#pragma once

#include "chunk/inflate.h"
#include "dialect/pnf/chunks.h"
#include "image/image.h"

/* Starts zeroed. The blocks are shared until they change. */
typedef struct
{
  MngBlock *rows; /* as in PNG, with filter 0 and not interlaced */
  MngBlock *palette; /* its alphas */
  gboolean too_large; /* to be kept */
} MngPnfPixels;

/* Starts zeroed. */
typedef struct
{
  MngPool *pool;
  MngInflater inflater;
  const gint *interrupted; /* that of the source */
  guint64 work, written; /* for the frame */
} MngPnfScratch;

typedef struct
{
  guint16 id; /* of the object */
  MngPnfDeltaType type;
  MngFormat format; /* of the result */
  MngFormat data; /* of the IDAT chunks */
  gboolean fades, drops_transparency;
  gboolean is_needed; /* by a later delta */
  MngChunkIter chunks; /* the image; empty if it is too large to load */
} MngPnfChange;

void mng_pnf_pixels_clear (MngPnfPixels *pixels);
MngPnfPixels mng_pnf_pixels_share (const MngPnfPixels *pixels);
void mng_pnf_scratch_clear (MngPnfScratch *scratch);

/* Whether mng_pnf_pixels_change() will read the chunks. */
gboolean mng_pnf_change_reads_chunks (const MngPnfChange *change);
/* Writes the correcting delta to @out, if one is called for. Damaged data is no
 * failure: the decoder reports it. */
gboolean mng_pnf_pixels_change (MngPnfPixels *pixels,
    const MngPnfChange *change, MngPnfScratch *scratch, GByteArray *out,
    MngProblem *problem);

void mng_pnf_write_ihdr (const MngFormat *format, GByteArray *out);
void mng_pnf_write_dhdr (const MngDelta *delta, GByteArray *out);
