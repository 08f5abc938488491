/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "shelf.h"

static guint64
get_size (MngInput *input)
{
  return g_bytes_get_size (((Shelf *) input)->bytes);
}

static MngStatus
fetch (MngFetchInput *input, guint64 *offset, gsize size, gsize ahead,
    GBytes **bytes)
{
  Shelf *self = (Shelf *) input;
  guint64 end = get_size (&input->input);

  if (self->is_stopped)
    return MNG_STOPPED;
  if (*offset + size > end)
    return MNG_END;
  size = MIN (MAX (size, ahead), end - *offset);
  self->n_fetches++;
  self->n_fetched += size;
  if (!self->lacks_memory)
    *bytes = g_bytes_new_from_bytes (self->bytes, *offset, size);
  return MNG_OK;
}

Shelf *
shelf_new (GByteArray *bytes)
{
  Shelf *self = g_new0 (Shelf, 1);

  self->bytes = g_byte_array_free_to_bytes (bytes);
  mng_fetch_input_init (&self->base, &self->is_interrupted);
  self->base.fetch = fetch;
  self->base.input.get_size = get_size;
  return self;
}

void
shelf_free (Shelf *self)
{
  mng_fetch_input_clear (&self->base);
  g_bytes_unref (self->bytes);
  g_free (self);
}
