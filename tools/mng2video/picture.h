/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pictures, which are shared between threads and not changed once they are
 * filled, and the timed frames that show them. */
#pragma once

#include <gst/video/video.h>

#include "encode/import.h"
#include "module/shared.h"

/* Where alpha is on or off, a pixel with less is transparent. */
#define MIN_OPAQUE_ALPHA 128

typedef GstVideoFrame Picture;

/* These report a failure, and give NULL. The first zeroes the samples. */
Picture *picture_new (const GstVideoInfo *info);
Picture *picture_new_unset (const GstVideoInfo *info);
Picture *picture_from_sample (GstSample *sample);

Picture *picture_ref (Picture *picture) SHARED (picture_ref);
void picture_unref (Picture *picture) SHARED (picture_unref);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Picture, picture_unref)

static inline MngSize
picture_get_size (const Picture *picture)
{
  return (
      MngSize){ (guint32) picture->info.width, (guint32) picture->info.height };
}

static inline MngRect
picture_get_rect (const Picture *picture)
{
  return (MngRect){ 0, picture->info.width, 0, picture->info.height };
}

/* The next two are for packed formats. */
static inline gsize
picture_get_pixel_size (const Picture *picture)
{
  return (gsize) GST_VIDEO_FRAME_COMP_PSTRIDE (picture, 0);
}

static inline guint8 *
picture_at (const Picture *picture, gint x, gint y)
{
  return (guint8 *) picture->data[0] + (gsize) y * picture->info.stride[0] +
      x * picture_get_pixel_size (picture);
}

/* Borrows those of an RGBA picture. */
static inline MngPixels
picture_get_pixels (const Picture *picture)
{
  return (MngPixels){ .data = picture->data[0],
    .stride = (gsize) picture->info.stride[0],
    .size = picture_get_size (picture),
    .pixel_size = (guint8) picture_get_pixel_size (picture) };
}

/* The same, for the encoders of MNG and JNG. */
static inline MngRawPicture
picture_get_raw (const Picture *picture)
{
  MngPixels pixels = picture_get_pixels (picture);
  guint8 bytes = pixels.pixel_size / 4;

  return (MngRawPicture){ .data = pixels.data,
    .stride = pixels.stride,
    .size = pixels.size,
    .pixel_size = pixels.pixel_size,
    .depth = 8 * bytes,
    .has_alpha = TRUE,
    .offsets = { 0, bytes, 2 * bytes, 3 * bytes } };
}

/* A row of a picture with four bytes a pixel. */
static inline guint32 *
picture_get_row (const Picture *picture, gint y)
{
  return (guint32 *) picture_at (picture, 0, y);
}

/* Of such a pixel, in RGBA. */
static inline guint8
pixel_get_alpha (guint32 pixel)
{
  return (guint8) GUINT32_FROM_BE (pixel);
}

typedef struct
{
  Picture *picture;
  Picture *previous; /* that of the frame before, or NULL */
  const struct Clip *clip; /* that it comes from */
  GstClockTime start, end; /* in the output */
  /* The chunks of the input, if they are one PNG image that equals @picture. */
  GstBuffer *chunks;
  /* For a copy into an MNG: the demuxer's buffer, unless the frame is damaged.
   * Where a copy can start, @lead_in has the buffers that it builds on. */
  GstBuffer *source;
  GPtrArray *lead_in;

  /* Set by the writer's coding step. */
  GBytes *coded;
  MngRect rect; /* the part of the picture that is coded */
  gboolean blends; /* it goes over the previous picture */
} Frame;

static inline gboolean
frame_is_repeat (const Frame *frame)
{
  return frame->picture == frame->previous;
}

void frame_free (Frame *frame) SHARED (frame_free);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Frame, frame_free)
