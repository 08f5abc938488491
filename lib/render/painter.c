/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/painter.h"

#include <string.h>

#include "dsp/dsp.h"
#include "render/object/delta.h"
#include "render/object/magnify.h"

#define WORK_FOR_AN_OP 128
#define WORK_FOR_AN_IMAGE 4096

GPtrArray *
mng_painter_new_slots (void)
{
  return g_ptr_array_new_with_free_func (
      (GDestroyNotify) mng_object_buffer_free);
}

static MngObjectBuffer *
get_slot (const MngPainter *painter, guint slot)
{
  return slot < painter->slots->len ? painter->slots->pdata[slot] : NULL;
}

/* The object buffer in @slot, or NULL if it has no pixels because its image was
 * damaged. */
static MngObjectBuffer *
get_pixels (const MngPainter *painter, guint slot)
{
  MngObjectBuffer *buffer = get_slot (painter, slot);

  return buffer &&
          (buffer->samples.raster.block || buffer->picture.raster.block)
      ? buffer
      : NULL;
}

static void
set_slot (MngPainter *painter, guint slot, MngObjectBuffer *buffer)
{
  if (slot >= painter->slots->len)
    g_ptr_array_set_size (painter->slots, (gint) slot + 1);
  mng_object_buffer_free (painter->slots->pdata[slot]);
  painter->slots->pdata[slot] = buffer;
}

void
mng_painter_clear (MngPainter *painter)
{
  g_ptr_array_set_size (painter->slots, 0);
  mng_canvas_clear (&painter->canvas);
  mng_last_image_forget (&painter->last_image);
  painter->repeat.image = NULL;
}

void
mng_painter_forget_pictures (MngPainter *painter)
{
  mng_last_image_forget (&painter->last_image);
  for (guint slot = 0; slot < painter->slots->len; slot++) {
    if (get_slot (painter, slot))
      mng_object_buffer_invalidate_picture (get_slot (painter, slot));
  }
}

static void
warn (MngPainter *painter, const MngProblem *problem, const MngImage *image)
{
  MngProblem warning = *problem;

  mng_problem_locate (&warning, image->type, image->chunks.offset);
  painter->n_damaged++;
  painter->has_left_out |= !warning.recovered;
  if (painter->warning.kind == MNG_PROBLEM_NONE)
    painter->warning = warning;
  if (painter->on_warning)
    painter->on_warning (&warning, painter->on_warning_data);
}

/* Turns a failure (!@ok) on @image into a warning. Returns FALSE if the problem
 * is fatal. */
static gboolean
tolerate_damage (MngPainter *painter, const MngImage *image, gboolean ok)
{
  MngProblem *problem = &painter->budget.problem;

  if (!ok && mng_problem_is_fatal (problem)) {
    mng_problem_locate (problem, image->type, image->chunks.offset);
    return FALSE;
  }
  if (!ok)
    warn (painter, problem, image);
  return TRUE;
}

static gboolean
decode (MngPainter *painter, const MngOp *op, MngObjectBuffer **result)
{
  gboolean ok;

  if (!mng_budget_spend (&painter->budget, WORK_FOR_AN_IMAGE))
    return FALSE;
  if (!mng_job_is_needed (op))
    return TRUE;
  ok = mng_lookahead_decode (painter->lookahead, op, result, &painter->budget);
  painter->n_decoded += ok;
  if (ok && (*result)->samples.warning)
    warn (painter, (*result)->samples.warning, op->image);
  return tolerate_damage (painter, op->image, ok);
}

static gboolean
store_image (MngPainter *painter, const MngOp *op)
{
  MngObjectBuffer *buffer = NULL;
  gboolean ok;

  set_slot (painter, op->slot, NULL);
  ok = decode (painter, op, &buffer);
  set_slot (painter, op->slot, buffer);
  return ok;
}

/* A repeat is charged as if it were decoded, so that the limit on work does not
 * depend on what is remembered. A damaged image never is, so each copy of it
 * gets its warning. */
static gboolean
store_transient_image (MngPainter *painter, const MngOp *op)
{
  MngLastImage *last = &painter->last_image;
  MngBudget *budget = &painter->budget;
  guint64 work = budget->work, n_damaged = painter->n_damaged;
  MngObjectBuffer *buffer;

  set_slot (painter, 0, mng_last_image_take_buffer (last));
  if (mng_last_image_equals (last, op)) {
    mng_lookahead_skip (painter->lookahead, op, budget);
    painter->repeat = *op;
    painter->n_decoded++;
    return mng_budget_spend (budget, last->work);
  }
  if (!store_image (painter, op))
    return FALSE;
  if (painter->n_damaged == n_damaged && (buffer = get_pixels (painter, 0))) {
    buffer->picture.serial = ++painter->serial;
    mng_last_image_set (
        last, op, painter->serial, budget->work - work, budget->pool);
  }
  return TRUE;
}

