/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Text in chunks. What comes out is valid UTF-8 with no control codes other
 * than line feeds. */
#pragma once

#include "chunk/chunk.h"

typedef enum
{
  MNG_TEXT_TITLE,
  MNG_TEXT_AUTHOR,
  MNG_TEXT_DESCRIPTION,
  MNG_TEXT_COPYRIGHT,
  MNG_TEXT_SOFTWARE,
  MNG_TEXT_COMMENT,
  MNG_TEXT_CREATED, /* in any form */
  MNG_TEXT_MODIFIED, /* tIME, in ISO 8601 */
  MNG_TEXT_OTHER, /* "keyword=text" */
  MNG_TEXT_CHAPTER, /* the name of a SEEK */
} MngTextKind;

static inline gboolean
mng_chunk_is_text (guint32 type)
{
  return type == MNG_tEXt || type == MNG_zTXt || type == MNG_iTXt ||
      type == MNG_tIME;
}

/* The text of a tEXt, zTXt, iTXt, tIME or SEEK chunk, to be freed, or NULL if
 * it has none of use. @spent sums the sizes for the limit on text; only that
 * limit and a lack of memory set @problem. */
char *mng_text_parse (const MngChunk *chunk, MngTextKind *kind, guint64 *spent,
    MngProblem *problem);

/* Whether we have everything that a nEED chunk asks for. */
gboolean mng_text_check_needs (const MngChunk *chunk, MngProblem *problem);
