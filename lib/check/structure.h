/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steps through the chunks of a file, and gets past damage to their structure.
 */
#pragma once

#include "check/findings.h"
#include "chunk/source.h"

typedef struct
{
  MngSource *source;
  MngFindings *findings;
  guint64 offset; /* of the next chunk */
  guint64 wasted; /* bytes that were read in vain; starts as 0 */
} MngStructure;

typedef enum
{
  MNG_STEP_INTACT,
  MNG_STEP_BAD_CRC, /* the chunk lies where it should */
  MNG_STEP_GAP, /* there is no chunk, and some bytes were stepped over */
  MNG_STEP_END, /* nothing more can be read */
} MngStep;

/* Reports any damage. @chunk is loaded until the source is read again. */
MngStep mng_structure_next (MngStructure *structure, MngChunk *chunk);
