/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The rules for one chunk: where it may stand, its lengths and its values. */
#pragma once

#include "check/findings.h"
#include "image/format.h"

typedef enum
{
  MNG_IN_TOP_LEVEL = 1 << 0,
  MNG_IN_PNG = 1 << 1, /* or BASI */
  MNG_IN_JNG = 1 << 2,
  MNG_IN_DELTA = 1 << 3,
} MngContext;

/* These hold within an image. */
typedef enum
{
  MNG_ORDER_ONCE = 1 << 0,
  MNG_ORDER_BEFORE_PLTE = 1 << 1,
  MNG_ORDER_AFTER_PLTE = 1 << 2,
  MNG_ORDER_BEFORE_DATA = 1 << 3,
} MngOrder;

typedef struct _MngSyntax MngSyntax;

/* A loaded and intact chunk, in its place. */
typedef struct
{
  MngFindings *findings;
  const MngChunk *chunk;
  const MngSyntax *syntax;
  MngContext context;
  const MngFormat *format; /* of the image; NULL if that is not known */
  guint n_colors; /* in the palette; 0 if that is not known */
} MngSubject;

/* A number that has to lie in a range, if the chunk is long enough for it. */
typedef struct
{
  const char *name;
  guint8 at, size;
  guint32 least, most;
} MngFieldRange;

struct _MngSyntax
{
  char type[5];
  const char *section;
  MngContext contexts;
  MngOrder order;
  guint64 lengths; /* a bit for each that is valid */
  guint step; /* if not 0, the greatest length may grow by multiples of this */
  gboolean may_cancel; /* it may be empty at the top level */
  /* For what a table cannot say. It is called only for a valid length. */
  void (*check) (const MngSubject *subject);
  MngFieldRange fields[8];
};

/* NULL for a chunk that no specification has. */
const MngSyntax *mng_syntax_find (guint32 type);
/* Sets the syntax of @subject, and reports what is wrong with the chunk. FALSE
 * if it is unknown, out of its context or of a wrong length, so that nothing
 * more can be learnt from it. */
gboolean mng_syntax_check (MngSubject *subject);

/* The rest is for the checks of single chunks. */

#define mng_subject_report(subject, code, ...)                   \
  mng_findings_add ((subject)->findings, code, (subject)->chunk, \
      (subject)->syntax->section, __VA_ARGS__)

void mng_subject_report_length (const MngSubject *subject);
/* Whether the number at @at, if there is one, lies in the range. */
gboolean mng_subject_check_field (const MngSubject *subject, const char *name,
    gsize at, guint size, guint32 least, guint32 most);

#define MNG_CHUNK_CHECK(name) void mng_check_##name (const MngSubject *subject)

/* texts.c */
void mng_subject_check_keyword (
    const MngSubject *subject, gsize at, gsize length);
MNG_CHUNK_CHECK (text);
MNG_CHUNK_CHECK (ztxt);
MNG_CHUNK_CHECK (itxt);
MNG_CHUNK_CHECK (iccp);
MNG_CHUNK_CHECK (splt);
MNG_CHUNK_CHECK (pcal);
MNG_CHUNK_CHECK (scal);
MNG_CHUNK_CHECK (seek);
MNG_CHUNK_CHECK (expi);
MNG_CHUNK_CHECK (need);
MNG_CHUNK_CHECK (dbyk);

/* imagefields.c */
MNG_CHUNK_CHECK (ihdr);
MNG_CHUNK_CHECK (basi);
MNG_CHUNK_CHECK (jhdr);
MNG_CHUNK_CHECK (dhdr);
MNG_CHUNK_CHECK (plte);
MNG_CHUNK_CHECK (pplt);
MNG_CHUNK_CHECK (trns);
MNG_CHUNK_CHECK (bkgd);
MNG_CHUNK_CHECK (sbit);
MNG_CHUNK_CHECK (hist);
MNG_CHUNK_CHECK (chrm);
MNG_CHUNK_CHECK (names);

/* controlfields.c */
MNG_CHUNK_CHECK (loop);
MNG_CHUNK_CHECK (term);
MNG_CHUNK_CHECK (fram);
MNG_CHUNK_CHECK (clon);
MNG_CHUNK_CHECK (past);
MNG_CHUNK_CHECK (range);
