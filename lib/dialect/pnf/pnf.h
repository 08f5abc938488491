/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PNF, the 1996 ancestor of MNG. Each frame becomes one subframe of mode 4, and
 * each image a hidden concrete object that is shown once it is complete. */
#pragma once

#include "dialect/dialect.h"

typedef struct _MngPnf MngPnf;

MngPnf *mng_pnf_new (void);
/* The copy has no pixels, so it can scan on from anywhere but play only from a
 * sync point, where no image is kept. */
MngPnf *mng_pnf_copy (const MngPnf *pnf);
void mng_pnf_free (MngPnf *pnf);
gsize mng_pnf_size (const MngPnf *pnf);

/* As mng_dialect_translate(). */
MngStatus mng_pnf_translate (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation);
