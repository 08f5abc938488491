/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/rewriter.h"

#include <string.h>

#include "chunk/writer.h"
#include "mux/copy.h"
#include "mux/renumber.h"

#define ALL_IDS ((MngRange){ 1, G_MAXUINT16 })
#define CLON_LENGTH 16
#define CLON_ABSTRACT 6

/* What the scene has done for one chunk. */
typedef struct
{
  MngLayer layer;
  guint slot; /* that the layer shows */
  struct
  {
    guint16 id; /* of BACK's image, or 0 */
    gboolean was_visible; /* before the chunk */
    guint slot; /* 0 unless the background shows it */
    gboolean is_hidden; /* MNG 0.91 shows it even so */
  } back;
  MngImage image; /* that it has ended */
  gboolean has_image;
} Effect;

struct _MngRewriter
{
  MngSegments *segments;
  MngScene *scene;
  GByteArray *part; /* of a chunk that is taken apart */
  /* The output has one SAVE. Objects that any other SAVE freezes are ordinary
   * ones there, and get ids above those that are frozen. */
  gboolean shares_save;
  guint16 last_frozen, shift;

  /* Of the current frame. */
  const MngFramePlan *plan;
  guint64 layers_left;
  guint seeks_left;
  MngName chapter; /* until it is written */
  MngChunkIter image; /* the chunks of the current one so far */
  Effect effect;
  MngProblem *problem;
};

static gboolean
note_op (gpointer data, const MngOp *op, MngProblem *problem)
{
  MngRewriter *self = data;
  Effect *effect = &self->effect;

  switch (op->type) {
    case MNG_OP_BACKGROUND:
      effect->layer.has_background = TRUE;
      effect->layer.background = op->rect;
      break;
    case MNG_OP_BACKGROUND_IMAGE:
      effect->back.slot = op->slot;
      effect->back.is_hidden =
          !mng_scene_is_visible (self->scene, op->back->image_id);
      break;
    case MNG_OP_LAYER:
      effect->slot = op->slot;
      effect->layer.extent = op->rect;
      effect->layer.seen = mng_rect_intersect (op->rect, op->placement.clip);
      effect->layer.opaque = op->opaque;
      break;
    case MNG_OP_IMAGE:
    case MNG_OP_DELTA:
    case MNG_OP_DAMAGED:
      effect->image = *op->image;
      effect->has_image = TRUE;
      break;
    default:
      break;
  }
  return TRUE;
}

MngRewriter *
mng_rewriter_new (MngSegments *segments)
{
  MngRewriter *self = g_new0 (MngRewriter, 1);

  self->segments = segments;
  self->scene = mng_scene_new ();
  self->part = g_byte_array_new ();
  mng_scene_listen (self->scene, note_op, self);
  return self;
}

void
mng_rewriter_free (MngRewriter *self)
{
  mng_scene_free (self->scene);
  g_byte_array_unref (self->part);
  g_free (self);
}

/* From the source's terms to the output's */

static gboolean
refuse (MngRewriter *self, const char *reason)
{
  return mng_problem_set (self->problem, MNG_PROBLEM_UNSUPPORTED, "%s", reason);
}

static gboolean
renumber (MngRewriter *self, GByteArray *out, guint start)
{
  return mng_renumber (out, start, self->shift) ||
      refuse (self, "the files together need more than 65533 object ids");
}

static guint16
map_id (const MngRewriter *self, guint16 id)
{
  return id == 0 ? 0 : (guint16) MIN (id + self->shift, G_MAXUINT16);
}

/* The source's canvas can have another size than the output's. */
static MngRect
map_rect (const MngRewriter *self, MngRect rect)
{
  return mng_rect_equal (rect, mng_scene_get_frame (self->scene))
      ? self->segments->frame
      : rect;
}

static void
get_globals (const MngRewriter *self, MngGlobals *globals)
{
  mng_scene_get_globals (self->scene, globals);
  globals->aspect = self->plan->aspect;
  globals->back.image_id = map_id (self, globals->back.image_id);
}

