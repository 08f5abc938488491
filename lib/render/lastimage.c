/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/lastimage.h"

#include <string.h>

gboolean
mng_last_image_forget (MngLastImage *last)
{
  gboolean any = last->chunks != NULL;

  g_clear_pointer (&last->chunks, mng_block_unref);
  g_clear_pointer (&last->buffer, mng_object_buffer_free);
  mng_color_info_clear (&last->color_info);
  return any;
}

void
mng_last_image_set (MngLastImage *last, const MngOp *op, guint64 serial,
    guint64 work, MngPool *pool)
{
  const MngChunkIter *chunks = &op->image->chunks;
  MngBlock *block =
      chunks->left <= last->capacity ? g_steal_pointer (&last->chunks) : NULL;
  MngProblem ignored;

  mng_last_image_forget (last);
  if (!block) {
    /* The next images will be of about this size. */
    last->capacity = chunks->left + chunks->left / 4;
    if (!(block = mng_block_new (pool, last->capacity, &ignored)))
      return;
  }
  memcpy (block->data, chunks->at, chunks->left);
  last->chunks = block;
  last->size = chunks->left;
  last->format = op->image->format;
  mng_color_info_copy (&last->color_info, op->color_info);
  last->serial = serial;
  last->work = work;
}

gboolean
mng_last_image_equals (const MngLastImage *last, const MngOp *op)
{
  const MngImage *image = op->image;

  return last->chunks && last->size == image->chunks.left &&
      memcmp (last->chunks->data, image->chunks.at, last->size) == 0 &&
      memcmp (&last->format, &image->format, sizeof last->format) == 0 &&
      last->color_info.n_colors == op->color_info->n_colors &&
      mng_color_info_equal (&last->color_info, op->color_info);
}

void
mng_last_image_keep_buffer (MngLastImage *last, MngObjectBuffer *buffer)
{
  if (buffer && last->chunks && buffer->picture.serial == last->serial) {
    mng_object_buffer_free (last->buffer);
    last->buffer = buffer;
  } else {
    mng_object_buffer_free (buffer);
  }
}

MngObjectBuffer *
mng_last_image_take_buffer (MngLastImage *last)
{
  return g_steal_pointer (&last->buffer);
}
