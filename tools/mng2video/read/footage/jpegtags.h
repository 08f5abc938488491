/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the markers of a JPEG file say on how to show it. */
#pragma once

#include <glib.h>

typedef struct
{
  gint rotation; /* clockwise, in degrees */
  gboolean is_mirrored;
  GBytes *profile; /* an ICC profile, which the caller takes; or NULL */
} JpegTags;

/* Any other file has none. FALSE if memory runs out. */
gboolean jpeg_tags_read (GBytes *file, JpegTags *tags);