static MngDestination
get_destination (const MngRewriter *self)
{
  MngDestination destination = mng_scene_get_destination (self->scene);

  destination.id = map_id (self, destination.id);
  destination.clip = map_rect (self, destination.clip);
  return destination;
}

static GByteArray *
prepare (MngRewriter *self, const MngDestination *destination)
{
  g_auto (MngGlobals) globals = { 0 };

  get_globals (self, &globals);
  return mng_segments_prepare (self->segments, &globals, destination);
}

static GByteArray *
reserve (MngRewriter *self, gsize size)
{
  return mng_mux_file_reserve (self->segments->file, size, self->problem);
}

/* Whether the source has frozen objects that the output has not. */
static gboolean
has_thawed_objects (const MngRewriter *self)
{
  return !self->shares_save && mng_scene_has_frozen_objects (self->scene);
}

static gboolean
is_thawed (const MngRewriter *self, MngRange range)
{
  return has_thawed_objects (self) &&
      mng_scene_find_frozen (self->scene, range);
}

static gboolean
feed (MngRewriter *self, const MngChunk *chunk)
{
  Effect *effect = &self->effect;

  effect->layer = (MngLayer){ 0 };
  effect->slot = effect->back.slot = 0;
  effect->back.id = mng_scene_get_back_image (self->scene);
  effect->back.was_visible =
      mng_scene_is_visible (self->scene, effect->back.id);
  effect->back.is_hidden = effect->has_image = FALSE;
  return mng_scene_feed (self->scene, chunk, self->problem);
}

/* Layers */

/* The frame's delay follows its last layer. */
static MngPause
take_pause (MngRewriter *self)
{
  mng_framing_begin_subframe (&self->segments->framing, &self->chapter);
  self->chapter = (MngName){ "" };
  return --self->layers_left == 0 ? self->plan->pause : (MngPause){ 0 };
}

static void
write_visibility (GByteArray *out, guint16 id, gboolean visible)
{
  mng_write_show (
      out, &(MngShow){ { id, id }, visible ? MNG_SHOW_MARK : MNG_SHOW_HIDE });
}

/* It comes before the chunk that causes it, which may show or hide its image.
 */
static void
write_background (MngRewriter *self, const MngPause *pause, GByteArray *out)
{
  const Effect *effect = &self->effect;
  guint16 id = map_id (self, effect->back.id);
  gboolean toggles = (effect->back.slot != 0) != effect->back.was_visible;

  if (toggles)
    write_visibility (out, id, !effect->back.was_visible);
  mng_framing_write_background (&self->segments->framing,
      map_rect (self, effect->layer.background), pause, out);
  if (toggles)
    write_visibility (out, id, effect->back.was_visible);
}

/* With @edits, the chunk changes the pixels that the layer shows. */
static gboolean
write_layer (MngRewriter *self, gboolean edits, GByteArray *out)
{
  MngFraming *framing = &self->segments->framing;
  const Effect *effect = &self->effect;
  MngLayer layer = effect->layer;
  MngPause pause;

  layer.extent = map_rect (self, layer.extent);
  layer.seen = map_rect (self, layer.seen);
  layer.background = map_rect (self, layer.background);
  if (self->plan->is_hidden) {
    layer = (MngLayer){ .extent = layer.extent };
  } else if (effect->back.is_hidden ||
      (effect->back.id && mng_framing_splits (framing, &layer))) {
    if (edits && effect->back.slot && effect->back.slot == effect->slot)
      return refuse (self,
          "a clipped layer changes the image of the background that is "
          "cleared for it, which only a new encoding can keep");
    write_background (self, &(MngPause){ 0 }, out);
    layer.has_background = FALSE;
  }
  pause = take_pause (self);
  mng_framing_write_layer (framing, &layer, &pause, out);
  return TRUE;
}

static guint64
count_foregrounds (const MngRewriter *self)
{
  return mng_scene_progress (self->scene)->foregrounds;
}

