/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/compare.h"
#include "knobs.h"
#include "targets.h"

/* Enough for about twenty frames. */
#define MAX_BYTES 200

void
fuzz_encode (const guint8 *data, gsize size)
{
  const gsize start = MIN (size, FUZZ_KNOBS_OFFSET);
  g_autoptr (TestClip) clip =
      test_clip_from_bytes (data + start, MIN (size - start, MAX_BYTES));
  GArray *packets;

  g_rand_free (fuzz_begin (data, size));
  if ((packets = test_round_trip (clip)))
    g_array_unref (packets);
}
