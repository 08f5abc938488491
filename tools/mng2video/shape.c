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

/* A range along one axis. */
typedef struct
{
  gdouble start, end;
} Range;

static MngSize
turn (MngSize size, gint rotation)
{
  return rotation % 180 == 0 ? size : (MngSize){ size.height, size.width };
}

/* The width of one of the clip's pixels over its height. */
static gdouble
get_clip_par (const Clip *clip)
{
  MngAspect aspect = clip->survey.summary.last_aspect;

  return aspect.num > 0 && aspect.den > 0 ? (gdouble) aspect.num / aspect.den
                                          : 1;
}

static gdouble
get_screen_aspect (const Clip *clip)
{
  return get_clip_par (clip) * clip->survey.size.width /
      clip->survey.size.height;
}

gboolean
clip_has_shape_of (const Clip *clip, const Clip *other)
{
  return get_screen_aspect (clip) == get_screen_aspect (other);
}

/* Of a pixel of the cropped and turned picture, which has this @size. */
static gdouble
choose_par (const Options *options, const Playlist *playlist, MngSize size,
    const GstVideoInfo *first)
{
  gdouble par = playlist->is_joined ? get_clip_par (playlist->main)
                                    : (gdouble) first->par_n / first->par_d;

  if (options->aspect_n == 0)
    return options->rotation % 180 == 0 ? par : 1 / par;
  return (gdouble) options->aspect_n * size.height /
      ((gdouble) options->aspect_d * size.width);
}

/* A sequence keeps the pixels of the file unless the user asks for a shape. */
static gboolean
needs_square_pixels (const Options *options)
{
  if (options->width || options->height || options->thumbnail ||
      options->pad.width > 0)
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
check_limits (MngSize source, Extent extent, const Format *format)
{
  guint limit = format->max_side ? format->max_side : G_MAXINT;

  if (extent.width > source.width || extent.height > source.height)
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
    MngSize own = { sizes->entries[i].width, sizes->entries[i].height };

    if (!check_limits (own,
            (Extent){ (gdouble) own.width * shape->own_scale,
                (gdouble) own.height * shape->own_scale },
            format))
      return FALSE;
  }
  return TRUE;
}

static gboolean
set_crop (Shape *shape, const Options *options, const Survey *survey)
{
  MngRect whole = mng_rect_at (0, 0, survey->size.width, survey->size.height);

  shape->source = survey->size;
  shape->crop = mng_rect_is_empty (options->crop) ? whole : options->crop;
  return mng_rect_contains (whole, shape->crop) ||
      report_error ("%s: --crop reaches outside the picture, which is %ux%u",
          survey->input.name, survey->size.width, survey->size.height);
}

static gboolean
set_scaled_size (Shape *shape, const Options *options, const Playlist *playlist,
    const GstVideoInfo *first)
{
  const Format *format = options->format;
  gboolean even = format_has (format, FORMAT_YUV);
  MngSize size = turn (rect_get_size (shape->crop), shape->rotation);
  gdouble par = choose_par (options, playlist, size, first);
  Extent plain = { (gdouble) size.width * options->scale,
    (gdouble) size.height * options->scale };
  Extent extent = plain;

  if (needs_square_pixels (options)) {
    /* One side grows, so that no pixel of the source is lost. */
    extent.width *= MAX (par, 1);
    extent.height /= MIN (par, 1);
  } else {
    gst_util_double_to_fraction (CLAMP (par, 1.0 / MAX_PAR_TERM, MAX_PAR_TERM),
        &shape->par_n, &shape->par_d);
    if (format_has (format, FORMAT_SEQUENCE) && !playlist->is_joined &&
        mng_rect_is_empty (options->crop))
      shape->own_scale = (guint) options->scale;
  }
  if (options->width || options->height)
    extent = fit_into (extent, round_box_side (options->width, even),
        round_box_side (options->height, even));
  if (options->thumbnail &&
      MAX (extent.width, extent.height) > options->thumbnail)
    extent = fit_into (extent, options->thumbnail, options->thumbnail);

  extent.width = round_side (extent.width, plain.width, even);
  extent.height = round_side (extent.height, plain.height, even);
  if (!check_limits (size, extent, format))
    return FALSE;
  shape->scaled = (MngSize){ (guint32) extent.width, (guint32) extent.height };
  shape->is_reduced = !mng_size_fits (size, shape->scaled);
  return TRUE;
}

/* In 4:2:0 the picture starts on an even pixel, where a chroma sample does. */
static gint32
centre (guint32 side, guint32 room, const Format *format)
{
  gint32 margin = (gint32) ((room - side) / 2);

  return format_has (format, FORMAT_YUV) ? GST_ROUND_DOWN_2 (margin) : margin;
}

