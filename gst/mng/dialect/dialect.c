/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/dialect.h"

struct _MngDialect
{
  MngSignature signature;
};

MngDialect *
mng_dialect_new (MngSignature signature)
{
  return mng_dialect_copy (&(MngDialect){ signature });
}

MngDialect *
mng_dialect_copy (const MngDialect *dialect)
{
  return g_memdup2 (dialect, sizeof *dialect);
}

void
mng_dialect_free (MngDialect *dialect)
{
  g_free (dialect);
}

gsize
mng_dialect_size (const MngDialect *dialect)
{
  return sizeof *dialect;
}

MngStatus
mng_dialect_translate (
    MngDialect *dialect, const MngChunk *chunk, MngTranslation *translation)
{
  if (dialect->signature != MNG_SIGNATURE_PNF)
    return MNG_OK;
  mng_problem_fill (&translation->problem, MNG_PROBLEM_UNSUPPORTED,
      "it follows a draft that cannot be read");
  return MNG_END;
}
