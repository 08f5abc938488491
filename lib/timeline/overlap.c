/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/overlap.h"

#include "image/decode.h"
#include "timeline/parser.h"

#define MIN_FRAMES 4
/* The first frame of a live stream may have to wait for so many. */
#define MAX_FRAMES 8
/* Nothing waits for the other question, so it may take more. */
#define MAX_FRAMES_TO_SHOW_THROUGH 256
#define MAX_STEPS 65536
/* Enough for a 16-bit, interlaced image of the largest size that is decoded. */
#define MAX_MEMORY (256 << 20)

typedef enum
{
  ALPHA_CLEAR,
  ALPHA_PARTIAL,
  ALPHA_OPAQUE,
  N_ALPHAS
} Alpha;

/* The file, cut off at the limit. */
typedef struct
{
  MngSource source;
  MngSource *whole;
} Prefix;

/* What the scene has done for one frame. */
typedef struct
{
  guint n_images, n_layers;
  gboolean is_damaged;
  gboolean is_opaque; /* as is known without decoding */
  gboolean does_more; /* than to lay images on the whole canvas */
  MngImage image; /* the first */
  MngColorInfo color_info; /* of that image */
} Layers;

/* Counts pixels by their alpha in one image, and in the next. */
typedef struct
{
  guint64 pixels[N_ALPHAS][N_ALPHAS];
} Counts;

struct _MngOverlap
{
  MngOverlapQuestion question;
  gboolean is_settled, answer;

  /* The parser cuts the frames that the demuxer would, with dispose=file. */
  MngMetadata *metadata;
  MngParser *parser;
  MngFrame frame;
  gboolean has_frame; /* it is parsed, and not yet read */
  guint64 n_bytes, n_pixels;

  /* The scene finds their images, as the decoder would. */
  MngScene *scene;
  MngPool *pool;
  MngBlock *chunks; /* of a frame that is read, and not yet judged */
  Layers layers;

  MngInflater inflater;
  MngBlock *alphas; /* an Alpha for each pixel of the last image */
  guint n_compared;

  MngBack back; /* of the first frame */
  gboolean vanishes; /* it is advisory, and all pixels so far have its colour */
};

static MngStatus
read_prefix (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  MngSource *whole = ((Prefix *) source)->whole;

  if (offset + size > mng_limit (MNG_LIMIT_OVERLAP_BYTES))
    return MNG_END;
  return whole->read (whole, offset, size, data);
}

static gboolean
fills_canvas (const MngOverlap *overlap, const MngPlacement *placement)
{
  const MngFormat *format = &overlap->layers.image.format;
  MngRect canvas = mng_scene_get_frame (overlap->scene);

  return mng_rect_equal (placement->clip, canvas) &&
      mng_rect_equal (mng_rect_at (placement->x, placement->y, format->width,
                          format->height),
          canvas);
}

static void
note_background (MngOverlap *overlap, const MngBack *back)
{
  if (overlap->frame.position.frame > 0) {
    overlap->layers.does_more = TRUE;
  } else if (back) {
    overlap->back = *back;
    overlap->vanishes = !back->color_mandatory && back->image_id == 0;
  }
}

static gboolean
note_op (gpointer data, const MngOp *op, MngProblem *problem)
{
  MngOverlap *overlap = data;
  Layers *layers = &overlap->layers;

  switch (op->type) {
    case MNG_OP_IMAGE:
      layers->does_more |= !op->shown;
      if (layers->n_images++ > 0)
        break;
      layers->image = *op->image;
      layers->is_damaged |= !mng_color_info_read (&layers->color_info,
          op->image, op->image->format.color_type, op->color_info, problem);
      break;
    case MNG_OP_DAMAGED:
      layers->is_damaged = TRUE;
      break;
    case MNG_OP_LAYER:
      layers->n_layers++;
      layers->is_opaque = op->opaque;
      layers->does_more |=
          !layers->is_damaged && !fills_canvas (overlap, &op->placement);
      break;
    case MNG_OP_BACKGROUND:
      note_background (overlap, op->back);
      break;
    case MNG_OP_RESET:
    case MNG_OP_DROP:
      break;
    default:
      layers->does_more = TRUE;
      break;
  }
  return TRUE;
}

