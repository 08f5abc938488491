/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/scout.h"

#include <string.h>

#include "chunk/writer.h"
#include "scene/scene.h"

struct _MngScout
{
  MngScene *scene;
  MngTexts *texts;
  MngMhdr header;
  gboolean has_seen_image, has_resized;
  gboolean wants_shortcut;
  MngShortcut shortcut;
  /* During a look. */
  MngFrameFacts *facts;
  gboolean is_lead_in;
};

static gboolean
note_op (gpointer data, const MngOp *op, MngProblem *problem)
{
  MngFrameFacts *facts = ((MngScout *) data)->facts;

  if (op->type == MNG_OP_IMAGE)
    facts->image_pixels +=
        (guint64) op->image->format.width * op->image->format.height;
  else if (op->type == MNG_OP_DELTA)
    facts->image_pixels +=
        (guint64) op->image->delta.width * op->image->delta.height;
  else if (op->type == MNG_OP_PASTE)
    facts->image_pixels += mng_rect_area (op->placement.clip);
  else if (op->type == MNG_OP_LAYER || op->type == MNG_OP_BACKGROUND)
    facts->layer_pixels += mng_rect_area (op->rect);
  else if (op->type == MNG_OP_DAMAGED)
    facts->damage = op->image->damage;
  return TRUE;
}

MngScout *
mng_scout_new (MngTexts *texts)
{
  MngScout *self = g_new0 (MngScout, 1);

  self->scene = mng_scene_new ();
  self->texts = texts;
  self->shortcut.state = g_byte_array_new ();
  mng_scene_listen (self->scene, note_op, self);
  return self;
}

void
mng_scout_free (MngScout *self)
{
  mng_scene_free (self->scene);
  g_byte_array_unref (self->shortcut.state);
  g_free (self);
}

static gboolean
look_at_chunk (MngScout *self, const MngChunk *chunk, MngProblem *problem)
{
  const MngProgress *progress = mng_scene_progress (self->scene);
  const MngProgress before = *progress;
  gboolean in_image = mng_scene_in_image (self->scene);
  MngFrameFacts *facts = self->facts;
  MngChunk checked;

  if (chunk->type == MNG_LOOP || chunk->type == MNG_ENDL)
    return mng_problem_set (problem, MNG_PROBLEM_UNSUPPORTED,
        "a frame has a LOOP chunk, which the demuxer should have run");
  if (!mng_chunk_parse_head (
          &checked, chunk->data - MNG_CHUNK_HEAD, chunk->offset, problem) ||
      !mng_scene_feed (self->scene, chunk, problem))
    return FALSE;
  /* The scene does not read the data of images. */
  if (in_image && mng_chunk_is_critical (chunk->type) &&
      facts->damage.kind == MNG_PROBLEM_NONE)
    mng_chunk_check_crc (chunk, &facts->damage);
  if (chunk->type == MNG_MHDR)
    mng_parse_mhdr (chunk, &self->header);
  facts->has_header |= chunk->type == MNG_MHDR && chunk->offset == 0;
  self->wants_shortcut &= chunk->type != MNG_MHDR && chunk->type != MNG_SAVE;
  self->has_resized |= chunk->type == MNG_cvAS && chunk->length > 0;
  if (chunk->type == MNG_SEEK && facts->n_layers == 0) {
    self->shortcut.exists = self->shortcut.needs_prologue;
    self->shortcut.skip = chunk->offset;
  }
  if (mng_chunk_is_text (chunk->type) && !(in_image && self->has_seen_image) &&
      !mng_texts_add_chunk (
          self->texts, chunk, in_image && !self->is_lead_in, problem))
    return FALSE;
  facts->names_software |= in_image && !self->has_seen_image &&
      chunk->type == MNG_tEXt && chunk->length >= sizeof "Software" &&
      memcmp (chunk->data, "Software", sizeof "Software") == 0;
  self->has_seen_image |= chunk->type == MNG_IEND;
  facts->n_layers += MAX (progress->foregrounds - before.foregrounds,
      (guint64) (progress->backgrounds > before.backgrounds));
  facts->n_seeks += chunk->type == MNG_SEEK;
  facts->has_save |= chunk->type == MNG_SAVE;
  facts->freezes |=
      chunk->type == MNG_SAVE && mng_scene_has_frozen_objects (self->scene);
  return TRUE;
}

static MngPause
get_pause (const MngScene *scene)
{
  const MngProgress *progress = mng_scene_progress (scene);
  MngPause pause = { progress->delay, progress->timeout, progress->condition,
    progress->signals };

  if (pause.delay == 0)
    return (MngPause){ .timeout = MNG_INFINITY };
  /* In MNG 0.91 the timeout is added to the delay. */
  if (mng_scene_follows_draft (scene) &&
      pause.condition >= MNG_CONDITION_USER && pause.delay < MNG_INFINITY)
    pause.timeout = MIN (pause.delay + pause.timeout, MNG_INFINITY);
  return pause;
}

void
mng_scout_want_shortcut (MngScout *self)
{
  self->wants_shortcut = TRUE;
}

MngShortcut
mng_scout_get_shortcut (const MngScout *self)
{
  return self->shortcut;
}

/* The state is written now, since the frame will change it. */
static void
begin_shortcut (MngScout *self)
{
  GByteArray *state = g_byte_array_set_size (self->shortcut.state, 0);

  self->shortcut = (MngShortcut){ .state = state,
    .needs_prologue = mng_scene_is_saved (self->scene) };
  if (!self->wants_shortcut || !mng_scene_is_restorable (self->scene))
    return;
  if (!self->shortcut.needs_prologue)
    mng_write_mhdr (state, &self->header);
  mng_scene_write_state (self->scene, state);
}

/* These are the demuxer's sync points. The frames up to SAVE may leave the
 * canvas at another size than the next SEEK expects. */
static void
end_shortcut (MngScout *self, const MngFrameFacts *facts)
{
  MngShortcut *shortcut = &self->shortcut;

  if (shortcut->exists)
    g_byte_array_set_size (shortcut->state, 0);
  else
    shortcut->exists = facts->covers && shortcut->state->len > 0;
  shortcut->exists &=
      self->wants_shortcut && !(self->has_resized && shortcut->needs_prologue);
  self->wants_shortcut = FALSE;
}

gboolean
mng_scout_look (MngScout *self, GBytes *chunks, gboolean is_lead_in,
    MngFrameFacts *facts, MngProblem *problem)
{
  const MngProgress *progress = mng_scene_progress (self->scene);
  MngChunkIter iter = { 0 };
  MngRect frame;

  *(self->facts = facts) = (MngFrameFacts){ 0 };
  self->is_lead_in = is_lead_in;
  iter.at = g_bytes_get_data (chunks, &iter.left);
  begin_shortcut (self);
  mng_scene_begin_frame (self->scene);
  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    if (!look_at_chunk (self, &chunk, problem))
      return FALSE;
  }
  frame = mng_scene_get_frame (self->scene);
  if (iter.left > 0 || mng_scene_in_image (self->scene) ||
      mng_rect_is_empty (frame))
    return mng_problem_damaged (problem, "a buffer is not a whole frame");
  if (self->header.ticks_per_second <= G_MAXINT32)
    facts->ticks_per_second = self->header.ticks_per_second;
  facts->pause = get_pause (self->scene);
  facts->canvas = (MngSize){ (guint32) frame.right, (guint32) frame.bottom };
  facts->covers = progress->covered;
  facts->is_translucent_picture =
      facts->n_layers == 1 && progress->spanned && !progress->covered;
  facts->steps = progress->steps;
  end_shortcut (self, facts);
  return TRUE;
}
