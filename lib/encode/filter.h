/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PNG's row filters. */
#pragma once

#include <glib.h>

/* The filters work in blocks of this size, which compilers vectorise. So a row
 * needs as many zeros before it, and as many spare bytes after it. */
#define MNG_FILTER_MARGIN 16

typedef enum
{
  MNG_FILTER_NONE,
  MNG_FILTER_SUB,
  MNG_FILTER_UP,
  MNG_FILTER_AVERAGE,
  MNG_FILTER_PAETH,
  MNG_FILTER_ADAPTIVE, /* for each row, the one that leaves the least */
  MNG_N_FILTERS
} MngFilter;

/* Writes the filter's byte and @size more. @step is the bytes of a pixel, and
 * at least 1. @out needs the margin after it too. */
void mng_filter_row (guint8 *out, MngFilter filter, const guint8 *row,
    const guint8 *above, gsize size, gsize step);
