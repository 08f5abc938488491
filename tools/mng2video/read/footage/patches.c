/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/footage/patches.h"

#include "read/footage/pixels.h"
#include "report.h"

/* The entries point to pages of so many patches. One array of them all would
 * abort if it could not grow. */
#define PAGE_LENGTH 1024

static void
clear_page (gpointer page)
{
  g_free (*(Patch **) page);
}

static Patch *
find_entry (const Footage *footage, guint64 index)
{
  return g_array_index (footage->entries, Patch *, index / PAGE_LENGTH) +
      index % PAGE_LENGTH;
}

gboolean
patches_add (Footage *footage, const Patch *patch, guint32 num, guint32 den)
{
  if (!footage->entries) {
    footage->entries = g_array_new (FALSE, FALSE, sizeof (Patch *));
    g_array_set_clear_func (footage->entries, clear_page);
  }
  if (footage->ends.len % PAGE_LENGTH == 0) {
    Patch *page = g_try_new (Patch, PAGE_LENGTH);

    if (!page)
      return report_error (
          "%s: not enough memory to list its frames", footage->input->name);
    g_array_append_vals (footage->entries, (gconstpointer) &page, 1);
  }
  *find_entry (footage, footage->ends.len) = *patch;
  return num > 0 ? footage_add_frame (footage, num, den)
                 : footage_add_frame (footage, 1, 10);
}

MngSize
patch_get_size (const Patch *patch)
{
  return (MngSize){ (guint32) (patch->rect.right - patch->rect.left),
    (guint32) (patch->rect.bottom - patch->rect.top) };
}

static const Patch *
get_patch (const Patches *self, guint64 index)
{
  return find_entry (self->decoder.footage, index);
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

/* FALSE if nothing of it can be drawn. It may set @problem even otherwise. */
static gboolean
check_patch (const Patch *patch, MngRect canvas, MngProblem *problem)
{
  MngSize size = patch_get_size (patch);
  gboolean is_seen =
      !mng_rect_is_empty (mng_rect_intersect (patch->rect, canvas));

  if (patch->is_malformed)
    mng_problem_fill (
        problem, MNG_PROBLEM_DAMAGED, "its control fields are not valid");
  else if (!is_seen || !mng_rect_contains (canvas, patch->rect))
    mng_problem_fill (
        problem, MNG_PROBLEM_DAMAGED, "it does not lie within the canvas");
  return is_seen && mng_limit_check_canvas (size.width, size.height, problem);
}

/* A patch that does not decode is left out. */
static gboolean
draw (Patches *self, Picture *canvas, const Patch *patch, PatchFunc func)
{
  Decoder *decoder = &self->decoder;
  const Footage *footage = decoder->footage;
  g_autoptr (Picture) picture = NULL;
  MngProblem problem = { 0 };

  if (check_patch (patch, picture_get_rect (canvas), &problem) &&
      !(picture = footage_make_picture (footage, patch_get_size (patch))))
    return FALSE;
  if (picture && func (decoder, patch, picture, &problem)) {
    MngPixels pixels = picture_get_pixels (picture);

    pixels_draw (canvas, patch->rect, &pixels, patch->blends);
    decoder->n_decoded++;
  }
  if (!input_check (footage->input))
    return FALSE;
  if (problem.kind == MNG_PROBLEM_MEMORY)
    return report_error ("%s: %s", footage->input->name, problem.text);
  if (problem.kind != MNG_PROBLEM_NONE)
    decoder_note_damage (decoder, self->n_drawn, problem.text);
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
