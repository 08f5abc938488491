/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The owner of a fetch input. It hands out parts of bytes that it has, as a
 * source in pull mode does, and counts that. */
#pragma once

#include "play/fetchinput.h"

typedef struct
{
  MngFetchInput base;
  GBytes *bytes;
  gint is_interrupted;
  gboolean is_stopped, lacks_memory;
  guint n_fetches;
  guint64 n_fetched; /* bytes */
} Shelf;

/* Takes @bytes. */
Shelf *shelf_new (GByteArray *bytes);
void shelf_free (Shelf *shelf);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Shelf, shelf_free)
