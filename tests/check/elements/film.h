/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Files whose every frame shows its own number. */
#pragma once

#include "support/writer.h"

typedef struct
{
  guint n_frames;
  guint width, height; /* 0: 5 by 3 */
  guint ticks; /* in a second; 0: 10 */
  const gchar *delays; /* a digit of base 36 for each frame, in rotation */
  /* If set, only each so many frames are whole, and start a segment named
   * "Part N". The others are deltas. */
  guint segment;
  gsize padding; /* bytes of a private chunk before each frame */
} Film;

/* 0xRRGGBBAA */
guint32 film_pixel (guint frame, guint x, guint y);
/* Which frame has such a pixel. */
guint film_number (guint32 pixel);
/* In ticks. */
guint film_delay (const Film *film, guint frame);

GByteArray *film_new (const Film *film);
/* The same in steps, for files with further chunks. */
GByteArray *film_begin (const Film *film);
void film_add (GByteArray *file, const Film *film, guint frame);
GByteArray *film_end (GByteArray *file);

/* Frames of 0.1, 0.5, 0.1 and 2 s. */
GByteArray *film_new_uneven (guint width, guint height);
/* Frame 0 as a PNG or an MNG of no tick rate. */
GByteArray *film_new_still (const gchar *kind);
/* 16 by 8 pixels of grey 0x80. */
GByteArray *film_new_jng (void);
