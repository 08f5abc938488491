/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Little-endian numbers at any address. GStreamer's macros for 16 and 32 bits
 * make a misaligned load. */
#pragma once

#include "chunk/chunk.h"

static inline guint16
read_u16_le (const guint8 *at)
{
  return GUINT16_SWAP_LE_BE (mng_read_u16 (at));
}

static inline guint32
read_u32_le (const guint8 *at)
{
  return GUINT32_SWAP_LE_BE (mng_read_u32 (at));
}
