/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns an image that is embedded in an MNG into a PNG or JNG file: adds what
 * it inherits (MNG-LC 4.2.2 and 4.6), and removes what only MNG allows. */
#pragma once

#include "image/decode.h"

#define N_INHERITED 9

/* Where an ancillary chunk stands in its image. */
typedef enum
{
  BEFORE_PALETTE,
  BEFORE_DATA,
  AFTER_DATA
} ChunkPlace;

/* The data of the top-level chunks that are in force. Starts zeroed. */
typedef struct
{
  GBytes *chunks[N_INHERITED];
} Inheritance;

gboolean inheritance_covers (guint32 type);
/* For an intact chunk of a type that is covered. FALSE if it is malformed. */
gboolean inheritance_take (Inheritance *inheritance, const MngChunk *chunk);
gboolean inheritance_has_palette (const Inheritance *inheritance);
void inheritance_assign (Inheritance *inheritance, const Inheritance *from);
void inheritance_clear (Inheritance *inheritance);

typedef struct
{
  const MngImage
      *image; /* finished, not a delta, and with a palette if any is needed */
  const MngSamples *samples; /* decoded from it */
  const Inheritance *inheritance;
  MngInflater *inflater;
  MngBudget *budget;
} Standalone;

/* Reports a failure, and each chunk that is dropped, under @name. */
gboolean standalone_write (
    const Standalone *standalone, gint fd, const gchar *name);
