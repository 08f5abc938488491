/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Appends chunks of our own making to a byte array. */
#pragma once

#include "base/rect.h"
#include "chunk/chunk.h"

void mng_write_chunk (
    GByteArray *out, guint32 type, const guint8 *data, gsize length);

/* Writes a chunk of fields, an argument for each letter of @layout:
 * b, h and w an integer of 1, 2 and 4 bytes, r an MngRect. */
void mng_write_fields (GByteArray *out, guint32 type, const char *layout, ...);
