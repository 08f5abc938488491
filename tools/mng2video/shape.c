/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "shape.h"

#include <math.h>

#include "report.h"

/* For pictures that are enlarged, in any format. */
#define MAX_SCALED_SIDE 16384
#define MAX_PAR_TERM 65535

/* Sides are real numbers here, so that nothing overflows or is rounded twice.
 */
typedef struct
{
  gdouble width, height;
} Extent;

/* The width of a source pixel over its height. */
static gdouble
get_pixel_aspect (
    const Options *options, MngSize size, const GstVideoInfo *first)
{
  if (options->aspect_n == 0)
    return (gdouble) first->par_n / first->par_d;
  return (gdouble) options->aspect_n * size.height /
      ((gdouble) options->aspect_d * size.width);
}

/* A sequence keeps the pixels of the file unless the user asks for a shape. */
static gboolean
needs_square_pixels (const Options *options)
{
  if (options->width || options->height || options->thumbnail)
    return TRUE;
  if (format_has (options->format, FORMAT_SEQUENCE))
    return options->aspect_n > 0;
  return !format_has (options->format, FORMAT_PIXEL_ASPECT);
}

/* A side of 0 is free. */
static Extent
fit_into (Extent extent, gint width, gint height)
{
  gdouble factor = MIN (width ? width / extent.width : INFINITY,
      height ? height / extent.height : INFINITY);

  return (Extent){ extent.width * factor, extent.height * factor };
}

/* A side that is resampled anyway is made even that way, and not by padding. */
static gdouble
round_side (gdouble side, gdouble unstretched, gboolean even)
{
  gdouble rounded = MAX (round (side), 1);

  return !even || rounded == unstretched ? rounded
                                         : MAX (2 * round (side / 2), 2);
}

/* Rounding a picture down after it was fitted would change its shape. */
static gint
round_box_side (gint side, gboolean even)
{
  return even && side > 0 ? MAX (GST_ROUND_DOWN_2 (side), 2) : side;
}

static gboolean
check_limits (const Shape *shape, Extent extent, const Format *format)
{
  guint limit = format->max_side ? format->max_side : G_MAXINT;

  if (extent.width > shape->source.width ||
      extent.height > shape->source.height)
    limit = MIN (limit, MAX_SCALED_SIDE);
  return MAX (extent.width, extent.height) <= limit ||
      report_error ("the output would be %.0fx%.0f, and the limit is %u a side",
          extent.width, extent.height, limit);
}

static guint32
pad_side (guint32 side, const Format *format)
{
  return MAX (format_has (format, FORMAT_YUV) ? GST_ROUND_UP_2 (side) : side,
      format->min_side);
}

static gboolean
check_own_sizes (
    const Shape *shape, const MngSizes *sizes, const Format *format)
{
  for (guint i = 0; i < sizes->count; i++) {
    Shape own = { .source = {
                      sizes->entries[i].width, sizes->entries[i].height } };

    if (!check_limits (&own,
            (Extent){ (gdouble) own.source.width * shape->own_scale,
                (gdouble) own.source.height * shape->own_scale },
            format))
      return FALSE;
  }
  return TRUE;
}

gboolean
shape_make (Shape *shape, const Options *options, const Survey *survey,
    const GstVideoInfo *first)
{
  const Format *format = options->format;
  gboolean even = format_has (format, FORMAT_YUV);
  gdouble par = get_pixel_aspect (options, survey->size, first);
  Extent plain = { (gdouble) survey->size.width * options->scale,
    (gdouble) survey->size.height * options->scale };
  Extent extent = plain;

  *shape = (Shape){ .source = survey->size, .par_n = 1, .par_d = 1 };
  if (needs_square_pixels (options)) {
    /* One side grows, so that no pixel of the source is lost. */
    extent.width *= MAX (par, 1);
    extent.height /= MIN (par, 1);
  } else {
    gst_util_double_to_fraction (CLAMP (par, 1.0 / MAX_PAR_TERM, MAX_PAR_TERM),
        &shape->par_n, &shape->par_d);
    if (format_has (format, FORMAT_SEQUENCE))
      shape->own_scale = (guint) options->scale;
  }
  if (options->width || options->height)
    extent = fit_into (extent, round_box_side (options->width, even), round_box_side (options->height, even));
  if (options->thumbnail &&
      MAX (extent.width, extent.height) > options->thumbnail)
    extent = fit_into (extent, options->thumbnail, options->thumbnail);

  extent.width = round_side (extent.width, plain.width, even);
  extent.height =
      round_side (extent.height, plain.height, even);
  if (!check_limits (shape, extent, format))
    return FALSE;
  shape->scaled = (MngSize){ (guint32) extent.width, (guint32) extent.height };
  shape->padded = (MngSize){ pad_side (shape->scaled.width, format),
    pad_side (shape->scaled.height, format) };
  return check_own_sizes (shape, &survey->summary.sizes, format);
}

MngSize
shape_apply (const Shape *shape, MngSize size)
{
  if (shape->own_scale == 0)
    return shape->scaled;
  return (
      MngSize){ size.width * shape->own_scale, size.height * shape->own_scale };
}
