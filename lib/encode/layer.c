/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/layer.h"

#include "base/limit.h"
#include "chunk/writer.h"
#include "encode/jng.h"
#include "encode/png.h"
#include "encode/stage.h"

/* The bytes of the chunks around the image data. */
#define PNG_COST 49
#define DELTA_COST 56
#define DEFI_COST 24
#define CLIP_COST 35
#define KEY_COST 18

/* From this effort on, alternatives are tried and not guessed. */
#define TRYING_EFFORT 2
/* Ways to save a palette or a DEFI are tried unless the image is so many times
 * as large as that. */
#define OVERHEAD_SHARE 24
#define SMALL_AREA 16384
/* Patches on the grid of JPEG's blocks have no seams. */
#define JPEG_BLOCK 16

enum
{
  DELTA_OF_PNG = 1,
  DELTA_ADD = 1,
  DELTA_REPLACE = 4,
};

void
mng_layer_clear (MngLayer *layer)
{
  g_clear_pointer (&layer->head, g_byte_array_unref);
  g_clear_pointer (&layer->chunks, g_bytes_unref);
}

static MngRect
get_canvas (const MngLayer *layer)
{
  return mng_pixels_get_rect (layer->changes.pictures);
}

static gboolean
is_lossy (const MngLayer *layer)
{
  return layer->settings->quality < MNG_LOSSLESS;
}

static gboolean
is_vlc (const MngLayer *layer)
{
  return layer->settings->profile == MNG_ENCODE_VLC;
}

static gsize
get_overhead (const MngLayer *layer, const MngVariant *variant)
{
  const MngPngLayout *layout = &variant->image.layout;
  const MngRect rect = variant->image.rows.rect;
  gsize size = PNG_COST + (layout->has_key ? KEY_COST : 0);
  g_autoptr (GByteArray) palette = NULL;

  if (layer->kind == MNG_LAYER_DELTA)
    return DELTA_COST;
  if (layer->kind != MNG_LAYER_PATCH || rect.left > 0 || rect.top > 0)
    size += DEFI_COST;
  if (!mng_rect_equal (
          mng_variant_get_clip (variant, layer->kind), get_canvas (layer)))
    size += CLIP_COST;
  if (!layout->palette)
    return size;
  palette = g_byte_array_new ();
  mng_png_write_palette (palette, layout->palette);
  return size + palette->len;
}

static void
try_variant (MngLayer *layer, MngVariant variant, MngDeflater *deflater)
{
  gsize size = mng_idat_try (&variant.image, layer->settings->effort, deflater);

  if (size == 0) {
    (void) mng_encode_lacks_memory (&layer->problem);
    return;
  }
  variant.size = size + get_overhead (layer, &variant);
  if (layer->best.size > 0 && layer->best.size <= variant.size)
    return;
  layer->best = variant;
  if (variant.image.layout.palette && !layer->object_layout) {
    layer->palette = *variant.image.layout.palette;
    layer->best.image.layout.palette = &layer->palette;
  }
}

/* Tries @rows in each layout that suits them. A global palette is not among
 * them, since ImageMagick cannot read an image that calls one up. */
static void
try_image (MngLayer *layer, const MngRows *rows, MngRect cleared,
    MngDeflater *deflater)
{
  MngVariant variant = { .image.rows = *rows, .cleared = cleared };
  MngPngLayout layouts[MNG_MAX_LAYOUTS];
  MngCensus census = { 0 };
  guint n_layouts;

  if (!mng_census_add (&census, rows)) {
    (void) mng_encode_lacks_memory (&layer->problem);
    return;
  }
  if (mng_census_is_opaque (&census) && mng_rect_equal (cleared, rows->rect))
    variant.cleared = (MngRect){ 0 };
  if (is_lossy (layer)) {
    /* About two bits a pixel. Only the sync points depend on it. */
    variant.size = PNG_COST + mng_rect_area (rows->rect) / 4;
    layer->best = variant;
    return;
  }
  n_layouts = mng_census_get_layouts (&census, layouts);
  variant.image.layout = layouts[0];
  try_variant (layer, variant, deflater);
  if (n_layouts == 1 || layer->settings->effort < TRYING_EFFORT ||
      layer->best.size / OVERHEAD_SHARE >
          (gsize) 3 * census.palette.n_colors + MNG_CHUNK_OVERHEAD)
    return;
  variant.image.layout = layouts[1];
  try_variant (layer, variant, deflater);
}

