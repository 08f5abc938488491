/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Holds a file to the simplicity profile in its MHDR (MNG-LC 4.1.1). */
#pragma once

#include "check/findings.h"

/* Its bits. */
typedef enum
{
  MNG_PROFILE_BIT_VALID,
  MNG_PROFILE_BIT_SIMPLE,
  MNG_PROFILE_BIT_COMPLEX,
  MNG_PROFILE_BIT_TRANSPARENCY,
  MNG_PROFILE_BIT_JNG,
  MNG_PROFILE_BIT_DELTA,
  MNG_PROFILE_BIT_EXTENDED,
  MNG_PROFILE_BIT_BACKGROUND,
  MNG_PROFILE_BIT_SEMITRANSPARENCY,
  MNG_PROFILE_BIT_STORED,
  MNG_N_PROFILE_BITS
} MngProfileBit;

/* Starts zeroed, which promises nothing. */
typedef struct
{
  guint32 bits;
  gboolean has_back;
  /* The first chunk that breaks each promise; only its type and offset. */
  MngChunk breaches[MNG_N_PROFILE_BITS];
} MngProfileCheck;

/* Whether @bit promises that its feature is absent, and none was found yet. */
gboolean mng_profile_check_is_open (
    const MngProfileCheck *check, MngProfileBit bit);
/* Notes that @chunk needs @bit. */
void mng_profile_check_need (
    MngProfileCheck *check, MngProfileBit bit, const MngChunk *chunk);
/* Takes a loaded chunk that is at the top level, or the header of an image. */
void mng_profile_check_take (MngProfileCheck *check, const MngChunk *chunk);
void mng_profile_check_report (
    const MngProfileCheck *check, MngFindings *findings);
