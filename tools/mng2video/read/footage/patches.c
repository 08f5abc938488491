/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/footage/patches.h"

#include "read/footage/pixels.h"

gboolean
patches_add (Footage *footage, const Patch *patch, guint32 num, guint32 den)
{
  if (!footage->entries)
    footage->entries = g_array_new (FALSE, FALSE, sizeof (Patch));
  g_array_append_vals (footage->entries, patch, 1);
  return num > 0 ? footage_add_frame (footage, num, den)
                 : footage_add_frame (footage, 1, 10);
}

static const Patch *
get_patch (const Patches *self, guint64 index)
{
  return &g_array_index (self->decoder.footage->entries, Patch, index);
}

/* What the frame that was drawn last leaves, as a new picture. */
static Picture *
make_canvas (const Patches *self)
{
  const Footage *footage = self->decoder.footage;
  const Patch *last = self->shown ? get_patch (self, self->n_drawn - 1) : NULL;
  Picture *canvas = footage_make_picture (footage, footage->size);

  if (canvas && last) {
    pixels_copy (self->before ? self->before : self->shown, canvas);
    if (last->disposal == DISPOSAL_CLEAR)
      pixels_erase (canvas, last->rect);
  }
  return canvas;
}

/* A damaged patch is left out. */
static gboolean
draw (Patches *self, Picture *canvas, const Patch *patch, PatchFunc func)
{
  Decoder *decoder = &self->decoder;
  g_autoptr (Picture) picture = NULL;
  const gchar *damage;
  MngPixels pixels;

  if (mng_rect_is_empty (patch->rect))
    return TRUE;
  if (!(picture = footage_make_picture (decoder->footage,
            (MngSize){ (guint32) (patch->rect.right - patch->rect.left),
                (guint32) (patch->rect.bottom - patch->rect.top) })))
    return FALSE;
  if ((damage = func (decoder, patch, picture))) {
    decoder_note_damage (decoder, self->n_drawn, damage);
    return input_check (decoder->footage->input);
  }
  pixels = picture_get_pixels (picture);
  pixels_draw (canvas, patch->rect, &pixels, patch->blends);
  decoder->n_decoded++;
  return TRUE;
}

static gboolean
draw_next (Patches *self, PatchFunc func)
{
  const Patch *patch = get_patch (self, self->n_drawn);
  gboolean restores = patch->disposal == DISPOSAL_RESTORE;
  g_autoptr (Picture) canvas = make_canvas (self);
  g_autoptr (Picture) before = canvas && restores ? make_canvas (self) : NULL;

  if (!canvas || (restores && !before) || !draw (self, canvas, patch, func))
    return FALSE;
  patches_clear (&self->decoder);
  self->shown = g_steal_pointer (&canvas);
  self->before = g_steal_pointer (&before);
  self->n_drawn++;
  return TRUE;
}

Picture *
patches_decode (Decoder *decoder, guint64 frame, PatchFunc func)
{
  Patches *self = (Patches *) decoder;

  while (self->n_drawn <= frame) {
    if (!draw_next (self, func))
      return NULL;
  }
  return picture_ref (self->shown);
}

void
patches_clear (Decoder *decoder)
{
  Patches *self = (Patches *) decoder;

  g_clear_pointer (&self->shown, picture_unref);
  g_clear_pointer (&self->before, picture_unref);
}