static gboolean
is_soft (const MngPixels *picture)
{
  MngRows rows = mng_rows_of (picture, mng_pixels_get_rect (picture));
  MngCensus census = { 0 };

  return !mng_census_add (&census, &rows) || census.needs_alpha;
}

/* Players clear between frames if a soft picture is followed by whole ones; see
 * docs/writers.md. The second frame is kept from looking so. */
static gboolean
invites_clearing (const MngLayer *layer, MngRect rect)
{
  return layer->is_second && mng_rect_equal (rect, get_canvas (layer)) &&
      is_soft (layer->changes.pictures - 1);
}

/* Tries to lay @rect over the canvas. FALSE if that would not be exact. */
static gboolean
try_over (MngLayer *layer, MngRect rect, MngDeflater *deflater)
{
  const gboolean tries_both = layer->settings->effort >= TRYING_EFFORT;
  MngRows rows = layer->changes;
  MngOverlay overlay;
  guint64 area = mng_rect_area (rect) * rows.n_pictures;
  gboolean with_holes;

  rows.rect = rect;
  overlay = mng_rows_get_overlay (&rows);
  /* Few holes break up more patterns than they save. */
  with_holes = overlay.is_exact_with_holes && !is_lossy (layer) &&
      (!overlay.is_exact ||
          overlay.n_holes > (tries_both ? area / 4 : area - area / 3));
  if (invites_clearing (layer, rect)) {
    if (!is_vlc (layer))
      return FALSE;
    rows.rect.bottom++;
  }
  if (overlay.is_exact && (tries_both || !with_holes))
    try_image (layer, &rows, (MngRect){ 0 }, deflater);
  rows.has_holes = TRUE;
  if (with_holes)
    try_image (layer, &rows, (MngRect){ 0 }, deflater);
  return overlay.is_exact;
}

/* An image that starts at the origin may cost less than @rect and the DEFI that
 * places it. FALSE if that is not worth a trial. */
static gboolean
widen (const MngLayer *layer, MngRect *rect)
{
  const guint64 area = mng_rect_area (*rect);

  rect->left = rect->top = 0;
  return layer->settings->effort >= TRYING_EFFORT && !is_lossy (layer) &&
      layer->best.size / OVERHEAD_SHARE <= DEFI_COST &&
      mng_rect_area (*rect) > area &&
      mng_rect_area (*rect) <= MAX (4 * area, SMALL_AREA);
}

/* Tries to clear the whole canvas, and to paint what is on it. */
static void
try_afresh (MngLayer *layer, MngDeflater *deflater)
{
  const MngPixels *picture = layer->changes.pictures;
  const MngRect canvas = get_canvas (layer);
  MngRows rows = mng_rows_of (picture, mng_pixels_find_content (picture));

  try_image (layer, &rows, canvas, deflater);
  if (widen (layer, &rows.rect))
    try_image (layer, &rows, canvas, deflater);
}

static MngRect
get_patch_rect (const MngLayer *layer)
{
  MngRect rect = layer->changes.rect;

  if (is_vlc (layer))
    rect.left = rect.top = 0;
  if (is_lossy (layer))
    rect = (MngRect){ rect.left / JPEG_BLOCK * JPEG_BLOCK,
      (rect.right + JPEG_BLOCK - 1) / JPEG_BLOCK * JPEG_BLOCK,
      rect.top / JPEG_BLOCK * JPEG_BLOCK,
      (rect.bottom + JPEG_BLOCK - 1) / JPEG_BLOCK * JPEG_BLOCK };
  return mng_rect_intersect (rect, get_canvas (layer));
}

/* VLC can neither place an image nor clear. Its key frames are opaque, or else
 * the first. */
static void
try_vlc_patch (MngLayer *layer, MngDeflater *deflater)
{
  if (layer->is_key)
    try_image (layer, &layer->changes, (MngRect){ 0 }, deflater);
  else
    try_over (layer, get_patch_rect (layer), deflater);
  if (layer->best.size == 0 && layer->problem.kind == MNG_PROBLEM_NONE)
    mng_problem_fill (&layer->problem, MNG_PROBLEM_UNSUPPORTED,
        "the vlc profile can only paint over the frame before, and this "
        "transparency needs the lc profile");
}