static gboolean
set_padding (Shape *shape, const Options *options)
{
  const Format *format = options->format;
  MngSize scaled = shape->scaled;
  MngSize framed = options->pad.width > 0 ? options->pad : scaled;

  if (!mng_size_fits (scaled, framed))
    return report_error ("the picture is %ux%u, which is more than --pad; "
                         "--size %ux%u makes it fit",
        scaled.width, scaled.height, framed.width, framed.height);
  shape->framed = framed;
  shape->padded = (MngSize){ pad_side (framed.width, format),
    pad_side (framed.height, format) };
  shape->inner = mng_rect_at (centre (scaled.width, framed.width, format),
      centre (scaled.height, framed.height, format), scaled.width,
      scaled.height);
  return check_limits (scaled, (Extent){ framed.width, framed.height }, format);
}

gboolean
shape_make (Shape *shape, const Options *options, const Playlist *playlist,
    const GstVideoInfo *first)
{
  const Survey *survey = &playlist->main->survey;

  *shape = (Shape){ .rotation = options->rotation, .par_n = 1, .par_d = 1 };
  if (playlist->is_joined && options->aspect_n == 0)
    shape->screen_aspect = get_screen_aspect (playlist->main);
  if (!set_crop (shape, options, survey) ||
      !set_scaled_size (shape, options, playlist, first) ||
      !set_padding (shape, options))
    return FALSE;
  for (guint i = 0; i < playlist->clips->len; i++) {
    const Clip *clip = playlist_at (playlist, i);
    MngRect to = shape_place (shape, clip, clip->survey.size).to;

    shape->shrinks |= shape_shrinks_clip (shape, clip);
    shape->has_bars |= !mng_size_equal (rect_get_size (to), shape->framed);
  }
  return check_own_sizes (shape, &survey->summary.sizes, options->format);
}

/* Where @part lies in @whole, from 0 to 1. */
static Range
relate (Range part, Range whole)
{
  gdouble length = whole.end - whole.start;

  return (Range){ CLAMP ((part.start - whole.start) / length, 0, 1),
    CLAMP ((part.end - whole.start) / length, 0, 1) };
}

static Range
mirror (Range range)
{
  return (Range){ 1 - range.end, 1 - range.start };
}

/* The whole pixels of a @side that @range covers: at least one. */
static Range
to_pixels (Range range, guint32 side)
{
  gdouble start = MIN (round (range.start * side), side - 1);

  return (Range){ start, MAX (round (range.end * side), start + 1) };
}

static MngRect
to_rect (Range across, Range down, MngSize size)
{
  across = to_pixels (across, size.width);
  down = to_pixels (down, size.height);
  return (MngRect){ (gint32) across.start, (gint32) across.end,
    (gint32) down.start, (gint32) down.end };
}

/* The middle @share of a @side. */
static Range
get_middle (guint32 side, gdouble share)
{
  share = MIN (share, 1);
  return (Range){ side * (1 - share) / 2, side * (1 + share) / 2 };
}

/* The frame is first fitted into the main size, so the crop cuts the same part
 * of the screen from every frame. */
static Placement
fit (const Shape *shape, const Clip *clip, MngSize size)
{
  gdouble wideness = shape->screen_aspect > 0
      ? get_screen_aspect (clip) / shape->screen_aspect
      : 1;
  Range frame_x = get_middle (shape->source.width, wideness);
  Range frame_y = get_middle (shape->source.height, 1 / wideness);
  Range crop_x = { shape->crop.left, shape->crop.right };
  Range crop_y = { shape->crop.top, shape->crop.bottom };
  Range across = relate (frame_x, crop_x), down = relate (frame_y, crop_y);
  Placement place = { 0 };

  if (across.start >= across.end || down.start >= down.end)
    return place;
  for (gint turned = 0; turned < shape->rotation; turned += 90) {
    Range was_across = across;

    across = mirror (down);
    down = was_across;
  }
  place.from =
      to_rect (relate (crop_x, frame_x), relate (crop_y, frame_y), size);
  place.turned = turn (rect_get_size (place.from), shape->rotation);
  place.to = mng_rect_move (to_rect (across, down, shape->scaled),
      shape->inner.left, shape->inner.top);
  return place;
}

Placement
shape_place (const Shape *shape, const Clip *clip, MngSize size)
{
  MngSize turned = turn (size, shape->rotation);

  if (shape->own_scale == 0)
    return fit (shape, clip, size);
  return (Placement){ mng_rect_at (0, 0, size.width, size.height), turned,
    mng_rect_at (0, 0, turned.width * shape->own_scale,
        turned.height * shape->own_scale) };
}

gboolean
shape_shrinks_clip (const Shape *shape, const Clip *clip)
{
  Placement place = shape_place (shape, clip, clip->survey.size);

  return !mng_size_fits (place.turned, rect_get_size (place.to));
}