/* For a repeat whose pixels are needed after all, and are gone. */
static gboolean
decode_repeat (MngPainter *painter)
{
  painter->budget.work -= painter->last_image.work;
  painter->n_decoded--;
  if (!store_image (painter, &painter->repeat))
    return FALSE;
  if (get_pixels (painter, 0))
    get_slot (painter, 0)->picture.serial = painter->last_image.serial;
  return TRUE;
}

static void
drop (MngPainter *painter, guint slot)
{
  if (slot == 0) {
    painter->repeat.image = NULL;
    if (get_slot (painter, 0))
      mng_last_image_keep_buffer (
          &painter->last_image, g_steal_pointer (&painter->slots->pdata[0]));
  }
  set_slot (painter, slot, NULL);
}

static gboolean
apply_delta (MngPainter *painter, const MngOp *op)
{
  MngObjectBuffer *buffer = get_slot (painter, op->slot), *data = NULL;
  gboolean ok = decode (painter, op, &data);

  if (ok && buffer)
    ok = tolerate_damage (painter, op->image,
        mng_delta_apply (buffer, op->image,
            data ? &data->samples : &(MngSamples){ 0 }, op->color_info,
            &painter->budget));
  mng_object_buffer_free (data);
  return ok;
}

static gboolean
refresh (MngPainter *painter, MngObjectBuffer *buffer)
{
  if (!mng_object_buffer_refresh (buffer, &painter->space, &painter->budget))
    return FALSE;
  if (buffer->picture.serial == 0)
    buffer->picture.serial = ++painter->serial;
  return TRUE;
}

static gboolean
draw_layer (MngPainter *painter, const MngOp *op)
{
  gboolean repeats = op->slot == 0 && painter->repeat.image;
  MngObjectBuffer *buffer;

  if (repeats &&
      mng_canvas_keep (
          &painter->canvas, painter->last_image.serial, &op->placement))
    return TRUE;
  if (repeats && !get_pixels (painter, 0) && !decode_repeat (painter))
    return FALSE;
  buffer = get_pixels (painter, op->slot);
  /* An image that has come twice keeps its pixels for the third time. */
  return !buffer ||
      (refresh (painter, buffer) &&
          mng_canvas_draw (&painter->canvas, &buffer->picture, &op->placement,
              op->slot == 0 && !repeats, &painter->budget));
}

static void
scale_to_canvas_depth (const MngPainter *painter, guint16 *color)
{
  guint8 narrow[4];

  mng_dsp_get ()->narrow (narrow, color, 4);
  for (guint c = 0; c < 4 && painter->space.bytes == 1; c++)
    color[c] = narrow[c];
}

void
mng_painter_get_matte (
    const MngPainter *painter, gboolean use_advisory, guint16 *color)
{
  for (guint c = 0; c < 3; c++)
    color[c] = use_advisory && painter->has_advisory_color
        ? painter->advisory_color[c]
        : (painter->background >> (16 - 8 * c) & 0xff) * 257;
  color[3] = G_MAXUINT16;
  scale_to_canvas_depth (painter, color);
}

/* Makes @color, or no colour if it is NULL, the advisory colour, unless part of
 * the canvas outside @rect still shows another. Returns whether it is that now.
 */
static gboolean
adopt_advisory_color (MngPainter *painter, MngRect rect, const guint16 *color)
{
  if (painter->canvas.opaque ||
      mng_rect_contains (rect, mng_raster_rect (&painter->canvas.ring.shape))) {
    painter->has_advisory_color = color != NULL;
    if (color)
      memcpy (painter->advisory_color, color, sizeof painter->advisory_color);
  }
  if (!color || !painter->has_advisory_color)
    return !color && !painter->has_advisory_color;
  return memcmp (painter->advisory_color, color,
             sizeof painter->advisory_color) == 0;
}

/* An advisory colour is left for the output to flatten on, so that the canvas
 * keeps its alpha for a later change of format. It is drawn only where two
 * colours show at once. */
static gboolean
draw_background (MngPainter *painter, const MngOp *op)
{
  gboolean mandatory = op->back && op->back->color_mandatory;
  gboolean visible = mandatory || painter->space.follows_advice, deferred;
  g_autoptr (MngTransform) transform = NULL;
  guint16 color[4] = { [3] = G_MAXUINT16 };

  if (op->back) {
    memcpy (color, op->back->color, sizeof op->back->color);
    if (!mng_color_cache_find (visible || !op->color_info->tags.profile
                ? painter->space.colors
                : NULL,
            &op->color_info->tags, FALSE, 2, &transform, &painter->budget) ||
        !mng_transform_apply (transform, (guint8 *) color, 1, &painter->budget))
      return FALSE;
  }
  deferred = !mandatory &&
      (adopt_advisory_color (painter, op->rect, op->back ? color : NULL) ||
          !visible);
  if (op->back && !deferred)
    scale_to_canvas_depth (painter, color);
  else
    mng_painter_get_matte (painter, FALSE, color);
  if (deferred)
    color[3] = 0;
  return mng_canvas_fill (&painter->canvas, op->rect, color, &painter->budget);
}

