/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Remembers the last image that was decoded to be shown once. In a recording of
 * a still screen the next is mostly the same, byte for byte, and need not be
 * decoded. */
#pragma once

#include "render/thread/job.h"

/* Starts zeroed. */
typedef struct
{
  guint64 serial; /* of its picture */
  guint64 work; /* that decoding it has cost */

  /*< private >*/
  MngBlock *chunks; /* NULL if no image is remembered */
  gsize size, capacity;
  MngFormat format;
  MngColorInfo color_info; /* of the top level */
  MngObjectBuffer *buffer;
} MngLastImage;

/* Remembers the image of @op, unless @pool has no room for its chunks. */
void mng_last_image_set (MngLastImage *last, const MngOp *op, guint64 serial,
    guint64 work, MngPool *pool);
/* Frees all memory, but leaves the public fields. FALSE if there was none. */
gboolean mng_last_image_forget (MngLastImage *last);
/* Whether decoding the image of @op would give the same picture. */
gboolean mng_last_image_equals (const MngLastImage *last, const MngOp *op);

/* Takes @buffer, which may be NULL, and keeps it if it is that of the image. */
void mng_last_image_keep_buffer (MngLastImage *last, MngObjectBuffer *buffer);
/* NULL if none was kept. It has no pixels if the canvas has taken them. */
MngObjectBuffer *mng_last_image_take_buffer (MngLastImage *last);