MngOverlap *
mng_overlap_new (MngOverlapQuestion question)
{
  MngOverlap *overlap = g_new0 (MngOverlap, 1);
  MngPlaySettings settings = mng_play_settings_default ();

  settings.dispose = MNG_DISPOSE_FILE;
  overlap->question = question;
  overlap->metadata = mng_metadata_new ();
  overlap->parser = mng_parser_new (&settings, overlap->metadata);
  mng_frame_init (&overlap->frame);
  overlap->scene = mng_scene_new ();
  mng_scene_listen (overlap->scene, note_op, overlap);
  overlap->pool = mng_pool_new (MAX_MEMORY);
  return overlap;
}

void
mng_overlap_free (MngOverlap *overlap)
{
  mng_block_unref (overlap->alphas);
  mng_inflater_clear (&overlap->inflater);
  mng_color_info_clear (&overlap->layers.color_info);
  mng_block_unref (overlap->chunks);
  mng_pool_free (overlap->pool);
  mng_scene_free (overlap->scene);
  mng_frame_clear (&overlap->frame);
  mng_parser_free (overlap->parser);
  mng_metadata_free (overlap->metadata);
  g_free (overlap);
}

static void
settle (MngOverlap *overlap, gboolean answer)
{
  overlap->is_settled = TRUE;
  overlap->answer = answer;
}

/* The file or a limit has ended the comparison, and no frame has settled it. */
static void
settle_at_end (MngOverlap *overlap)
{
  settle (overlap,
      overlap->question == MNG_OVERLAP_REPLACES &&
          overlap->n_compared >= MIN_FRAMES);
}

/* Finding that a file is too large needs no decoding. */
static gboolean
is_worth_decoding (const MngOverlap *overlap)
{
  const MngSummary *summary = mng_parser_summary (overlap->parser);
  const MngFrame *frame = &overlap->frame;
  guint64 pixels = (guint64) frame->canvas.width * frame->canvas.height;
  guint64 most = mng_limit (MNG_LIMIT_OVERLAP_PIXELS);

  return !mng_summary_is_untimed (summary) &&
      !(mng_writer_get_quirks (summary->writer) & MNG_QUIRK_FRAMES_REPLACE) &&
      pixels <= most / MIN_FRAMES && overlap->n_pixels + pixels <= most &&
      overlap->n_bytes + frame->size <= mng_limit (MNG_LIMIT_OVERLAP_BYTES) &&
      mng_parser_stats (overlap->parser).steps <= MAX_STEPS;
}

static gboolean
run_scene (MngOverlap *overlap)
{
  MngChunkIter iter = { overlap->chunks->data, overlap->frame.size, 0 };
  MngProblem ignored;

  mng_color_info_clear (&overlap->layers.color_info);
  overlap->layers = (Layers){ 0 };
  mng_color_info_init (&overlap->layers.color_info);
  mng_scene_begin_frame (overlap->scene);
  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    if (!mng_scene_feed (overlap->scene, &chunk, &ignored))
      return FALSE;
  }
  return TRUE;
}

/* Sets the chunks and the layers. MNG_END if there is no frame to judge. */
static MngStatus
read_frame (MngOverlap *overlap, MngSource *source)
{
  MngFrame *frame = &overlap->frame;
  MngProblem ignored;
  MngStatus status;

  if (!overlap->has_frame &&
      (status = mng_parser_next (overlap->parser, source, frame)) != MNG_OK)
    return status;
  overlap->has_frame = TRUE;
  if (!is_worth_decoding (overlap) ||
      !(overlap->chunks = mng_block_new (overlap->pool, frame->size, &ignored)))
    return MNG_END;
  status = mng_frame_read (frame, source, overlap->chunks->data);
  if (status != MNG_OK) {
    g_clear_pointer (&overlap->chunks, mng_block_unref);
    return status;
  }
  overlap->has_frame = FALSE;
  overlap->n_bytes += frame->size;
  overlap->n_pixels += (guint64) frame->canvas.width * frame->canvas.height;
  return run_scene (overlap) ? MNG_OK : MNG_END;
}

