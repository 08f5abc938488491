/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/speakers.h"

#include <libavutil/channel_layout.h>
#include <libavutil/common.h>

#define SIDES (AV_CH_SIDE_LEFT | AV_CH_SIDE_RIGHT)
#define BACKS (AV_CH_BACK_LEFT | AV_CH_BACK_RIGHT)

/* Where a channel goes if its own speaker is missing, the best place first. */
static const struct
{
  guint64 speakers;
  guint64 places[3];
} stand_ins[] = {
  { AV_CH_SIDE_LEFT | AV_CH_BACK_LEFT | AV_CH_TOP_BACK_LEFT |
          AV_CH_SURROUND_DIRECT_LEFT,
      { AV_CH_BACK_LEFT, AV_CH_SIDE_LEFT, AV_CH_FRONT_LEFT } },
  { AV_CH_SIDE_RIGHT | AV_CH_BACK_RIGHT | AV_CH_TOP_BACK_RIGHT |
          AV_CH_SURROUND_DIRECT_RIGHT,
      { AV_CH_BACK_RIGHT, AV_CH_SIDE_RIGHT, AV_CH_FRONT_RIGHT } },
  { AV_CH_BACK_CENTER | AV_CH_TOP_BACK_CENTER,
      { AV_CH_BACK_CENTER, BACKS, SIDES } },
  { AV_CH_FRONT_LEFT_OF_CENTER | AV_CH_TOP_FRONT_LEFT | AV_CH_WIDE_LEFT |
          AV_CH_STEREO_LEFT,
      { AV_CH_FRONT_LEFT } },
  { AV_CH_FRONT_RIGHT_OF_CENTER | AV_CH_TOP_FRONT_RIGHT | AV_CH_WIDE_RIGHT |
          AV_CH_STEREO_RIGHT,
      { AV_CH_FRONT_RIGHT } },
  { AV_CH_TOP_CENTER | AV_CH_TOP_FRONT_CENTER, { AV_CH_FRONT_CENTER } },
  { AV_CH_LOW_FREQUENCY_2, { AV_CH_LOW_FREQUENCY } },
};

static gboolean
has_all (guint64 mask, guint64 wanted)
{
  return wanted != 0 && (mask & wanted) == wanted;
}

/* 0 unless each channel has a speaker of its own. */
static guint64
get_stated_mask (const AVChannelLayout *layout)
{
  guint64 mask = av_channel_layout_subset (layout, G_MAXUINT64);

  return av_popcount64 (mask) == layout->nb_channels ? mask : 0;
}

/* Codecs and files name a single pair of surround speakers either way. */
static guint64
move_lone_sides_back (guint64 mask)
{
  return has_all (mask, SIDES) && !(mask & BACKS) ? (mask & ~SIDES) | BACKS
                                                  : mask;
}

static Speakers
from_mask (guint64 mask)
{
  return (Speakers){ av_popcount64 (mask), mask };
}

Speakers
speakers_choose (const AVChannelLayout *source, const gchar *const *choices)
{
  guint64 mask = get_stated_mask (source);
  AVChannelLayout choice = { 0 };

  if (source->nb_channels == 1)
    return from_mask (AV_CH_LAYOUT_MONO);
  if (mask == AV_CH_LAYOUT_STEREO_DOWNMIX ||
      (mask == 0 && (choices || source->nb_channels == 2)))
    return from_mask (AV_CH_LAYOUT_STEREO);
  if (!choices)
    return (Speakers){ source->nb_channels, mask };
  for (; *choices; choices++) {
    av_channel_layout_from_string (&choice, *choices);
    if (has_all (choice.u.mask, mask) ||
        has_all (
            move_lone_sides_back (choice.u.mask), move_lone_sides_back (mask)))
      break;
  }
  return from_mask (choice.u.mask);
}

/* The speakers that channel @index is meant for. Unnamed ones mostly come in
 * pairs of left and right, and one that is left over stands in the middle. */
static guint64
get_own_place (const AVChannelLayout *layout, gint index)
{
  if (get_stated_mask (layout))
    return G_GUINT64_CONSTANT (1)
        << av_channel_layout_channel_from_index (layout, (guint) index);
  if (index % 2 != 0)
    return AV_CH_FRONT_RIGHT;
  return index + 1 < layout->nb_channels ? AV_CH_FRONT_LEFT
                                         : AV_CH_FRONT_CENTER;
}

/* The speakers of @mask that play what is meant for @own. */
static guint64
find_place (guint64 own, guint64 mask)
{
  if (has_all (mask, own))
    return own;
  for (guint i = 0; i < G_N_ELEMENTS (stand_ins); i++) {
    for (guint k = 0; k < G_N_ELEMENTS (stand_ins[i].places); k++) {
      if (stand_ins[i].speakers & own && has_all (mask, stand_ins[i].places[k]))
        return stand_ins[i].places[k];
    }
  }
  return has_all (mask, AV_CH_LAYOUT_STEREO) ? AV_CH_LAYOUT_STEREO : mask;
}

/* A channel that is shared among speakers keeps its power. */
static gdouble
get_gain (
    const AVChannelLayout *from, gint in, const AVChannelLayout *to, gint out)
{
  guint64 place;

  if (to->order == AV_CHANNEL_ORDER_UNSPEC || to->nb_channels == 1)
    return in % to->nb_channels == out;
  place = find_place (get_own_place (from, in), to->u.mask);
  return place & get_own_place (to, out) ? 1 / sqrt (av_popcount64 (place)) : 0;
}

void
speakers_make_mix (const AVChannelLayout *from, Speakers to, gdouble *gains)
{
  gdouble loudest = 1, *gain = gains;
  AVChannelLayout layout;

  speakers_to_layout (to, &layout);
  for (gint out = 0; out < to.count; out++) {
    gdouble sum = 0;

    for (gint in = 0; in < from->nb_channels; in++, gain++) {
      *gain = get_gain (from, in, &layout, out);
      sum += *gain;
    }
    loudest = MAX (loudest, sum);
  }
  while (gain > gains)
    *--gain /= loudest;
}

void
speakers_to_layout (Speakers speakers, AVChannelLayout *layout)
{
  *layout = (AVChannelLayout){ .order = speakers.mask ? AV_CHANNEL_ORDER_NATIVE
                                                      : AV_CHANNEL_ORDER_UNSPEC,
    .nb_channels = speakers.count,
    .u.mask = speakers.mask };
}
