/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The size of the output's pictures, and the shape of their pixels. */
#pragma once

#include "options.h"
#include "read/survey.h"

typedef struct
{
  MngSize source; /* the input's main size */
  MngSize scaled; /* what that becomes, and any other size too */
  MngSize padded; /* with what the format needs on the right and below */
  gint par_n, par_d; /* a pixel's width to its height */
  /* If not 0, each picture is enlarged by this instead, and so has its own
   * size. */
  guint own_scale;
} Shape;

/* @first describes the first decoded frame. */
gboolean shape_make (Shape *shape, const Options *options, const Survey *survey,
    const GstVideoInfo *first);

/* What a picture of @size is scaled to. */
MngSize shape_apply (const Shape *shape, MngSize size);

/* Whether the user asked for fewer pixels on a side than the input has. */
static inline gboolean
shape_shrinks (const Shape *shape)
{
  return !mng_size_fits (shape->source, shape->scaled);
}