static Alpha
classify (guint alpha, guint depth)
{
  if (alpha == 0)
    return ALPHA_CLEAR;
  return alpha == (1u << depth) - 1 ? ALPHA_OPAQUE : ALPHA_PARTIAL;
}

static Alpha
get_alpha (const MngSamples *samples, const MngColorInfo *color_info,
    const guint8 *pixel)
{
  guint channels = samples->raster.channels, bytes = samples->raster.bytes;

  if (samples->color_type & MNG_TYPE_ALPHA)
    return classify (
        mng_sample_get (pixel, channels - 1, bytes), samples->depth);
  if (samples->color_type == MNG_INDEXED)
    return classify (color_info->palette[*pixel][3], 8);
  for (guint c = 0; c < channels; c++) {
    if (!color_info->has_key ||
        mng_sample_get (pixel, c, bytes) != color_info->key[c])
      return ALPHA_OPAQUE;
  }
  return ALPHA_CLEAR;
}

/* Compares at 8 bits with the 16-bit @color. */
static gboolean
has_color (const MngSamples *samples, const MngColorInfo *color_info,
    const guint8 *pixel, const guint16 *color)
{
  const MngRaster *raster = &samples->raster;

  for (guint c = 0; c < 3; c++) {
    guint sample =
        mng_sample_get (pixel, raster->channels < 3 ? 0 : c, raster->bytes);
    guint value = samples->color_type == MNG_INDEXED
        ? color_info->palette[sample][c]
        : mng_sample_scale (sample, samples->depth, 8, FALSE);

    if (value != color[c] / 256u)
      return FALSE;
  }
  return TRUE;
}

/* Compares the frame's image with the last, and makes it the last. Before the
 * first image all pixels are clear. */
static gboolean
compare_image (MngOverlap *overlap, Counts *counts, MngBudget *budget)
{
  const Layers *layers = &overlap->layers;
  gboolean is_first = !overlap->alphas;
  MngSamples samples;
  MngRaster *raster = &samples.raster;
  guint8 *last;

  if (!mng_image_decode (&layers->image, &overlap->inflater, &samples, budget))
    return FALSE;
  if (is_first)
    overlap->alphas =
        mng_budget_alloc (budget, (guint64) raster->width * raster->height);
  last = overlap->alphas ? overlap->alphas->data : NULL;
  for (guint32 y = 0; last && y < raster->height; y++) {
    for (guint32 x = 0; x < raster->width; x++, last++) {
      const guint8 *pixel = mng_raster_at (raster, x, y);
      Alpha alpha = get_alpha (&samples, &layers->color_info, pixel);

      if (overlap->vanishes && alpha != ALPHA_CLEAR)
        overlap->vanishes = has_color (
            &samples, &layers->color_info, pixel, overlap->back.color);
      counts->pixels[is_first ? ALPHA_CLEAR : *last][alpha]++;
      *last = (guint8) alpha;
    }
  }
  mng_raster_clear (raster);
  return last != NULL;
}

/* The pixels that the last image covered, and that have @alpha in the next. */
static guint64
count_covered (const Counts *counts, Alpha alpha)
{
  return counts->pixels[ALPHA_PARTIAL][alpha] +
      counts->pixels[ALPHA_OPAQUE][alpha];
}

/* Whether the next image is a patch inside the last, which all but leaves the
 * soft edge alone and brings none of its own. An optimiser makes such images
 * by clearing the pixels that do not change. */
static gboolean
is_patch (const Counts *counts)
{
  const guint64 *on_clear = counts->pixels[ALPHA_CLEAR];
  const guint64 *on_edge = counts->pixels[ALPHA_PARTIAL];
  guint64 soft = count_covered (counts, ALPHA_PARTIAL) + on_edge[ALPHA_OPAQUE];

  return on_clear[ALPHA_PARTIAL] + on_clear[ALPHA_OPAQUE] == 0 &&
      4 * soft < on_edge[ALPHA_CLEAR];
}

