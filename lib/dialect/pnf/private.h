/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shared by the files of pnf/ only. */
#pragma once

#include "dialect/pnf/place.h"
#include "dialect/pnf/pnf.h"
#include "dialect/pnf/prescan.h"

typedef struct
{
  guint32 width, height;
  guint32 duration;
  guint32 gamma;
} MngPnfHeader;

typedef enum
{
  PNF_IMAGE_PASSED,
  PNF_IMAGE_REJECTED, /* replaced by a delta that the decoder reports */
  PNF_IMAGE_SKIPPED, /* its remaining chunks are dropped */
} MngPnfImageAction;

typedef struct
{
  guint32 end_type; /* 0 outside images */
  MngPnfImageAction action;
  gboolean needs_gamma;
} MngPnfImage;

/* The state that a SEEK resets, apart from the subimages. */
typedef struct
{
  guint32 duration;
  MngPnfFramePlan frame;
  gboolean in_composite;
  MngPnfComposite composite;
  MngPnfSode sode;
  MngPnfImage image;
} MngPnfSegment;

struct _MngPnf
{
  gboolean has_header;
  MngPnfHeader header;
  MngPnfSegment segment;
  MngPnfSubimages subimages;
  guint64 steps; /* of all prescans */
  MngPnfScratch scratch;
  GByteArray *correction; /* a delta to emit after the current image */
};

static inline MngPnfCursor
mng_pnf_cursor_at (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation)
{
  return (MngPnfCursor){ translation, chunk->offset, &pnf->steps };
}

static inline MngStatus
mng_pnf_status (gboolean ok)
{
  return ok ? MNG_OK : MNG_END;
}

/* header.c */
MngStatus mng_pnf_take_header (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation);

/* image.c. The first takes an image's first chunk, and the second each later
 * one. */
MngStatus mng_pnf_begin_image (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation);
MngStatus mng_pnf_continue_image (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation);
