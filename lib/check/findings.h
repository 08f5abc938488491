/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a check has found in an input. docs/checking.md lists the codes. */
#pragma once

#include "chunk/chunk.h"

/* From the mildest up. */
typedef enum
{
  MNG_SEVERITY_NOTE, /* something was not checked */
  MNG_SEVERITY_RULE, /* the file is as it was written, but not standard */
  MNG_SEVERITY_DAMAGE, /* bytes have changed, or a part cannot be shown */
} MngSeverity;

typedef enum
{
  MNG_CODE_NOT_MNG,
  MNG_CODE_TRUNCATED,
  MNG_CODE_BAD_CRC,
  MNG_CODE_BAD_STRUCTURE,
  MNG_CODE_CANNOT_DECODE,
  MNG_CODE_UNSUPPORTED,
  MNG_CODE_LIMIT,
  MNG_CODE_UNREADABLE,

  MNG_CODE_BAD_LENGTH,
  MNG_CODE_BAD_VALUE,
  MNG_CODE_BAD_TEXT,
  MNG_CODE_BAD_ORDER,
  MNG_CODE_MISPLACED_CHUNK,
  MNG_CODE_DUPLICATE_CHUNK,
  MNG_CODE_MISSING_CHUNK,
  MNG_CODE_UNKNOWN_CHUNK,
  MNG_CODE_BAD_IMAGE_DATA,
  MNG_CODE_BAD_OBJECT,
  MNG_CODE_FALSE_PROFILE,
  MNG_CODE_FALSE_COUNT,
  MNG_CODE_FALSE_INDEX,
  MNG_CODE_TRAILING_DATA,
  MNG_CODE_DRAFT,
  MNG_CODE_WRITER_MISTAKE,

  MNG_CODE_UNCHECKED,
  MNG_N_CODES
} MngCode;

/* The most that are listed of one code. */
#define MNG_MAX_FINDINGS 1000

typedef struct
{
  MngCode code;
  guint32 chunk; /* its type, or 0 */
  guint64 offset; /* from the start of the input */
  const char *section; /* static; NULL if no rule is at stake */
  char *text; /* printable ASCII; a clause with no full stop */
} MngFinding;

typedef struct _MngFindings MngFindings;

const char *mng_code_get_name (MngCode code);
MngSeverity mng_code_get_severity (MngCode code);
const char *mng_severity_get_name (MngSeverity severity);

MngFindings *mng_findings_new (void);
void mng_findings_free (MngFindings *findings);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngFindings, mng_findings_free)

/* The offsets that follow count from @base, where a file starts. */
void mng_findings_set_base (MngFindings *findings, guint64 base);
/* Only the type and offset of @chunk are used. Damage is kept once for each
 * offset, since the walk and the play both come across it. */
void mng_findings_add (MngFindings *findings, MngCode code,
    const MngChunk *chunk, const char *section, const char *format, ...)
    G_GNUC_PRINTF (5, 6);
void mng_findings_add_problem (
    MngFindings *findings, const MngProblem *problem);
/* Says that damage at @offset only follows from what has been added. */
void mng_findings_explain (MngFindings *findings, guint64 offset);
/* Sorts by offset, and adds a note for each code that had too many to list. */
void mng_findings_finish (MngFindings *findings);

guint mng_findings_get_length (const MngFindings *findings);
const MngFinding *mng_findings_get (const MngFindings *findings, guint index);
/* Those that are not listed count too. */
guint64 mng_findings_count (const MngFindings *findings, MngSeverity severity);
