/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/lineage.h"

#include "base/limit.h"

static gboolean
can_promote (const MngFormat *format, guint color_type, guint depth)
{
  guint lost = format->color_type & ~color_type & ~MNG_TYPE_PALETTE;

  if (lost)
    return FALSE;
  if (format->color_type & MNG_TYPE_JPEG)
    return mng_jng_type_is_valid (color_type) &&
        (!(color_type & MNG_TYPE_ALPHA) ||
            (mng_depth_is_valid (depth) &&
                (!(format->color_type & MNG_TYPE_ALPHA) ||
                    depth >= format->depth)));
  return mng_png_type_is_valid (color_type, depth) && depth >= format->depth &&
      (color_type != MNG_INDEXED || format->color_type == MNG_INDEXED);
}

static gboolean
promote (MngLineage *lineage, MngImage *image)
{
  MngDelta *delta = &image->delta;
  MngFormat format = lineage->format;

  if (!can_promote (&format, delta->new_color_type, delta->new_depth))
    return mng_image_reject (
        image, "the PROM chunk asks for no valid promotion of its object");
  if ((delta->new_color_type & (MNG_TYPE_JPEG | MNG_TYPE_ALPHA)) ==
      MNG_TYPE_JPEG)
    delta->new_depth = format.depth;
  format.color_type = delta->new_color_type;
  format.depth = delta->new_depth;
  *lineage = mng_lineage_begin (&format);
  return TRUE;
}

static gboolean
replace_whole (MngLineage *lineage, MngImage *image)
{
  const MngDelta *delta = &image->delta;
  MngFormat *format = &image->format;

  if (!delta->has_header)
    *format = lineage->format;
  format->width = delta->width;
  format->height = delta->height;
  if (format->color_type & MNG_TYPE_JPEG &&
      (image->has_idat || image->has_jdaa || mng_image_is_unsupported (image)))
    format->color_type |= MNG_TYPE_ALPHA;
  if (delta->has_header)
    *lineage = mng_lineage_begin (format);
  lineage->format = *format;
  if (delta->width == 0 || delta->height == 0)
    return mng_image_reject (image, "the image has a width or height of zero");
  return mng_limit_check_image (delta->width, delta->height, &image->damage);
}

static gboolean
change_block (MngLineage *lineage, MngImage *image)
{
  const MngDelta *delta = &image->delta;
  const MngFormat *object = &lineage->format;
  gboolean of_alpha =
      delta->type == MNG_DELTA_ADD_ALPHA || delta->type == MNG_DELTA_SET_ALPHA;
  gboolean of_color =
      delta->type == MNG_DELTA_ADD_COLOR || delta->type == MNG_DELTA_SET_COLOR;
  guint8 *depth = of_alpha ? &lineage->alpha_depth : &lineage->pixel_depth;
  guint8 color_type = object->color_type;

  if (of_alpha && !(color_type & MNG_TYPE_ALPHA))
    return mng_image_reject (
        image, "the delta changes the alpha of an object that has none");
  if (!of_alpha && color_type & MNG_TYPE_JPEG)
    return mng_image_reject (
        image, "the delta's type is not allowed on a JNG object");
  if ((guint64) delta->x + delta->width > object->width ||
      (guint64) delta->y + delta->height > object->height)
    return mng_image_reject (
        image, "the delta's block lies outside its object");

  if (of_alpha || color_type == MNG_INDEXED)
    color_type = MNG_GRAY;
  else if (of_color)
    color_type &= ~MNG_TYPE_ALPHA;
  if (delta->has_header) {
    if (!of_alpha &&
        mng_color_type_channels (image->format.color_type) !=
            mng_color_type_channels (color_type))
      return mng_image_reject (
          image, "the delta's colour type does not match that of its object");
    *depth = image->format.depth;
  }
  if (!mng_png_type_is_valid (color_type, *depth))
    return mng_image_reject (
        image, "the delta's depth does not fit its colour type");
  image->format = (MngFormat){ delta->width, delta->height, color_type, *depth,
    object->filter, object->interlace };
  return TRUE;
}

gboolean
mng_lineage_advance (MngLineage *lineage, MngImage *delta)
{
  MngLineage child = *lineage;
  MngDeltaType type = delta->delta.type;

  if (delta->delta.promotes && !promote (&child, delta))
    return FALSE;
  if (delta->delta.has_header) {
    if (type == MNG_DELTA_WHOLE &&
        (delta->format.color_type ^ child.format.color_type) & MNG_TYPE_JPEG)
      return mng_image_reject (
          delta, "the delta and its object are not both PNG or both JNG");
    child.format.filter = delta->format.filter;
    child.format.interlace = delta->format.interlace;
    if (type == MNG_DELTA_NO_PIXELS)
      child.pixel_depth = child.alpha_depth = delta->format.depth;
  }
  if (type == MNG_DELTA_WHOLE
          ? !replace_whole (&child, delta)
          : type != MNG_DELTA_NO_PIXELS && !change_block (&child, delta))
    return FALSE;
  /* A block with nothing in it changes nothing. */
  if (type != MNG_DELTA_WHOLE &&
      (delta->delta.width == 0 || delta->delta.height == 0))
    delta->delta.type = MNG_DELTA_NO_PIXELS;
  *lineage = child;
  return TRUE;
}
