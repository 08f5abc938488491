/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A byte array aborts if it cannot grow. So the memory for bytes whose number
 * the input chooses is taken beforehand, by a call that can fail. */
#pragma once

#include "base/problem.h"

/* It starts zeroed. */
typedef struct
{
  GByteArray *bytes;
  gsize capacity; /* up to which that does not have to grow */
} MngRoom;

/* Lets @size more bytes be appended, and a few small chunks beside them. This
 * may replace the array. After a failure the bytes are as they were. */
gboolean mng_room_reserve (MngRoom *self, gsize size, MngProblem *problem);
void mng_room_clear (MngRoom *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (MngRoom, mng_room_clear)

static inline gsize
mng_room_get_length (const MngRoom *self)
{
  return self->bytes ? self->bytes->len : 0;
}
