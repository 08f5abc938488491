/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/pnf/chunks.h"

MngStatus
mng_pnf_refuse (const MngChunk *chunk, MngProblem *problem)
{
  guint32 type = chunk->type;

  if (chunk->data && !mng_chunk_check_crc (chunk, problem))
    return MNG_END;
  if (type == MNG_PROM)
    mng_problem_fill (problem, MNG_PROBLEM_UNSUPPORTED,
        "it has a PROM chunk, which the PNF draft names but does not define");
  else if (mng_pnf_stands_outside_images (type) || type == MNG_IDAT ||
      type == MNG_PLTE || type == MNG_IEND || type == PNF_DEND ||
      type == PNF_PEND || type == PNF_COPY || type == PNF_NOCO)
    mng_problem_fill (problem, MNG_PROBLEM_DAMAGED,
        "a %s chunk is out of place", mng_chunk_name (type).text);
  else
    mng_problem_fill (problem, MNG_PROBLEM_UNSUPPORTED,
        "it has an unknown critical chunk (%s)", mng_chunk_name (type).text);
  return MNG_END;
}