static void
judge_counts (MngOverlap *overlap, const Counts *counts)
{
  gboolean is_first = overlap->n_compared++ == 0;
  gboolean has_clear = counts->pixels[ALPHA_CLEAR][ALPHA_CLEAR] > 0;
  gboolean has_partial = counts->pixels[ALPHA_CLEAR][ALPHA_PARTIAL] > 0;
  guint64 left = count_covered (counts, ALPHA_CLEAR);
  guint64 blended = count_covered (counts, ALPHA_PARTIAL);
  guint64 hidden = count_covered (counts, ALPHA_OPAQUE);

  if (overlap->n_compared == 2 && is_patch (counts)) {
    settle (overlap, FALSE);
    return;
  }
  if (overlap->question == MNG_OVERLAP_REPLACES) {
    if (is_first ? !has_clear || !has_partial
                 : left > 0 && left >= blended + hidden)
      settle (overlap, FALSE);
  } else if (is_first && !has_clear && !has_partial) {
    settle (overlap, FALSE);
  } else if (left + blended > 0) {
    settle (overlap, TRUE);
  }
}

/* A damaged image is passed over, so that it changes no other frame. FALSE if
 * the decoding was interrupted. */
static gboolean
judge_frame (MngOverlap *overlap, const gint *interrupted)
{
  static const gint never = FALSE;
  const Layers *layers = &overlap->layers;
  MngBudget budget = { .pool = overlap->pool,
    .cancelled = interrupted ? interrupted : &never };
  Counts counts = { 0 };

  if (layers->is_damaged && !layers->does_more)
    return TRUE;
  if (layers->does_more || layers->n_images != 1 || layers->n_layers != 1 ||
      (overlap->n_compared == 0 && layers->is_opaque))
    settle (overlap, FALSE);
  else if (compare_image (overlap, &counts, &budget))
    judge_counts (overlap, &counts);
  else if (budget.problem.kind == MNG_PROBLEM_CANCELLED)
    return FALSE;
  else if (mng_problem_is_fatal (&budget.problem))
    settle_at_end (overlap);
  return TRUE;
}

static MngStatus
take_frame (MngOverlap *overlap, MngSource *source)
{
  guint max_frames = overlap->question == MNG_OVERLAP_REPLACES
      ? MAX_FRAMES
      : MAX_FRAMES_TO_SHOW_THROUGH;
  MngStatus status = overlap->chunks ? MNG_OK : read_frame (overlap, source);
  const guint8 *data;

  if (status != MNG_OK)
    return status;
  /* Only a read tells the source's owner that the work has stopped. */
  if (!judge_frame (overlap, source->interrupted))
    return source->read (source, 0, 1, &data);
  g_clear_pointer (&overlap->chunks, mng_block_unref);
  return overlap->frame.position.frame + 1 < max_frames ? MNG_OK : MNG_END;
}

MngStatus
mng_overlap_run (MngOverlap *overlap, MngSource *source, gboolean *answer)
{
  Prefix prefix = { { read_prefix, source->interrupted }, source };
  MngStatus status = MNG_OK;

  /* Only an MNG can lay one frame over another. */
  if (mng_parser_stats (overlap->parser).offset == 0) {
    MngSignature signature;
    MngProblem ignored;

    status = mng_source_read_signature (source, &signature, &ignored);
    if (status == MNG_OK && signature != MNG_SIGNATURE_MNG)
      status = MNG_END;
  }
  while (status == MNG_OK && !overlap->is_settled)
    status = take_frame (overlap, &prefix.source);
  if (status == MNG_AGAIN || status == MNG_STOPPED)
    return status;
  if (!overlap->is_settled)
    settle_at_end (overlap);
  *answer = overlap->answer;
  return MNG_OK;
}

gboolean
mng_overlap_vanishes_on_background (const MngOverlap *overlap)
{
  return overlap->vanishes;
}
