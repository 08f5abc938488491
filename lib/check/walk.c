/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/walk.h"

#include "check/image.h"
#include "check/objects.h"
#include "check/sequence.h"
#include "check/structure.h"
#include "check/syntax.h"
#include "dialect/hints.h"
#include "scene/scene.h"

#define MAX_MEMORY (G_GUINT64_CONSTANT (1) << 30)

/* The image whose chunks are being stepped over. */
typedef struct
{
  MngImage image; /* only what decides which chunks belong to it */
  guint64 end;
  gboolean is_open, is_intact;
  gboolean is_lost; /* its header or some of its chunks cannot be found */
} Extent;

typedef struct
{
  MngSource *source;
  MngFindings *findings;
  MngWalkResult *result;
  MngSignature signature;
  Extent extent;
  gboolean follows_damage; /* there has been some since the last header */
  MngSequenceCheck sequence;
  MngObjectCheck *objects;
  MngPaletteFacts palette;
  /* It follows the objects, and so knows the layout of each delta's data. */
  MngScene *scene;
  MngInflater inflater;
  MngPool *pool;
} Walk;

static gboolean
note_op (gpointer data, const MngOp *op, MngProblem *problem)
{
  MngImageCheck *check = data;

  if (op->type == MNG_OP_IMAGE)
    check->is_shown = op->shown;
  if (op->type == MNG_OP_DELTA && op->image->delta.type != MNG_DELTA_NO_PIXELS)
    check->delta_format = op->image->format;
  return TRUE;
}

/* The play reports what the scene refuses. */
static void
feed_scene (Walk *walk, MngChunkIter chunks)
{
  MngProblem ignored;
  MngChunk chunk;

  mng_scene_begin_frame (walk->scene);
  while (mng_chunk_iter_next (&chunks, &chunk))
    mng_scene_feed (walk->scene, &chunk, &ignored);
}

static void
check_image (Walk *walk)
{
  static const gint never = 0;
  const Extent *extent = &walk->extent;
  MngSource *source = walk->source;
  guint64 start = extent->image.chunks.offset, size = extent->end - start;
  MngImageCheck check = { .findings = walk->findings,
    .chunks = { .left = (gsize) size, .offset = start },
    .is_intact = extent->is_intact,
    .is_embedded = walk->signature == MNG_SIGNATURE_MNG,
    .palette = walk->palette,
    .profile = &walk->result->profile,
    .inflater = &walk->inflater,
    .budget = { .pool = walk->pool,
        .cancelled = source->interrupted ? source->interrupted : &never } };
  MngProblem problem;

  if (!mng_limit_check (MNG_LIMIT_FRAME_BYTES, size, &problem)) {
    mng_problem_locate (&problem, extent->image.type, start);
    mng_findings_add_problem (walk->findings, &problem);
    return;
  }
  if (source->read (source, start, (gsize) size, &check.chunks.at) != MNG_OK)
    return;
  if (walk->result->follows_mng) {
    mng_scene_listen (walk->scene, note_op, &check);
    feed_scene (walk, check.chunks);
    mng_scene_listen (walk->scene, NULL, NULL);
  } else if (check.is_embedded && extent->image.type == MNG_DHDR) {
    return;
  }
  mng_image_check_chunks (&check);
  mng_image_check_pixels (&check);
}

static void
close_image (Walk *walk)
{
  if (walk->extent.is_lost)
    mng_findings_explain (walk->findings, walk->extent.image.chunks.offset);
  else
    check_image (walk);
  walk->extent.is_open = FALSE;
}

static void
take_top_level (Walk *walk, const MngChunk *chunk)
{
  MngWalkResult *result = walk->result;
  /* Chunks are written there as for 16-bit RGBA (MNG-LC 4.6). */
  MngSubject subject = { walk->findings, chunk, NULL, MNG_IN_TOP_LEVEL,
    &(MngFormat){ .color_type = MNG_RGBA, .depth = 16 },
    walk->palette.n_colors };
  gboolean is_header = mng_chunk_begins_image (chunk->type);
  gboolean is_usable =
      is_header ? chunk->length >= 4 : mng_syntax_check (&subject);

  mng_sequence_check_take (&walk->sequence, chunk, walk->findings);
  mng_profile_check_take (&result->profile, chunk);
  mng_index_check_take (&result->index, chunk, walk->findings);
  if (is_usable)
    mng_object_check_take (walk->objects, chunk, walk->findings);
  switch (chunk->type) {
    case MNG_MHDR:
    case MNG_DEFI:
    case MNG_CLON:
    case MNG_DISC:
    case MNG_MAGN:
    case MNG_PLTE:
    case MNG_SAVE:
    case MNG_SEEK:
      feed_scene (walk,
          (MngChunkIter){ chunk->data - MNG_CHUNK_HEAD, mng_chunk_size (chunk),
              chunk->offset });
      break;
    default:
      break;
  }
}

/* An image cannot be told from the top level if its header is damaged. */
static gboolean
is_only_in_images (guint32 type)
{
  const MngSyntax *syntax = mng_syntax_find (type);

  return syntax && !(syntax->contexts & MNG_IN_TOP_LEVEL) &&
      !mng_chunk_begins_image (type);
}

