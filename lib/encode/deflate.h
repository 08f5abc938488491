/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes zlib streams, with libdeflate if the build has it. */
#pragma once

#include <glib.h>

/* The levels are libdeflate's; zlib stops at 9. */
#define MNG_MAX_DEFLATE_LEVEL 12

/* Leaves room for the chunks around it in a packet or an APNG chunk. */
#define MNG_MAX_STREAM (G_MAXINT32 - 4096)

/* Keeps the compressors of one thread. Starts zeroed. */
typedef struct
{
  gpointer compressors[MNG_MAX_DEFLATE_LEVEL + 1];
} MngDeflater;

void mng_deflater_clear (MngDeflater *deflater);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (MngDeflater, mng_deflater_clear)

/* NULL if memory runs out, or if no chunk could hold the stream. */
GBytes *mng_deflate (
    MngDeflater *deflater, const guint8 *data, gsize size, gint level);
