/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* FHDR, which becomes the prologue of the MNG. */

#include <string.h>

#include "chunk/writer.h"
#include "dialect/pnf/private.h"

#define FHDR_SIZE 41

enum
{
  BACKGROUND_COLOR,
  BACKGROUND_APPLICATION,
  BACKGROUND_NONE,
};

/* The draft gives the colour no scale, and its examples use 8 bits at any
 * depth. */
static void
write_background (const guint8 *fields, guint32 gamma, GByteArray *out)
{
  guint red = mng_read_u16 (fields + 1), green = mng_read_u16 (fields + 3),
        blue = mng_read_u16 (fields + 5);
  guint factor = (red | green | blue) <= G_MAXUINT8 ? 0x101 : 1;

  if (fields[0] >= BACKGROUND_NONE)
    return;
  if (gamma)
    mng_write_gama (out, gamma);
  mng_write_back (out,
      &(MngBack){ .color = { red * factor, green * factor, blue * factor },
          .color_mandatory = fields[0] == BACKGROUND_COLOR });
}

MngStatus
mng_pnf_take_header (
    MngPnf *pnf, const MngChunk *chunk, MngTranslation *translation)
{
  MngProblem *problem = &translation->problem;
  GByteArray *out = translation->out;
  guint8 fields[FHDR_SIZE];
  MngPnfHeader header;
  MngStatus status;
  guint32 rate;

  if (chunk->type != PNF_FHDR)
    return mng_pnf_status (
        mng_problem_damaged (problem, "it does not begin with a header chunk"));
  if (!mng_chunk_check_crc (chunk, problem))
    return MNG_END;
  if (chunk->length != FHDR_SIZE)
    return mng_pnf_status (mng_problem_set (problem, MNG_PROBLEM_UNSUPPORTED,
        "it follows a draft of PNF that cannot be read (its FHDR chunk has %u "
        "bytes)",
        chunk->length));

  memcpy (fields, chunk->data, sizeof fields);
  header = (MngPnfHeader){ mng_read_u32 (fields), mng_read_u32 (fields + 4),
    mng_read_u32 (fields + 20), mng_read_u32 (fields + 28) };
  if ((status =
              mng_pnf_prescan_size (mng_pnf_cursor_at (pnf, chunk, translation),
                  &header.width, &header.height)) != MNG_OK)
    return status;
  pnf->has_header = TRUE;
  pnf->header = header;
  pnf->segment.duration = header.duration;

  rate = mng_read_u32 (fields + 16);
  mng_write_mhdr (out,
      &(MngMhdr){ .width = header.width,
          .height = header.height,
          .ticks_per_second = rate });
  /* This makes it an animation at the fallback rate, played once. */
  if (rate == 0 && mng_read_u32 (fields + 8) != 1)
    mng_write_term (out, &(MngTerm){ .repeats = TRUE, .count = 1 });
  write_background (fields + 33, header.gamma, out);
  mng_write_empty (out, MNG_SAVE);
  return MNG_OK;
}
