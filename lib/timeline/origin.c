/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/origin.h"

MngOrigin
mng_origin_find (
    const MngSummary *summary, const MngPlaySettings *settings, guint64 frame)
{
  const MngSyncPoint *restart = &summary->restart;
  MngOrigin origin = { .has_frozen_objects = summary->sync.needs_prologue,
    .is_whole = settings->fragment.kind == MNG_FRAGMENT_NONE };

  if (settings->loop_count != 1)
    return origin;
  /* Only some rounds of it are played, so the whole has to repeat instead. */
  if (summary->has_endless_loop) {
    origin.term = (MngTerm){ .repeats = TRUE, .count = MNG_INFINITY };
    return origin;
  }
  origin.term = summary->term;
  origin.term.delay = 0;
  /* A part repeats as a whole. */
  if (origin.is_whole && restart->at_seek &&
      (restart->position.frame > 0 || restart->drops_layers ||
          origin.has_frozen_objects)) {
    origin.restarts_here = restart->position.frame == frame;
    origin.restarts_later = restart->position.frame > frame;
  }
  return origin;
}