static gboolean
take_fram (MngRewriter *self, const MngChunk *chunk)
{
  MngName name = chunk->length > 1 && self->plan->pause.delay > 0
      ? mng_name_from_latin1 (chunk->data + 1, chunk->length - 1)
      : (MngName){ "" };

  if (!feed (self, chunk))
    return FALSE;
  if (self->effect.layer.has_background) {
    GByteArray *out = prepare (self, NULL);
    MngPause pause = take_pause (self);

    if (!self->plan->is_hidden)
      write_background (self, &pause, out);
  }
  mng_framing_begin_subframe (&self->segments->framing, &name);
  return TRUE;
}

/* Images */

static gboolean
needs_scaling (const MngRewriter *self)
{
  return self->plan->pause.delay > 0 &&
      !mng_rect_equal (mng_rect_at (0, 0, self->plan->facts->canvas.width,
                           self->plan->facts->canvas.height),
          self->segments->frame);
}

static gboolean
take_iend (MngRewriter *self, const MngChunk *chunk)
{
  MngDestination destination = get_destination (self);
  gboolean is_delta = mng_read_u32 (self->image.at + 4) == MNG_DHDR;
  gboolean is_passing = !is_delta && destination.id == 0;
  guint parent_color_type = mng_scene_get_color_type (
      self->scene, mng_read_u16 (self->image.at + MNG_CHUNK_HEAD));
  guint64 before = count_foregrounds (self);
  MngImage *image = &self->effect.image;
  gboolean is_layer;
  GByteArray *out;
  guint start;

  if (!feed (self, chunk))
    return FALSE;
  is_layer = count_foregrounds (self) > before;
  if (is_passing && is_layer && self->plan->is_hidden) {
    self->layers_left--;
    return TRUE;
  }
  /* The scene says nothing of an image that is neither shown nor stored. */
  if (!self->effect.has_image)
    *image = (MngImage){ 0 };
  image->chunks = self->image;
  out = prepare (self, is_delta ? NULL : &destination);
  if (is_layer && !write_layer (self, TRUE, out))
    return FALSE;
  if (is_passing && is_layer && needs_scaling (self))
    return mng_copy_image_scaled (image,
        (MngSize){ (guint32) self->segments->frame.right,
            (guint32) self->segments->frame.bottom },
        self->effect.layer.opaque, self->segments->file, self->problem);
  if (!(out = reserve (self, image->chunks.left)))
    return FALSE;
  start = out->len;
  mng_copy_image (image, parent_color_type, out);
  return renumber (self, out, start);
}

/* Objects */

static void
write_disc (MngRewriter *self, const MngChunk *chunk, GByteArray *out)
{
  guint start = mng_write_begin (out, MNG_DISC);

  for (gsize at = 0; at < chunk->length; at += 2) {
    guint16 id = mng_read_u16 (chunk->data + at);

    if (id != 0 && !is_thawed (self, (MngRange){ id, id }))
      mng_write_u16 (out, id);
  }
  /* An empty one would discard all. */
  if (chunk->length > 0 && out->len == start + MNG_CHUNK_HEAD)
    g_byte_array_set_size (out, start);
  else
    mng_write_end (out, start);
}

static void
write_clon (const MngChunk *chunk, GByteArray *out)
{
  guint8 fields[CLON_LENGTH] = { 0 };
  MngClon clon;

  if (!mng_parse_clon (chunk, &clon))
    return;
  memcpy (fields, chunk->data, chunk->length);
  fields[CLON_ABSTRACT] = (guint8) clon.abstract;
  mng_write_chunk (out, MNG_CLON, fields, chunk->length);
}

/* A SEEK that the output lacks may have reset what the target is relative to.
 */
