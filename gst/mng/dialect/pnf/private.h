/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shared by the files of pnf/ only. */
#pragma once

#include "dialect/pnf/place.h"
#include "dialect/pnf/pnf.h"
#include "dialect/pnf/survey.h"

typedef struct
{
  guint32 width, height;
  guint32 duration;
  guint32 gamma;
} MngPnfHeader;

typedef enum
{
  PNF_IMAGE_PASSED,
  PNF_IMAGE_REJECTED, /* the scene is told just enough to report it */
  PNF_IMAGE_SKIPPED, /* the scene hears no more of it */
} MngPnfImageFate;

typedef struct
{
  guint32 closer; /* 0 outside images */
  MngPnfImageFate fate;
  gboolean owes_gamma;
} MngPnfImage;

/* What a SEEK forgets, but for the subimages. */
typedef struct
{
  guint32 duration;
  MngPnfFramePlan frame;
  gboolean in_composite;
  MngPnfStage stage;
  MngPnfSode sode;
  MngPnfImage image;
} MngPnfSegment;

struct _MngPnf
{
  gboolean has_header;
  MngPnfHeader header;
  MngPnfSegment now;
  MngPnfSubimages subimages;
  guint64 steps; /* of the surveys */
  MngPnfScratch scratch;
  GByteArray *correction; /* follows the open image */
};

static inline MngPnfCursor
mng_pnf_scan (MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation)
{
  return (MngPnfCursor){ translation, chunk->offset, &pnf->steps };
}

static inline MngStatus
mng_pnf_status (gboolean ok)
{
  return ok ? MNG_OK : MNG_END;
}

/* pnf.c: reports a critical chunk that has no place where it stands. */
MngStatus mng_pnf_refuse (const MngChunk *chunk, MngTranslation *translation);

/* header.c */
MngStatus mng_pnf_take_header (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation);

/* image.c: these two leave the image open, and then closed in its object. */
MngStatus mng_pnf_begin_image (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation);
MngStatus mng_pnf_continue_image (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation);
