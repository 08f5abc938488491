/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Recognises GIMP's files. It writes no DEFI for a layer at (0,0), and expects
 * object 0 to have been reset as in 0.91. */
#pragma once

#include "dialect/dialect.h"

typedef enum
{
  MNG_GIMP_NO,
  MNG_GIMP_POSSIBLE, /* by the header */
  MNG_GIMP_CERTAIN, /* by the title too */
} MngGimp;

/* @mhdr has 28 bytes. */
void mng_gimp_init (MngGimp *gimp, const MngChunk *mhdr);
/* Takes a tEXt that stands before the first image. */
MngStatus mng_gimp_take_text (
    MngGimp *gimp, const MngChunk *chunk, MngTranslation *translation);
