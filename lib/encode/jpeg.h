/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Codes JPEG images that JNG allows. For any thread. */
#pragma once

#include "encode/rows.h"
#include "encode/settings.h"

#define MNG_MAX_JPEG_SIDE 65500
/* In bytes. It is spread over at most 255 markers. */
#define MNG_MAX_JPEG_PROFILE 16707345

typedef enum
{
  MNG_JPEG_COLOR,
  MNG_JPEG_GRAY, /* of the red samples */
  MNG_JPEG_ALPHA,
} MngJpegKind;

typedef struct
{
  MngJpegKind kind;
  guint quality, effort;
  gboolean is_progressive;
  MngAspect aspect;
  GBytes *profile; /* an ICC profile of at most MNG_MAX_JPEG_PROFILE, or NULL */
} MngJpegSettings;

/* A whole file, of 8 bits. NULL if memory runs out or a side is too long. */
GBytes *mng_jpeg_compress (
    const MngRows *rows, const MngJpegSettings *settings);