static void
write_absolute_past (MngRewriter *self, const MngChunk *chunk, GByteArray *out)
{
  guint start = mng_write_begin (out, MNG_PAST);
  gint32 x, y;

  mng_scene_get_target (self->scene, &x, &y);
  mng_write_u16 (out, mng_read_u16 (chunk->data));
  mng_write_u8 (out, MNG_TARGET_ABSOLUTE);
  mng_write_u32 (out, (guint32) x);
  mng_write_u32 (out, (guint32) y);
  g_byte_array_append (
      out, chunk->data + MNG_PAST_HEAD, chunk->length - MNG_PAST_HEAD);
  mng_write_end (out, start);
}

/* Writes the chunk less its effect on object 0, which the destination has. */
static void
write_action (MngRewriter *self, const MngChunk *chunk, GByteArray *out)
{
  MngPlace place;
  MngMagn magn;
  MngShow show;
  MngDefi defi;

  if (chunk->type == MNG_DISC) {
    write_disc (self, chunk, out);
  } else if (chunk->type == MNG_DEFI && mng_parse_defi (chunk, &defi)) {
    mng_write_defi (out, &defi);
  } else if (chunk->type == MNG_PAST && has_thawed_objects (self)) {
    write_absolute_past (self, chunk, out);
  } else if (chunk->type == MNG_CLON) {
    write_clon (chunk, out);
  } else if (chunk->type == MNG_MAGN && mng_parse_magn (chunk, &magn)) {
    magn.range.first = MAX (magn.range.first, 1);
    mng_write_magn (out, &magn);
  } else if ((chunk->type == MNG_MOVE || chunk->type == MNG_CLIP) &&
      mng_parse_place (chunk, &place)) {
    place.range.first = MAX (place.range.first, 1);
    mng_write_place (out, chunk->type, &place);
  } else if (chunk->type == MNG_SHOW && mng_parse_show (chunk, &show) &&
      (show.range.first | show.range.last) &&
      (self->shift > 0 || !show.range.first || !show.range.last)) {
    show.range =
        (MngRange){ MAX (show.range.first, 1), MAX (show.range.last, 1) };
    mng_write_show (out, &show);
  } else {
    mng_write_chunk (out, chunk->type, chunk->data, chunk->length);
  }
}

static guint16
get_id (const MngChunk *chunk, guint at)
{
  return chunk->length >= at + 2 ? mng_read_u16 (chunk->data + at) : 0;
}

static gboolean
only_sets_object0 (const MngChunk *chunk)
{
  MngMagn magn;

  if (chunk->type == MNG_MAGN && mng_parse_magn (chunk, &magn))
    return magn.range.last == 0 || !mng_magn_is_active (&magn);
  if (chunk->type == MNG_MOVE || chunk->type == MNG_CLIP)
    return get_id (chunk, 2) == 0;
  return chunk->type == MNG_DEFI && get_id (chunk, 0) == 0;
}

/* Whether the chunk spares an object only because that is frozen. */
static gboolean
relies_on_freezing (const MngRewriter *self, const MngChunk *chunk)
{
  MngMagn magn;
  MngClon clon;

  if (chunk->type == MNG_MAGN && mng_parse_magn (chunk, &magn))
    return is_thawed (self, magn.range);
  return chunk->type == MNG_CLON && mng_parse_clon (chunk, &clon) &&
      clon.type == MNG_CLONE_RENUMBER &&
      is_thawed (self, (MngRange){ clon.source, clon.source });
}

/* @chunk makes one layer at most. */
static gboolean
take_action (MngRewriter *self, const MngChunk *chunk)
{
  MngDestination destination = get_destination (self);
  guint64 before = count_foregrounds (self);
  GByteArray *out;
  guint start;

  if (only_sets_object0 (chunk))
    return feed (self, chunk);
  if (relies_on_freezing (self, chunk))
    return refuse (self,
        "a MAGN or CLON chunk relies on frozen objects, which only the first "
        "of several files can have");
  destination.id = 0;
  out = prepare (self,
      chunk->type == MNG_PAST && get_id (chunk, 0) == 0 ? &destination : NULL);
  start = out->len;
  if (chunk->type == MNG_DISC && chunk->length == 0 &&
      has_thawed_objects (self)) {
    mng_scene_write_discards (self->scene, out);
    return feed (self, chunk) && renumber (self, out, start);
  }
  if (!feed (self, chunk))
    return FALSE;
  if (count_foregrounds (self) > before &&
      !write_layer (self, chunk->type != MNG_SHOW, out))
    return FALSE;
  if (!(out = reserve (self, chunk->length)))
    return FALSE;
  start = out->len;
  write_action (self, chunk, out);
  if (chunk->type == MNG_DEFI)
    mng_segments_note_defi (self->segments, map_id (self, get_id (chunk, 0)));
  return renumber (self, out, start);
}

