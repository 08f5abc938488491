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
  MNG_TEXT_SUBFRAME, /* of a FRAM */
  MNG_TEXT_SNAPSHOT, /* of an eXPI */
} MngTextKind;

static inline gboolean
mng_text_is_name (MngTextKind kind)
{
  return kind >= MNG_TEXT_CHAPTER;
}

/* A FRAM must be loaded. */
static inline gboolean
mng_chunk_has_name (const MngChunk *chunk)
{
  if (chunk->type == MNG_FRAM)
    return chunk->length > 1 && chunk->data[1] != 0;
  return (chunk->type == MNG_SEEK && chunk->length > 0) ||
      (chunk->type == MNG_eXPI && chunk->length > 2);
}

static inline gboolean
mng_chunk_is_text (guint32 type)
{
  return type == MNG_tEXt || type == MNG_zTXt || type == MNG_iTXt ||
      type == MNG_tIME;
}

/* A tEXt of blanks with this keyword only fills room that was kept. */
#define MNG_PADDING_KEYWORD "Padding"

gboolean mng_text_is_padding (const MngChunk *chunk);

/* PNG's keyword for texts of @kind, or NULL if it has no single one. */
const char *mng_text_get_keyword (MngTextKind kind);

/* Cleans text that is not from a chunk, to be freed; NULL if nothing is left.
 */
char *mng_text_make_printable (const char *text);
/* A name that ends at a null or at @end, to be freed; NULL if it is empty. */
char *mng_text_parse_name (const guint8 *at, const guint8 *end);

/* The text of a text chunk or of one that has a name, to be freed, or NULL if
 * it has none of use. @spent sums the sizes for the limit on text; only that
 * limit and a lack of memory set @problem. */
char *mng_text_parse (const MngChunk *chunk, MngTextKind *kind, guint64 *spent,
    MngProblem *problem);

/* Whether we have everything that a nEED chunk asks for. */
gboolean mng_text_check_needs (const MngChunk *chunk, MngProblem *problem);
