/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An object buffer: the samples as the file has them, and the "picture", which
 * is their cached conversion to the canvas's format. Copies share both until
 * one is written to. */
#pragma once

#include "render/color/convert.h"

typedef struct
{
  MngRaster raster; /* RGBA, or the samples if they are plain 8-bit RGB */
  gboolean opaque;
  /* Pictures with the same serial are equal; 0 until the painter gives one. */
  guint64 serial;
  guint64 previous; /* the serial of the version before */
  MngRect changed; /* where it differs from that version */
} MngPicture;

typedef struct
{
  MngBlock *block; /* the memory of this struct, which the pool counts */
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

/* Moves a newly read ICC profile into the pool, so that it counts against the
 * memory limit. */
gboolean mng_object_buffer_charge_profile (
    MngObjectBuffer *buffer, MngBudget *budget);

/* Call this after a change to the colour info, or to the format or size of the
 * samples. */
void mng_object_buffer_invalidate_picture (MngObjectBuffer *buffer);
/* Makes the samples writable, and marks @rect of the picture as out of date. */
gboolean mng_object_buffer_prepare_change (
    MngObjectBuffer *buffer, MngRect rect, MngBudget *budget);
/* Brings the picture up to date. */
gboolean mng_object_buffer_refresh (
    MngObjectBuffer *buffer, const MngTargetSpace *space, MngBudget *budget);
/* Makes the first picture of a new buffer, and gives up the samples. */
gboolean mng_object_buffer_keep_only_picture (
    MngObjectBuffer *buffer, const MngTargetSpace *space, MngBudget *budget);
/* Replaces the samples by the picture, so that PAST can composite onto them. */
gboolean mng_object_buffer_flatten (
    MngObjectBuffer *buffer, const MngTargetSpace *space, MngBudget *budget);
