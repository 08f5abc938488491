/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Small files of every kind that the elements treat differently. */
#pragma once

#include <glib.h>

typedef struct
{
  GByteArray *file;
  GString *description;
  /* One file of at least four frames, with no endless LOOP. */
  gboolean is_film;
  gboolean is_series;
  /* Some frames keep older pixels that were blended or had a gamma. */
  gboolean has_layers;
  /* An advisory background has to be drawn on the canvas: it has an image, or
   * two colours can show at once. */
  gboolean has_drawn_advice;
} Subject;

void subject_draw (Subject *subject, GRand *rand);
void subject_clear (Subject *subject);
