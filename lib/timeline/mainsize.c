/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/mainsize.h"

#include "image/image.h"

#define N_SAMPLES 64
/* Bounds the reading: the search for an image, and the chunks of one. */
#define MAX_SEARCH (1 << 20)
#define MAX_IMAGE_CHUNKS 4096
/* Time is counted in such parts of a tick, since a large image may count for
 * less than a frame. */
#define SUBTICKS 256
#define IHDR_LENGTH 13

/* Reads the first image that starts at or after @offset. */
static MngStatus
measure_image (MngSource *source, guint64 offset, MngSize *size, guint64 *bytes)
{
  MngProblem ignored;
  MngImage image;
  MngChunk chunk;
  MngStatus status = mng_source_find_chunk (
      source, &offset, offset + MAX_SEARCH, MNG_IHDR, IHDR_LENGTH, &chunk);

  if (status != MNG_OK)
    return status;
  mng_image_begin (&image, &chunk);
  *size = (MngSize){ image.format.width, image.format.height };
  if (mng_image_is_damaged (&image) ||
      !mng_limit_check_canvas (size->width, size->height, &ignored))
    return MNG_END;
  *bytes = mng_chunk_size (&chunk);
  for (guint n = 0; n < MAX_IMAGE_CHUNKS && chunk.type != MNG_IEND; n++) {
    if ((status = mng_source_read_head (
             source, offset + *bytes, &chunk, &ignored)) != MNG_OK)
      return status;
    *bytes += mng_chunk_size (&chunk);
  }
  return MNG_OK;
}

/* Splits the range into equal parts and measures one image in each. That image
 * counts for as many frames as would fill its part. */
static MngStatus
sample (MngSource *source, guint64 start, guint64 end, guint32 delay,
    MngSizes *sizes)
{
  guint64 share = (end - start) / N_SAMPLES;

  for (guint i = 0; i < sizes->count; i++)
    sizes->entries[i].ticks *= SUBTICKS;
  for (guint i = 0; i < N_SAMPLES && share > 0; i++) {
    guint64 bytes, weight;
    MngSize size;
    MngStatus status =
        measure_image (source, start + i * share + share / 2, &size, &bytes);

    if (status == MNG_STOPPED)
      return status;
    if (status != MNG_OK)
      continue;
    weight = MIN (share, G_MAXUINT64 / SUBTICKS) * SUBTICKS / bytes;
    mng_sizes_add (sizes, size, weight / SUBTICKS,
        MIN (weight, G_MAXUINT32) * MIN (delay, G_MAXUINT16));
  }
  return MNG_OK;
}

MngStatus
mng_find_main_size (
    MngIndex *index, MngSource *source, guint64 file_size, MngSize *size)
{
  const MngSizeCount *longest;
  MngSummary summary;

  mng_index_get_summary (index, &summary);
  if (!summary.complete && summary.offset < file_size &&
      sample (source, summary.offset, file_size, summary.last_delay,
          &summary.sizes) != MNG_OK)
    return MNG_STOPPED;
  longest = mng_sizes_get_main (&summary.sizes);
  *size = longest ? (MngSize){ longest->width, longest->height }
                  : (MngSize){ summary.width, summary.height };
  return MNG_OK;
}