/* A FRAM may have to come between the layers of a SHOW or a MAGN. */
static gboolean
take_actions (MngRewriter *self, const MngChunk *chunk)
{
  MngSplit split;
  MngChunk part;

  if (!mng_scene_split_layers (self->scene, chunk, &split))
    return take_action (self, chunk);
  while (split.type &&
      mng_scene_split_next (
          self->scene, &split, g_byte_array_set_size (self->part, 0))) {
    mng_chunk_iter_next (
        &(MngChunkIter){ self->part->data, self->part->len, chunk->offset },
        &part);
    if (!take_action (self, &part))
      return FALSE;
  }
  return TRUE;
}

/* Segments */

static void
ask_for_seek (MngRewriter *self, const MngName *name, const MngTerm *term)
{
  mng_segments_ask_for_seek (self->segments, &self->chapter, NULL);
  mng_segments_ask_for_seek (self->segments, name, term);
  self->chapter = (MngName){ "" };
}

/* Does to the objects what a SEEK does, as far as the output needs that. */
static gboolean
end_segment (MngRewriter *self, gboolean discards)
{
  GByteArray *out = mng_mux_file_get_chunks (self->segments->file);
  guint start = out->len;

  mng_scene_write_frozen_attributes (self->scene, out);
  if (discards)
    mng_scene_write_discards (self->scene, out);
  return renumber (self, out, start);
}

static gboolean
take_mhdr (MngRewriter *self, const MngChunk *chunk)
{
  gboolean awaits_save = mng_segments_await_save (self->segments);
  gboolean is_first = mng_rect_is_empty (mng_scene_get_frame (self->scene));

  if (!is_first && !end_segment (self, awaits_save))
    return FALSE;
  if (!is_first || !awaits_save)
    ask_for_seek (self, &(MngName){ "" }, NULL);
  self->shares_save = FALSE;
  self->shift = self->last_frozen;
  return feed (self, chunk);
}

static gboolean
take_save (MngRewriter *self, const MngChunk *chunk)
{
  g_auto (MngGlobals) globals = { 0 };

  if (!feed (self, chunk))
    return FALSE;
  if (mng_segments_await_save (self->segments)) {
    get_globals (self, &globals);
    mng_segments_write_save (self->segments, &globals);
    self->shares_save = TRUE;
    self->last_frozen = mng_scene_find_frozen (self->scene, ALL_IDS);
  }
  return TRUE;
}

static gboolean
take_seek (MngRewriter *self, const MngChunk *chunk)
{
  MngName name = mng_name_from_latin1 (chunk->data, chunk->length);
  gboolean is_last = --self->seeks_left == 0, is_thawing;

  if (!mng_scene_is_saved (self->scene))
    return mng_problem_damaged (self->problem, "a SEEK comes before SAVE");
  is_thawing = has_thawed_objects (self);
  if (!end_segment (self, is_thawing))
    return FALSE;
  if (is_thawing)
    mng_framing_begin_subframe (&self->segments->framing, &name);
  else
    ask_for_seek (self, &name, is_last ? self->plan->term : NULL);
  return feed (self, chunk);
}

/* Whether the frame needs nothing but settings from those before it. */
static gboolean
can_start_segment (const MngRewriter *self)
{
  return self->plan->facts->covers && mng_scene_is_restorable (self->scene) &&
      !has_thawed_objects (self) && !mng_segments_await_save (self->segments);
}

