/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/framing.h"

#include <string.h>

#include "chunk/writer.h"

enum
{
  MODE_OVER = 1,
  MODE_RESTORE = 3,
  MODE_BACKGROUND = 4,
};

static const MngPause first_pause = { .delay = 1, .timeout = MNG_INFINITY };

void
mng_framing_init (MngFraming *self, MngRect frame, gboolean repeats)
{
  *self = (MngFraming){ .frame = frame,
    .clip = frame,
    .mode = MODE_OVER,
    .pause = first_pause,
    .is_canvas_clear = !repeats,
    .starts_segment = TRUE };
}

void
mng_framing_begin_subframe (MngFraming *self, const MngName *name)
{
  self->must_delimit |= self->is_named;
  if (*name->text)
    self->name = *name;
}

static MngChange
change_if (gboolean differs)
{
  return differs ? MNG_CHANGE_DEFAULT : MNG_CHANGE_NO;
}

/* Writes nothing if nothing changes. */
static void
write_fram (MngFraming *self, guint8 mode, MngRect clip, MngPause pause,
    const MngName *name, GByteArray *out)
{
  MngFram fram;

  /* The rest has no meaning without a delay. */
  if (pause.delay == 0) {
    pause = self->pause;
    pause.delay = 0;
  }
  fram = (MngFram){ .mode = mode,
    .change_delay = change_if (pause.delay != self->pause.delay),
    .change_timeout = change_if (pause.timeout != self->pause.timeout ||
        pause.condition != self->pause.condition),
    .change_clip = change_if (!mng_rect_equal (clip, self->clip)),
    .change_signals = change_if (
        memcmp (&pause.signals, &self->pause.signals, sizeof (MngSignals))),
    .delay = pause.delay,
    .timeout = pause.timeout,
    .condition = pause.condition,
    .clip = clip };
  /* ImageMagick misses a delay that is the last field of its chunk. */
  if (fram.change_delay && !fram.change_clip)
    fram.change_timeout = MNG_CHANGE_DEFAULT;
  if (fram.change_signals)
    fram.signals = pause.signals;
  if (mode == self->mode && !fram.change_delay && !fram.change_timeout &&
      !fram.change_clip && !fram.change_signals && !self->must_delimit &&
      !(name && *name->text))
    return;
  mng_write_named_fram (out, &fram, name ? name->text : "");
  self->mode = mode;
  self->clip = clip;
  self->pause = pause;
  self->has_fram = TRUE;
  self->is_named = name && *name->text;
  self->must_delimit = FALSE;
}

static MngRect
normalize (MngRect rect)
{
  return mng_rect_is_empty (rect) ? (MngRect){ 0 } : rect;
}

/* The next FRAM makes the layer. */
static void
open_background (MngFraming *self, MngRect rect, const MngPause *pause,
    const MngName *name, GByteArray *out)
{
  /* libmng loses the frame before if a file's first FRAM has this mode. */
  if (!self->has_fram && self->n_layers > 0)
    mng_write_fram (out, &(MngFram){ .mode = MODE_OVER });
  write_fram (self, MODE_BACKGROUND, normalize (rect), *pause, name, out);
  self->shows_background |= !mng_rect_is_empty (rect) || self->starts_segment;
  self->starts_segment = self->is_canvas_clear = FALSE;
  self->frame_is_open = pause->delay == 0;
  self->n_layers++;
}

void
mng_framing_write_background (
    MngFraming *self, MngRect rect, const MngPause *pause, GByteArray *out)
{
  open_background (self, rect, pause, &self->name, out);
  write_fram (self, MODE_OVER, self->clip, self->pause, NULL, out);
  self->name = (MngName){ "" };
}

static gboolean
is_clip_for (MngRect clip, const MngLayer *layer)
{
  return mng_rect_equal (normalize (mng_rect_intersect (layer->extent, clip)),
      normalize (layer->seen));
}

static MngRect
choose_clip (const MngFraming *self, const MngLayer *layer)
{
  if (is_clip_for (self->clip, layer))
    return self->clip;
  return is_clip_for (self->frame, layer) ? self->frame
                                          : normalize (layer->seen);
}

static gboolean
hides (const MngLayer *layer, MngRect rect)
{
  return layer->opaque && mng_rect_contains (layer->seen, rect);
}

static gboolean
must_restore (const MngFraming *self, const MngLayer *layer)
{
  return layer->has_background && !self->is_canvas_clear &&
      !mng_rect_is_empty (layer->background) &&
      !hides (layer, layer->background);
}

gboolean
mng_framing_splits (const MngFraming *self, const MngLayer *layer)
{
  return must_restore (self, layer) && !is_clip_for (layer->background, layer);
}

void
mng_framing_write_layer (MngFraming *self, const MngLayer *layer,
    const MngPause *pause, GByteArray *out)
{
  gboolean restores = must_restore (self, layer);

  if (mng_framing_splits (self, layer)) {
    open_background (self, layer->background, &(MngPause){ 0 }, NULL, out);
    restores = FALSE;
  }
  write_fram (self, restores ? MODE_RESTORE : MODE_OVER,
      restores ? layer->background : choose_clip (self, layer), *pause,
      &self->name, out);
  /* A background precedes the first layer in any mode. */
  self->n_layers += restores || self->n_layers == 0 ? 2 : 1;
  self->has_transparent_layer |=
      !layer->opaque && !mng_rect_is_empty (layer->seen);
  self->shows_background |=
      restores || (self->starts_segment && !hides (layer, self->frame));
  self->starts_segment = self->is_canvas_clear = FALSE;
  self->frame_is_open = pause->delay == 0;
  self->name = (MngName){ "" };
}

void
mng_framing_write_reset (MngFraming *self, GByteArray *out)
{
  self->must_delimit = FALSE;
  write_fram (self, MODE_OVER, self->frame, first_pause, NULL, out);
  self->is_named = FALSE;
  self->starts_segment = TRUE;
}
