/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which speaker each channel of a sound is for, and how one set of speakers is
 * mixed to another. */
#pragma once

#include <glib.h>

#define MAX_SPEAKERS 64

struct AVChannelLayout;

typedef struct
{
  gint count;
  /* libavutil's AV_CH_ bits, in whose order the channels are. 0 if nothing says
   * where the speakers stand, as in a recording of MAME. */
  guint64 mask;
} Speakers;

/* The speakers that @source is written for. @choices are the names of the
 * layouts that the codec has, the smallest first, or NULL if it has all. */
Speakers speakers_choose (
    const struct AVChannelLayout *source, const gchar *const *choices);

/* Fills @gains, which has a row for each speaker of @to and a column for each
 * channel of @from. Every channel is heard, and no sum can clip. */
void speakers_make_mix (
    const struct AVChannelLayout *from, Speakers to, gdouble *gains);

/* The result needs no freeing. */
void speakers_to_layout (Speakers speakers, struct AVChannelLayout *layout);
