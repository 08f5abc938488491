/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where the parser clears or resizes the canvas although no chunk of the file
 * says so: for the frame-size and dispose settings, and for a writer's quirks.
 * It does so with a cvAS chunk, which both elements' scenes carry out. */

#include "base/log.h"
#include "chunk/writer.h"
#include "timeline/private.h"

static gboolean
write_cvas (MngParser *parser, const MngCvas *cvas)
{
  if (cvas->resizes)
    MNG_DEBUG (parser->settings.logger,
        "the canvas becomes %ux%u at frame %" G_GUINT64_FORMAT, cvas->width,
        cvas->height, parser->summary.end.frame);
  mng_write_cvas (mng_parser_get_scratch (parser), cvas);
  return TRUE;
}

static gboolean
clear (MngParser *parser)
{
  return !mng_scene_needs_background (parser->scene) &&
      write_cvas (parser, &(MngCvas){ .resizes = FALSE });
}

static gboolean
resize (MngParser *parser, MngSize size)
{
  return !mng_size_equal (size, mng_parser_get_canvas (parser)) &&
      write_cvas (parser, &(MngCvas){ TRUE, size.width, size.height });
}

gboolean
mng_parser_write_disposal (MngParser *parser)
{
  if (parser->pending.disposed)
    return FALSE;
  parser->pending.disposed = TRUE;
  return parser->summary.end.frame > 0 &&
      parser->summary.clearing != MNG_CLEARING_NONE && clear (parser);
}

static gboolean
follows_images (const MngParser *parser)
{
  return parser->settings.frame_size == MNG_FRAME_SIZE_IMAGE ||
      (parser->settings.frame_size == MNG_FRAME_SIZE_AUTO &&
          parser->summary.is_recording);
}

/* Whether @chunk shows that the file lays its images out on MHDR's canvas. */
static gboolean
places_images (const MngChunk *chunk)
{
  MngDefi defi;
  MngFram fram;

  switch (chunk->type) {
    case MNG_DEFI:
      return !mng_parse_defi (chunk, &defi) || defi.id != 0 || defi.x != 0 ||
          defi.y != 0 || defi.has_clip || (defi.has_visible && !defi.visible);
    case MNG_FRAM:
      return !mng_parse_fram (chunk, &fram) || fram.change_clip;
    case MNG_BASI:
    case MNG_CLIP:
    case MNG_MAGN:
    case MNG_MOVE:
    case MNG_PAST:
      return TRUE;
    default:
      return FALSE;
  }
}

/* Resizes the canvas to a frame's first image if the settings ask for that.
 * Otherwise records in @frame that the image is cropped. */
static gboolean
fit_image (MngParser *parser, MngFrame *frame, const MngChunk *header)
{
  MngProblem ignored;
  MngImage image;
  MngSize size;

  mng_image_begin (&image, header);
  size = (MngSize){ image.format.width, image.format.height };
  if (mng_image_is_damaged (&image))
    return FALSE;
  if (follows_images (parser) && parser->pending.foregrounds == 0 &&
      mng_limit_check_canvas (size.width, size.height, &ignored))
    return resize (parser, size);
  if (!mng_size_fits (size, mng_parser_get_canvas (parser)))
    frame->cropped = size;
  return FALSE;
}

static gboolean
is_mode_3 (const MngChunk *chunk)
{
  return chunk->type == MNG_FRAM && chunk->length > 0 && chunk->data[0] == 3;
}

gboolean
mng_parser_write_canvas (
    MngParser *parser, MngFrame *frame, const MngChunk *chunk)
{
  const MngSummary *summary = &parser->summary;

  if (mng_scene_in_image (parser->scene))
    return FALSE;
  if (mng_parser_has_disposal_quirk (parser, MNG_QUIRK_MODE_3_CLEARS_ALL) &&
      is_mode_3 (chunk) && clear (parser))
    return TRUE;
  parser->places_images = parser->places_images || places_images (chunk);
  /* Go back to MHDR's size. At SAVE and SEEK too, so that a segment starts the
   * same whether or not the one before was played. */
  if (parser->places_images || chunk->type == MNG_SAVE ||
      chunk->type == MNG_SEEK)
    return parser->pending.foregrounds == 0 &&
        resize (parser, (MngSize){ summary->width, summary->height });
  return (chunk->type == MNG_IHDR || chunk->type == MNG_JHDR) &&
      fit_image (parser, frame, chunk);
}
