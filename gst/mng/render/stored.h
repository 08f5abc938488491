/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pixels of an object buffer: its exact samples, and the picture that they
 * were last converted to. Copies share both until one is written to. */
#pragma once

#include "render/convert.h"

typedef struct
{
  MngRaster raster; /* RGBA */
  gboolean opaque;
  /* Pictures with the same serial are equal; 0 until the painter gives one. */
  guint64 serial;
  guint64 previous; /* of the picture that differed in `changed` alone */
  MngRect changed;
} MngPicture;

typedef struct
{
  MngBlock *home; /* the memory of this struct, which the pool counts */
  MngSamples samples; /* no raster if its image was damaged */
  MngLook look;
  MngPicture picture;
  MngRect stale; /* where the picture is out of date */
} MngStored;

MngStored *mng_stored_new (MngBudget *budget);
MngStored *mng_stored_copy (const MngStored *stored, MngBudget *budget);
/* @stored may be NULL. */
void mng_stored_free (MngStored *stored);

/* Moves a profile that the look has just been given to memory that is counted.
 */
gboolean mng_stored_count_profile (MngStored *stored, MngBudget *budget);

/* After a change to the look, or to the kind or size of the samples. */
void mng_stored_forget_picture (MngStored *stored);
/* Before a change to the samples in @rect. */
gboolean mng_stored_prepare_change (
    MngStored *stored, MngRect rect, MngBudget *budget);
/* Brings the picture up to date. */
gboolean mng_stored_refresh (
    MngStored *stored, const MngTargetSpace *space, MngBudget *budget);
/* Makes the picture the samples, as PAST needs them. */
gboolean mng_stored_flatten (
    MngStored *stored, const MngTargetSpace *space, MngBudget *budget);
