/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An input in memory. It is either there at once, or grows piece by piece. A
 * read of what has not come yet gives MNG_STOPPED, and can be tried again. */
#pragma once

#include "play/input.h"

typedef struct
{
  MngInput input;

  /*< private >*/
  const guint8 *data;
  gsize size;
  guint8 *copy; /* the same as `data` if the pieces are ours, else NULL */
  gsize capacity;
} MngMemoryInput;

/* It borrows @data. */
void mng_memory_input_init (
    MngMemoryInput *input, const guint8 *data, gsize size);
void mng_memory_input_init_feed (MngMemoryInput *input);
/* @input may be zeroed. */
void mng_memory_input_clear (MngMemoryInput *input);

gboolean mng_memory_input_append (
    MngMemoryInput *input, const guint8 *data, gsize size, MngProblem *problem);
/* From then on it is like an input that was there at once. */
void mng_memory_input_end_feed (MngMemoryInput *input);