static void
try_patch (MngLayer *layer, MngDeflater *deflater)
{
  const MngRect canvas = get_canvas (layer);
  MngRows rows = mng_rows_of (layer->changes.pictures, get_patch_rect (layer));
  const gboolean tries_more =
      layer->settings->effort >= TRYING_EFFORT && !is_lossy (layer);
  const gboolean is_whole = mng_rect_equal (rows.rect, canvas);

  if (!layer->is_key && try_over (layer, rows.rect, deflater)) {
    if (widen (layer, &rows.rect))
      try_over (layer, rows.rect, deflater);
    return;
  }
  if (is_lossy (layer) || !is_whole)
    try_image (layer, &rows, rows.rect, deflater);
  if (!is_lossy (layer) && (is_whole || tries_more))
    try_afresh (layer, deflater);
}

static void
try_strip (MngLayer *layer, MngDeflater *deflater)
{
  if (layer->is_key || !try_over (layer, layer->changes.rect, deflater))
    try_image (layer, &layer->changes, layer->changes.rect, deflater);
}

/* The object is shown whole each time that it changes. */
static void
try_object (MngLayer *layer, MngDeflater *deflater)
{
  MngVariant variant = { .image = { .rows = layer->changes,
                             .layout = *layer->object_layout },
    .cleared = layer->object_is_opaque ? (MngRect){ 0 } : get_canvas (layer) };

  try_variant (layer, variant, deflater);
  variant.image.is_difference = TRUE;
  if (layer->kind == MNG_LAYER_DELTA)
    try_variant (layer, variant, deflater);
}

void
mng_layer_try (MngLayer *layer, MngDeflater *deflater)
{
  if (layer->kind == MNG_LAYER_PATCH)
    (is_vlc (layer) ? try_vlc_patch : try_patch) (layer, deflater);
  else if (layer->kind == MNG_LAYER_STRIP)
    try_strip (layer, deflater);
  else if (layer->kind != MNG_LAYER_SLIDE)
    try_object (layer, deflater);
}

static void
write_dhdr (GByteArray *out, const MngIdat *image)
{
  const MngSize size = mng_rows_get_size (&image->rows);
  guint start = mng_write_begin (out, MNG_DHDR);

  mng_write_u16 (out, MNG_STAGE_OBJECT);
  mng_write_u8 (out, DELTA_OF_PNG);
  mng_write_u8 (out, image->is_difference ? DELTA_ADD : DELTA_REPLACE);
  mng_write_u32 (out, size.width);
  mng_write_u32 (out, size.height);
  mng_write_u32 (out, (guint32) image->rows.rect.left);
  mng_write_u32 (out, (guint32) image->rows.rect.top);
  mng_write_end (out, start);
}

static GBytes *
code_png (MngLayer *layer, MngDeflater *deflater)
{
  const MngIdat *image = &layer->best.image;
  g_autoptr (GBytes) stream =
      mng_idat_compress (image, layer->settings->effort, deflater);
  GBytes *chunks;

  if (layer->kind == MNG_LAYER_DELTA)
    write_dhdr (layer->head, image);
  else
    mng_png_write_header (
        layer->head, mng_rows_get_size (&image->rows), &image->layout);
  chunks = mng_png_join (layer->head, &(MngImageData){ MNG_IDAT, stream }, 1);
  if (!chunks)
    (void) mng_encode_lacks_memory (&layer->problem);
  return chunks;
}

void
mng_layer_code (MngLayer *layer, MngDeflater *deflater)
{
  const MngJngSettings jng = { .quality = layer->settings->quality,
    .alpha_quality = MNG_LOSSLESS,
    .effort = layer->settings->effort };

  if (layer->kind == MNG_LAYER_SLIDE)
    layer->chunks = g_bytes_new (layer->head->data, layer->head->len);
  else if (is_lossy (layer))
    layer->chunks = mng_jng_encode (
        layer->head, &layer->best.image.rows, &jng, deflater, &layer->problem);
  else
    layer->chunks = code_png (layer, deflater);
  if (layer->chunks)
    mng_limit_check (MNG_LIMIT_FRAME_BYTES, g_bytes_get_size (layer->chunks),
        &layer->problem);
}
