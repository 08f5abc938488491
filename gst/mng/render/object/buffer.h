/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pixels of an object buffer: its exact samples, and the picture that they
 * were last converted to. Copies share both until one is written to. */
#pragma once

#include "render/color/convert.h"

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
  MngColorInfo color_info;
  MngPicture picture;
  MngRect stale; /* where the picture is out of date */
} MngObjectBuffer;

MngObjectBuffer *mng_object_buffer_new (MngBudget *budget);
MngObjectBuffer *mng_object_buffer_copy (
    const MngObjectBuffer *buffer, MngBudget *budget);
/* @buffer may be NULL. */
void mng_object_buffer_free (MngObjectBuffer *buffer);

/* Moves a profile that the look has just been given to memory that is counted.
 */
gboolean mng_object_buffer_count_profile (
    MngObjectBuffer *buffer, MngBudget *budget);

/* After a change to the look, or to the kind or size of the samples. */
void mng_object_buffer_forget_picture (MngObjectBuffer *buffer);
/* Before a change to the samples in @rect. */
gboolean mng_object_buffer_prepare_change (
    MngObjectBuffer *buffer, MngRect rect, MngBudget *budget);
/* Brings the picture up to date. */
gboolean mng_object_buffer_refresh (
    MngObjectBuffer *buffer, const MngTargetSpace *space, MngBudget *budget);
/* Makes the picture the samples, as PAST needs them. */
gboolean mng_object_buffer_flatten (
    MngObjectBuffer *buffer, const MngTargetSpace *space, MngBudget *budget);
