/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libjpeg reads far more than JNG allows, and than JHDR has announced. */

#include "check/image.h"
#include "image/jpegheader.h"

#define SECTION "MNG 0.91 5.1.2"

static const char *
find_fault (const MngJpegHeader *frame, const guint8 *jhdr, gboolean is_alpha,
    guint depth)
{
  gboolean is_progressive = frame->marker == MNG_JPEG_PROGRESSIVE;

  if (frame->marker > MNG_JPEG_PROGRESSIVE)
    return "is not Huffman coded, or of a kind that JNG does not have";
  if (frame->width != mng_read_u32 (jhdr) ||
      frame->height != mng_read_u32 (jhdr + 4))
    return "has another size than JHDR states";
  if (frame->depth != depth)
    return "has another depth than JHDR states";
  if (frame->n_components != (!is_alpha && jhdr[8] & MNG_TYPE_COLOR ? 3 : 1))
    return "has other components than JHDR states";
  if (!is_alpha && is_progressive != (jhdr[11] != 0))
    return "has another interlace method than JHDR states";
  if (!mng_jpeg_header_has_plain_sampling (frame))
    return "has sampling factors that JNG does not allow";
  if (mng_jpeg_header_has_separate_scans (frame))
    return "is sequential, and has more than one scan";
  return NULL;
}

static void
check_stream (
    const MngImageCheck *check, MngChunkIter chunks, guint32 type, guint depth)
{
  MngJpegHeader frame;
  const char *fault = mng_jpeg_header_read (&frame, chunks, type)
      ? find_fault (
            &frame, check->chunks.at + MNG_CHUNK_HEAD, type == MNG_JDAA, depth)
      : NULL;

  if (fault)
    mng_findings_add (check->findings, MNG_CODE_BAD_IMAGE_DATA, &frame.first,
        SECTION, "the JPEG data %s", fault);
}

void
mng_image_check_jpeg (const MngImageCheck *check)
{
  MngChunkIter chunks = check->chunks;
  MngChunk chunk;

  mng_chunk_iter_next (&chunks, &chunk);
  check_stream (check, chunks, MNG_JDAT, chunk.data[9] == 12 ? 12 : 8);
  check_stream (check, chunks, MNG_JDAA, 8);
  while (mng_chunk_iter_next (&chunks, &chunk) && chunk.type != MNG_JSEP)
    continue;
  check_stream (check, chunks, MNG_JDAT, 12);
}
