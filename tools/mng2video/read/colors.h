/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The colour space that a file's images state. It describes the output only
 * with --no-color-management; otherwise the decoder gives sRGB. */
#pragma once

#include "image/colortags.h"
#include "module/shared.h"
#include "read/input.h"

/* Starts zeroed, which is sRGB. */
typedef struct
{
  MngColorTags tags; /* of the first image */
  GBytes *profile; /* that of the tags, inflated; or NULL */
  gboolean are_mixed; /* a later image has another colour space */
  /* The first image has a profile that cannot describe RGB pixels. */
  gboolean lost_profile;

  /*< private >*/
  gboolean has_image;
} Colors;

/* Adds the images of the file in @source, up to its end or to damage. */
void colors_add_file (Colors *colors, MngSource *source);
/* After the last file. */
void colors_finish (Colors *colors);
void colors_clear (Colors *colors);

/* Whether a reader that takes the samples for sRGB is right. */
gboolean colors_are_srgb (const Colors *colors) SHARED (colors_are_srgb);
/* Appends the tags as the chunks of a PNG image. */
void colors_write_chunks (const Colors *colors, GByteArray *out);