static gboolean
copy (MngPainter *painter, const MngOp *op)
{
  const MngObjectBuffer *source = get_slot (painter, op->source);
  MngObjectBuffer *buffer =
      source ? mng_object_buffer_copy (source, &painter->budget) : NULL;

  set_slot (painter, op->slot, buffer);
  return buffer || !source;
}

static gboolean
make_blank (MngPainter *painter, const MngOp *op)
{
  static const guint16 transparent[4] = { 0 };
  MngObjectBuffer *buffer = mng_object_buffer_new (&painter->budget);
  MngRaster *raster;

  set_slot (painter, op->slot, buffer);
  if (!buffer)
    return FALSE;
  raster = &buffer->samples.raster;
  buffer->samples.color_type = MNG_RGBA;
  buffer->samples.depth = (guint8) (8 * painter->space.bytes);
  return mng_raster_alloc (raster, op->rect.right - op->rect.left,
             op->rect.bottom - op->rect.top, 4, painter->space.bytes,
             &painter->budget) &&
      mng_raster_fill (raster, transparent, &painter->budget);
}

static gboolean
paste (MngPainter *painter, const MngOp *op)
{
  MngObjectBuffer *buffer = get_pixels (painter, op->slot),
                  *source = get_pixels (painter, op->source);
  MngBudget *budget = &painter->budget;
  MngDrawList *draw_list = &painter->canvas.draw_list;
  MngPicture picture;
  MngRect rect;
  gboolean ok;

  if (!buffer || !source)
    return TRUE;
  if (!mng_object_buffer_flatten (buffer, &painter->space, budget) ||
      !refresh (painter, source))
    return FALSE;
  rect = mng_compose_extent (
      &buffer->samples.raster, &source->picture, &op->placement);
  if (mng_rect_is_empty (rect))
    return TRUE;
  /* An object may be pasted onto itself. The extra reference makes the
   * destination a copy, so that the source is read as it was. */
  picture = source->picture;
  picture.raster = mng_raster_share (&picture.raster);
  ok = mng_object_buffer_prepare_change (buffer, rect, budget) &&
      mng_draw_list_compose (draw_list, &buffer->samples.raster, &picture,
          &op->placement, rect, budget) &&
      mng_draw_list_finish (draw_list, budget);
  mng_raster_clear (&picture.raster);
  return ok;
}

static gboolean
run (MngPainter *painter, const MngOp *op)
{
  gboolean only_paints = op->type == MNG_OP_BACKGROUND ||
      op->type == MNG_OP_BACKGROUND_IMAGE || op->type == MNG_OP_LAYER;

  /* Pending draw commands hold references to pictures. Run them before an
   * object changes, or its picture would have to be copied. */
  if (!only_paints &&
      !mng_draw_list_finish (&painter->canvas.draw_list, &painter->budget))
    return FALSE;
  switch (op->type) {
    case MNG_OP_RESET:
      g_ptr_array_set_size (painter->slots, 0);
      G_GNUC_FALLTHROUGH;
    case MNG_OP_RESIZE:
      mng_canvas_reset (&painter->canvas, op->rect.right, op->rect.bottom,
          painter->space.bytes);
      painter->has_advisory_color = FALSE;
      return TRUE;
    case MNG_OP_BACKGROUND:
      return draw_background (painter, op);
    case MNG_OP_BACKGROUND_IMAGE:
      return !(op->back->image_mandatory || painter->space.follows_advice) ||
          draw_layer (painter, op);
    case MNG_OP_LAYER:
      return draw_layer (painter, op);
    case MNG_OP_IMAGE:
      return mng_job_is_transient (op) ? store_transient_image (painter, op)
                                       : store_image (painter, op);
    case MNG_OP_DELTA:
      return apply_delta (painter, op);
    case MNG_OP_DAMAGED:
      warn (painter, &op->image->damage, op->image);
      return TRUE;
    case MNG_OP_COPY:
      return copy (painter, op);
    case MNG_OP_DROP:
      drop (painter, op->slot);
      return TRUE;
    case MNG_OP_MAGNIFY:
      return !get_pixels (painter, op->slot) ||
          mng_magnify (get_slot (painter, op->slot), op->magn, op->concrete,
              &painter->budget);
    case MNG_OP_BLANK:
      return make_blank (painter, op);
    case MNG_OP_PASTE:
      return paste (painter, op);
  }
  g_return_val_if_reached (FALSE);
}

gboolean
mng_painter_run (gpointer data, const MngOp *op, MngProblem *problem)
{
  MngPainter *painter = data;

  painter->has_left_out = FALSE;
  if (!mng_budget_spend (&painter->budget, WORK_FOR_AN_OP) ||
      !run (painter, op)) {
    *problem = painter->budget.problem;
    return FALSE;
  }
  if (painter->on_object)
    painter->on_object (op, get_slot (painter, op->slot), painter->has_left_out,
        painter->on_object_data);
  return TRUE;
}
