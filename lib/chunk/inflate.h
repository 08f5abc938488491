/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* zlib streams, with their Adler-32 checked. */
#pragma once

#include "base/budget.h"

/* Reusable state, for one thread at a time. Starts zeroed. */
typedef struct
{
  struct libdeflate_decompressor *fast;
  struct z_stream_s *stream;
} MngInflater;

void mng_inflater_clear (MngInflater *inflater);

/* Inflates into @out, and sets @size to the stream's whole size. That may pass
 * @capacity a little: some writers pad their images, and the excess is dropped.
 */
gboolean mng_inflate (MngInflater *inflater, const guint8 *in, gsize in_size,
    guint8 *out, gsize capacity, gsize *size, MngBudget *budget);

/* Inflates a stream of unknown size. @spent bytes of @limit are already used.
 */
GBytes *mng_inflate_bytes (const guint8 *in, gsize in_size, MngLimit limit,
    guint64 spent, MngProblem *problem);