/* Other chunks */

/* By PNG's rule for a chunk that is not known (MNG 0.91, 7). */
static gboolean
is_public_and_safe_to_copy (guint32 type)
{
  return (type & MNG_TYPE (0x20, 0x20, 0, 0x20)) == MNG_TYPE (0x20, 0, 0, 0x20);
}

static gboolean
is_worth_copying (const MngRewriter *self, const MngChunk *chunk)
{
  gboolean is_at_start = self->segments->framing.n_layers == 0;

  switch (chunk->type) {
    case MNG_nEED:
      return !g_strstr_len ((const char *) chunk->data, chunk->length, "draft");
    /* These are settings that the scene does not follow, so that a segment
     * could not put them back. */
    case MNG_evNT:
    case MNG_pHYs:
    case MNG_sBIT:
    case MNG_sPLT:
      return is_at_start;
    default:
      return !mng_chunk_flags (chunk->type) &&
          is_public_and_safe_to_copy (chunk->type);
  }
}

static gboolean
take_other (MngRewriter *self, const MngChunk *chunk)
{
  if (is_worth_copying (self, chunk) && mng_chunk_is_intact (chunk)) {
    GByteArray *out = reserve (self, chunk->length);

    if (!out)
      return FALSE;
    mng_write_chunk (out, chunk->type, chunk->data, chunk->length);
  }
  return feed (self, chunk);
}

static gboolean
take_chunk (MngRewriter *self, const MngChunk *chunk)
{
  if (!mng_scene_in_image (self->scene) && mng_chunk_begins_image (chunk->type))
    self->image =
        (MngChunkIter){ chunk->data - MNG_CHUNK_HEAD, 0, chunk->offset };
  if (mng_scene_in_image (self->scene) ||
      mng_chunk_begins_image (chunk->type)) {
    self->image.left += mng_chunk_size (chunk);
    return chunk->type == MNG_IEND ? take_iend (self, chunk)
                                   : feed (self, chunk);
  }
  switch (chunk->type) {
    case MNG_MHDR:
      return take_mhdr (self, chunk);
    case MNG_SAVE:
      return take_save (self, chunk);
    case MNG_SEEK:
      return take_seek (self, chunk);
    case MNG_FRAM:
      return take_fram (self, chunk);
    case MNG_CLIP:
    case MNG_CLON:
    case MNG_DEFI:
    case MNG_DISC:
    case MNG_MAGN:
    case MNG_MOVE:
    case MNG_PAST:
    case MNG_SHOW:
      return take_actions (self, chunk);
    case MNG_eXPI:
    case MNG_fPRI:
      return !mng_chunk_is_intact (chunk) || take_action (self, chunk);
    default:
      return take_other (self, chunk);
  }
}

gboolean
mng_rewriter_write (MngRewriter *self, GBytes *chunks, const MngFramePlan *plan,
    MngProblem *problem)
{
  MngChunkIter iter = { 0 };

  self->plan = plan;
  self->problem = problem;
  self->layers_left = plan->facts->n_layers;
  self->seeks_left = plan->facts->n_seeks;
  if (*plan->chapter.text)
    self->chapter = plan->chapter;
  if (can_start_segment (self) &&
      (*self->chapter.text || mng_mux_file_wants_seek (self->segments->file)))
    ask_for_seek (self, &(MngName){ "" }, NULL);

  iter.at = g_bytes_get_data (chunks, &iter.left);
  mng_scene_begin_frame (self->scene);
  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    if (!take_chunk (self, &chunk) || !reserve (self, 0))
      return FALSE;
  }
  /* A delay needs a layer, even if that changes nothing. */
  if (plan->facts->n_layers == 0 && plan->pause.delay > 0) {
    GByteArray *out = prepare (self, NULL);

    mng_framing_write_background (
        &self->segments->framing, (MngRect){ 0 }, &plan->pause, out);
  }
  return TRUE;
}