static void
take_damage (Walk *walk, MngStep step, const MngChunk *chunk)
{
  Extent *extent = &walk->extent;

  walk->follows_damage = TRUE;
  extent->is_intact = FALSE;
  if (!extent->is_open)
    return;
  extent->is_lost |= step != MNG_STEP_BAD_CRC;
  extent->end = chunk->offset + mng_chunk_size (chunk);
  if (chunk->type == MNG_IEND)
    close_image (walk);
}

static void
take_in_image (Walk *walk, const MngChunk *chunk)
{
  Extent *extent = &walk->extent;

  extent->image.delta.has_header |= mng_chunk_begins_image (chunk->type);
  extent->image.has_idat |= chunk->type == MNG_IDAT || chunk->type == MNG_JDAT;
  extent->end = chunk->offset + mng_chunk_size (chunk);
  if (chunk->type == MNG_IEND)
    close_image (walk);
}

static void
take_intact (Walk *walk, MngChunk *chunk)
{
  Extent *extent = &walk->extent;
  MngProblem ignored;

  if (extent->is_open && !mng_image_takes (&extent->image, chunk->type)) {
    if (extent->is_intact)
      mng_findings_add (walk->findings, MNG_CODE_MISSING_CHUNK, chunk,
          "PNG 11.2.5", "the image before this chunk has no IEND");
    close_image (walk);
    if (mng_source_read_body (walk->source, chunk, TRUE, &ignored) != MNG_OK)
      return;
  }
  if (!extent->is_open && walk->follows_damage &&
      is_only_in_images (chunk->type))
    *extent = (Extent){
      .image.chunks.offset = chunk->offset, .is_open = TRUE, .is_lost = TRUE
    };
  if (extent->is_open) {
    take_in_image (walk, chunk);
    return;
  }
  if (chunk->type == MNG_PLTE || chunk->type == MNG_tRNS)
    mng_palette_facts_take (&walk->palette, chunk);
  if (walk->result->follows_mng)
    take_top_level (walk, chunk);
  if (!mng_chunk_begins_image (chunk->type))
    return;
  walk->follows_damage = FALSE;
  *extent = (Extent){ .image = { .type = chunk->type,
                          .chunks.offset = chunk->offset },
    .end = chunk->offset + mng_chunk_size (chunk),
    .is_open = TRUE,
    .is_intact = TRUE };
}

/* Drafts have other layouts, so only their images are held to the rules. */
static void
read_header (Walk *walk)
{
  MngWalkResult *result = walk->result;
  MngVersionHints hints;
  MngProblem ignored;
  MngChunk chunk;
  guint32 profile = 0;

  if (mng_source_read_head (
          walk->source, MNG_SIGNATURE_SIZE, &chunk, &ignored) != MNG_OK ||
      chunk.type != MNG_MHDR ||
      mng_source_read_body (walk->source, &chunk, TRUE, &ignored) != MNG_OK ||
      !mng_chunk_is_intact (&chunk))
    return;
  if (chunk.length == MNG_MHDR_LENGTH) {
    result->n_layers = mng_read_u32 (chunk.data + 12);
    result->n_frames = mng_read_u32 (chunk.data + 16);
    result->n_ticks = mng_read_u32 (chunk.data + 20);
    profile = mng_read_u32 (chunk.data + 24);
  }
  mng_version_hints_init (&hints, profile);
  mng_version_hints_search (
      &hints, walk->source, chunk.offset + mng_chunk_size (&chunk));
  result->follows_mng = chunk.length == MNG_MHDR_LENGTH &&
      !mng_version_hints_show_draft (&hints) &&
      !mng_version_hints_show_old_deltas (&hints);
  if (result->follows_mng)
    result->profile.bits = profile;
  else
    mng_findings_add (walk->findings, MNG_CODE_DRAFT, &chunk, "MNG-LC 4.1.1",
        "the file follows a draft from before MNG 1.0");
}

static gboolean
is_last (const Walk *walk, guint32 type)
{
  if (walk->signature == MNG_SIGNATURE_PNF)
    return type == MNG_TYPE ('F', 'E', 'N', 'D');
  return type == (walk->signature == MNG_SIGNATURE_MNG ? MNG_MEND : MNG_IEND);
}

void
mng_walk (MngSource *source, MngSignature signature, MngFindings *findings,
    MngWalkResult *result)
{
  MngStructure structure = { source, findings, MNG_SIGNATURE_SIZE, 0 };
  Walk walk = { .source = source,
    .findings = findings,
    .result = result,
    .signature = signature,
    .objects = mng_object_check_new (),
    .scene = mng_scene_new (),
    .pool = mng_pool_new (MAX_MEMORY) };
  MngChunk chunk;
  MngStep step;

  if (signature == MNG_SIGNATURE_MNG)
    read_header (&walk);
  while (result->size == 0 &&
      (step = mng_structure_next (&structure, &chunk)) != MNG_STEP_END) {
    if (step != MNG_STEP_INTACT)
      take_damage (&walk, step, &chunk);
    else if (signature != MNG_SIGNATURE_PNF)
      take_intact (&walk, &chunk);
    /* One flipped bit turns IEND into MEND. */
    if (is_last (&walk, chunk.type) &&
        (step == MNG_STEP_INTACT ||
            (step == MNG_STEP_BAD_CRC && !walk.extent.is_open)))
      result->size = structure.offset;
  }
  result->has_endless_loop = walk.sequence.has_endless_loop;
  mng_object_check_free (walk.objects);
  mng_scene_free (walk.scene);
  mng_inflater_clear (&walk.inflater);
  mng_pool_free (walk.pool);
}
