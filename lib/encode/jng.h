/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Codes JNG images. For any thread. */
#pragma once

#include "encode/deflate.h"
#include "encode/rows.h"
#include "encode/settings.h"

typedef struct
{
  guint quality;
  guint alpha_quality; /* of JPEG, or MNG_LOSSLESS */
  guint effort;
  MngAspect aspect;
} MngJngSettings;

/* Gives @head and the chunks from JHDR to IEND, and may append to @head. Grey
 * pixels get no colour, and opaque ones no alpha. */
GBytes *mng_jng_encode (GByteArray *head, const MngRows *rows,
    const MngJngSettings *settings, MngDeflater *deflater, MngProblem *problem);
/* The same with a signature. */
GBytes *mng_jng_make_file (const MngPixels *picture,
    const MngJngSettings *settings, MngProblem *problem);
