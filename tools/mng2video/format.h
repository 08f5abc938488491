/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The output formats, and the elements that write them. */
#pragma once

#include "chain.h"

typedef struct
{
  const gchar *extension;
  /* For lossy 4:2:0 video, which also has no alpha, an even size and a constant
   * rate. The other formats keep each frame as it is. */
  gboolean subsampled;
  const gchar *with_alpha, *opaque; /* the formats asked of the decoder */
  Step video, audio;
  const gchar *video_caps; /* narrows the encoder's output */
  Step muxer; /* none for a file for each frame */
} Format;

/* NULL if the extension of @name is not known. */
const Format *format_for_name (const gchar *name);
