/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/syntax.h"

#define TOP MNG_IN_TOP_LEVEL
#define DELTA MNG_IN_DELTA
#define PNG (MNG_IN_PNG | DELTA)
#define JNG (MNG_IN_JNG | DELTA)
#define IMAGES (PNG | MNG_IN_JNG)
#define ANYWHERE (TOP | IMAGES)

#define ONCE MNG_ORDER_ONCE
#define EARLY (ONCE | MNG_ORDER_BEFORE_DATA)
#define BEFORE_PLTE (EARLY | MNG_ORDER_BEFORE_PLTE)
#define AFTER_PLTE (EARLY | MNG_ORDER_AFTER_PLTE)

#define L(length) (G_GUINT64_CONSTANT (1) << (length))
#define IS(length) .lengths = L (length)
#define FROM(length) IS (length), .step = 1
#define BYTE(name, at, most) \
  {                          \
    name, at, 1, 0, most     \
  }
#define ID(name, at)            \
  {                             \
    name, at, 2, 1, G_MAXUINT16 \
  }
#define COUNT(name, at, least)     \
  {                                \
    name, at, 4, least, G_MAXINT32 \
  }

/* clang-format off */
static const MngSyntax table[] = {
  /* The most frequent come first. */
  { "IDAT", "PNG 11.2.4", IMAGES, 0, FROM (0) },
  { "IHDR", "PNG 11.2.2", PNG, BEFORE_PLTE, IS (13), .check = mng_check_ihdr },
  { "IEND", "PNG 11.2.5", IMAGES, 0, IS (0) },
  { "FRAM", "MNG-LC 4.3.2", TOP, 0, FROM (0), .check = mng_check_fram,
    .fields = { BYTE ("framing mode", 0, 4) } },
  { "DEFI", "MNG-LC 4.2.1", TOP, 0, .lengths = L (2) | L (3) | L (4) | L (12) | L (28),
    .fields = { BYTE ("do-not-show flag", 2, 1),
      BYTE ("concrete flag", 3, 1) } },

  { "PLTE", "PNG 11.2.3", TOP | PNG, EARLY, IS (0), .step = 3, .check = mng_check_plte },
  { "tRNS", "PNG 11.3.2.1", TOP | PNG, AFTER_PLTE, FROM (0),
    .check = mng_check_trns },
  { "cHRM", "PNG 11.3.3.1", ANYWHERE, BEFORE_PLTE, IS (32), .may_cancel = TRUE,
    .check = mng_check_chrm },
  { "gAMA", "PNG 11.3.3.2", ANYWHERE, BEFORE_PLTE, IS (4), .may_cancel = TRUE,
    .fields = { COUNT ("gamma", 0, 1) } },
  { "iCCP", "PNG 11.3.3.3", ANYWHERE, BEFORE_PLTE, FROM (3), .may_cancel = TRUE,
    .check = mng_check_iccp },
  { "sBIT", "PNG 11.3.3.4", TOP | PNG, BEFORE_PLTE,
    .lengths = L (1) | L (2) | L (3) | L (4), .may_cancel = TRUE,
    .check = mng_check_sbit },
  { "sRGB", "PNG 11.3.3.5", ANYWHERE, BEFORE_PLTE, IS (1), .may_cancel = TRUE,
    .fields = { BYTE ("rendering intent", 0, 3) } },
  { "tEXt", "PNG 11.3.4.3", ANYWHERE, 0, FROM (1), .check = mng_check_text },
  { "zTXt", "PNG 11.3.4.4", ANYWHERE, 0, FROM (1), .check = mng_check_ztxt },
  { "iTXt", "PNG 11.3.4.5", ANYWHERE, 0, FROM (1), .check = mng_check_itxt },
  { "bKGD", "PNG 11.3.5.1", ANYWHERE, AFTER_PLTE, .lengths = L (1) | L (2) | L (6),
    .may_cancel = TRUE, .check = mng_check_bkgd },
  { "hIST", "PNG 11.3.5.2", PNG, AFTER_PLTE, IS (2), .step = 2,
    .check = mng_check_hist },
  { "pHYs", "PNG 11.3.5.3", ANYWHERE, EARLY, IS (9), .may_cancel = TRUE,
    .fields = { COUNT ("horizontal density", 0, 0),
      COUNT ("vertical density", 4, 0), BYTE ("unit", 8, 1) } },
  { "sPLT", "PNG 11.3.5.4", TOP | PNG, MNG_ORDER_BEFORE_DATA, FROM (1),
    .may_cancel = TRUE, .check = mng_check_splt },
  { "tIME", "PNG 11.3.6.1", ANYWHERE, ONCE, IS (7),
    .fields = { { "month", 2, 1, 1, 12 }, { "day", 3, 1, 1, 31 },
      BYTE ("hour", 4, 23), BYTE ("minute", 5, 59), BYTE ("second", 6, 60) } },

  { "oFFs", "PNG extensions", IMAGES, EARLY, IS (9),
    .fields = { BYTE ("unit", 8, 1) } },
  { "pCAL", "PNG extensions", PNG, EARLY, FROM (1), .check = mng_check_pcal },
  { "sCAL", "PNG extensions", IMAGES, EARLY, FROM (4),
    .check = mng_check_scal, .fields = { { "unit", 0, 1, 1, 2 } } },
  { "sTER", "PNG extensions", PNG, EARLY, IS (1),
    .fields = { BYTE ("layout", 0, 1) } },
  { "gIFg", "PNG extensions", PNG, 0, IS (4) },
  { "gIFt", "PNG extensions", PNG, 0, FROM (24) },
  { "gIFx", "PNG extensions", PNG, 0, FROM (11) },
  { "dSIG", "PNG extensions", PNG, 0, FROM (0) },
  { "fRAc", "PNG extensions", PNG, 0, FROM (0) },
  { "eXIf", "PNG, third edition", PNG, ONCE, FROM (0) },
  { "cICP", "PNG, third edition", PNG, BEFORE_PLTE, IS (4) },
  { "mDCV", "PNG, third edition", PNG, EARLY, IS (24) },
  { "cLLI", "PNG, third edition", PNG, EARLY, IS (8) },
  { "acTL", "PNG, third edition", PNG, EARLY, IS (8) },
  { "fcTL", "PNG, third edition", PNG, 0, IS (26) },
  { "fdAT", "PNG, third edition", PNG, 0, FROM (4) },

  { "JHDR", "MNG 0.91 5.1.1", JNG, BEFORE_PLTE, IS (16),
    .check = mng_check_jhdr },
  { "JDAT", "MNG 0.91 5.1.2", JNG, 0, FROM (0) },
  { "JDAA", "JNG 1.0, JDAA", JNG, 0, FROM (0) },
  { "JSEP", "MNG 0.91 5.1.4", JNG, ONCE, IS (0) },

  { "DHDR", "MNG 0.91 6.1.1", DELTA, 0, .lengths = L (4) | L (12) | L (20),
    .check = mng_check_dhdr, .fields = { ID ("object", 0),
      BYTE ("image type", 2, 2), BYTE ("delta type", 3, 7) } },
  { "PROM", "MNG 0.91 6.1.3", DELTA, BEFORE_PLTE, IS (3),
    .fields = { BYTE ("fill method", 2, 1) } },
  { "IPNG", "MNG 0.91 6.1.5", DELTA, BEFORE_PLTE, IS (0) },
  { "PPLT", "MNG 0.91 6.1.7", DELTA, MNG_ORDER_BEFORE_DATA, FROM (4),
    .check = mng_check_pplt },
  { "IJNG", "MNG 0.91 6.1.9", DELTA, BEFORE_PLTE, IS (0) },
  { "DROP", "MNG 0.91 6.1.10", DELTA, 0, IS (4), .step = 4, .check = mng_check_names },
  { "DBYK", "MNG 0.91 6.1.11", DELTA, 0, FROM (5), .check = mng_check_dbyk,
    .fields = { BYTE ("polarity", 4, 1) } },
  { "ORDR", "MNG 0.91 6.1.12", DELTA, 0, IS (5), .step = 5, .check = mng_check_names },

  { "MHDR", "MNG-LC 4.1.1", TOP, 0, IS (28),
    .fields = { COUNT ("width", 0, 0), COUNT ("height", 4, 0),
      COUNT ("tick rate", 8, 0), COUNT ("layer count", 12, 0),
      COUNT ("frame count", 16, 0), COUNT ("play time", 20, 0) } },
  { "MEND", "MNG-LC 4.1.2", TOP, 0, IS (0) },
  { "LOOP", "MNG 0.91 4.1.3", TOP, 0, .lengths = L (5) | L (6) | L (10), .step = 4,
    .check = mng_check_loop,
    .fields = { COUNT ("count", 1, 0), BYTE ("condition", 5, 7) } },
  { "ENDL", "MNG 0.91 4.1.3", TOP, 0, IS (1) },
  { "BASI", "MNG 0.91 4.2.5", MNG_IN_PNG, 0, .lengths = L (13) | L (19) | L (21) | L (22),
    .check = mng_check_basi, .fields = { BYTE ("viewable flag", 21, 1) } },
  { "CLON", "MNG 0.91 4.2.6", TOP, 0, .lengths = L (4) | L (5) | L (6) | L (7) | L (16),
    .check = mng_check_clon, .fields = { ID ("source", 0), ID ("clone", 2),
      BYTE ("clone type", 4, 2), BYTE ("do-not-show flag", 5, 1),
      BYTE ("concrete flag", 6, 1), BYTE ("location type", 7, 1) } },
  { "PAST", "MNG 0.91 4.2.8", TOP, 0, IS (41), .step = 30, .check = mng_check_past,
    .fields = { BYTE ("target type", 2, 2) } },
  { "DISC", "MNG 0.91 4.2.9", TOP, 0, IS (0), .step = 2 },
  { "MAGN", "MNG 1.0, MAGN", TOP, 0, .lengths = L (0) | L (2) | L (4) | L (5) | L (7) |
      L (9) | L (11) | L (13) | L (15) | L (17) | L (18),
    .check = mng_check_range, .fields = { BYTE ("horizontal method", 4, 5),
      ID ("factor MX", 5), ID ("factor MY", 7), ID ("factor ML", 9),
      ID ("factor MR", 11), ID ("factor MT", 13), ID ("factor MB", 15),
      BYTE ("vertical method", 17, 5) } },
  { "TERM", "MNG-LC 4.2.5", TOP, 0, .lengths = L (1) | L (10), .check = mng_check_term,
    .fields = { BYTE ("action", 0, 3), BYTE ("closing action", 1, 2),
      COUNT ("delay", 2, 0), COUNT ("count", 6, 0) } },
  { "BACK", "MNG 0.91 4.3.1", TOP, 0, .lengths = L (6) | L (7) | L (9) | L (10),
    .fields = { BYTE ("mandatory flag", 6, 3), BYTE ("tiling flag", 9, 1) } },
  { "MOVE", "MNG 0.91 4.3.3", TOP, 0, IS (13), .check = mng_check_range,
    .fields = { BYTE ("location type", 4, 1) } },
  { "CLIP", "MNG 0.91 4.3.4", TOP, 0, IS (21), .check = mng_check_range,
    .fields = { BYTE ("boundary type", 4, 1) } },
  { "SHOW", "MNG 0.91 4.3.5", TOP, 0, .lengths = L (0) | L (2) | L (4) | L (5),
    .fields = { ID ("first object", 0), ID ("last object", 2),
      BYTE ("mode", 4, 7) } },
  { "SAVE", "MNG 1.0 4.4.1", TOP, 0, FROM (0) },
  { "SEEK", "MNG 1.0 4.4.2", TOP, 0, FROM (0), .check = mng_check_seek },
  { "eXPI", "MNG 1.0 4.5.1", TOP, 0, FROM (3), .check = mng_check_expi },
  { "fPRI", "MNG 1.0 4.5.2", TOP, 0, IS (2),
    .fields = { BYTE ("priority type", 0, 1) } },
  { "nEED", "MNG 1.0 4.5.3", TOP, 0, FROM (1), .check = mng_check_need },
  { "pHYg", "MNG 1.0 4.5.4", TOP, 0, IS (9), .may_cancel = TRUE,
    .fields = { COUNT ("horizontal density", 0, 0),
      COUNT ("vertical density", 4, 0), BYTE ("unit", 8, 1) } },
};
/* clang-format on */

const MngSyntax *
mng_syntax_find (guint32 type)
{
  for (guint i = 0; i < G_N_ELEMENTS (table); i++) {
    if (mng_read_u32 ((const guint8 *) table[i].type) == type)
      return &table[i];
  }
  return NULL;
}

void
mng_subject_report_length (const MngSubject *subject)
{
  mng_subject_report (subject, MNG_CODE_BAD_LENGTH,
      "a length of %u bytes is not valid here", subject->chunk->length);
}

gboolean
mng_subject_check_field (const MngSubject *subject, const char *name, gsize at,
    guint size, guint32 least, guint32 most)
{
  guint32 value = 0;

  if (at + size > subject->chunk->length)
    return TRUE;
  for (guint i = 0; i < size; i++)
    value = value << 8 | subject->chunk->data[at + i];
  if (least <= value && value <= most)
    return TRUE;
  if (least == most)
    mng_subject_report (subject, MNG_CODE_BAD_VALUE,
        "the %s is %u, and has to be %u", name, value, least);
  else
    mng_subject_report (subject, MNG_CODE_BAD_VALUE,
        "the %s is %u, and has to be from %u to %u", name, value, least, most);
  return FALSE;
}

static gboolean
length_is_valid (const MngSyntax *syntax, guint32 length)
{
  guint greatest = 0;

  while (syntax->lengths >> greatest > 1)
    greatest++;
  if (length <= greatest)
    return (syntax->lengths >> length & 1) != 0;
  return syntax->step > 0 && (length - greatest) % syntax->step == 0;
}

/* The case of each letter of a type has a meaning. */
static void
check_unknown (const MngSubject *subject)
{
  guint32 type = subject->chunk->type;
  const char *fault = NULL;

  if (type == MNG_JdAA)
    fault = "the chunk is spelt JDAA in the standard";
  else if (mng_chunk_is_critical (type))
    fault = "no specification has this critical chunk";
  else if (type & MNG_TYPE (0, 0, 0x20, 0))
    fault = "the third letter of a chunk's type has to be a capital";
  else if (!(type & MNG_TYPE (0, 0x20, 0, 0)))
    fault = "the name is that of a public chunk, but none is registered";
  if (fault)
    mng_findings_add (subject->findings, MNG_CODE_UNKNOWN_CHUNK, subject->chunk,
        "PNG 5.4", "%s", fault);
}

static const char *
describe_context (MngContext context)
{
  if (context == MNG_IN_TOP_LEVEL)
    return "outside an image";
  if (context == MNG_IN_DELTA)
    return "in a Delta-PNG";
  return context == MNG_IN_PNG ? "in a PNG" : "in a JNG";
}

gboolean
mng_syntax_check (MngSubject *subject)
{
  const MngChunk *chunk = subject->chunk;
  const MngSyntax *syntax = subject->syntax = mng_syntax_find (chunk->type);

  if (!syntax) {
    check_unknown (subject);
    return FALSE;
  }
  if (!(syntax->contexts & subject->context)) {
    mng_subject_report (subject, MNG_CODE_MISPLACED_CHUNK,
        "the chunk is not allowed %s", describe_context (subject->context));
    return FALSE;
  }
  if (chunk->length == 0 && syntax->may_cancel &&
      subject->context == MNG_IN_TOP_LEVEL)
    return TRUE;
  if (!length_is_valid (syntax, chunk->length)) {
    mng_subject_report_length (subject);
    return FALSE;
  }
  for (guint i = 0; i < G_N_ELEMENTS (syntax->fields); i++) {
    const MngFieldRange *field = &syntax->fields[i];

    if (field->name)
      mng_subject_check_field (subject, field->name, field->at, field->size,
          field->least, field->most);
  }
  if (syntax->check)
    syntax->check (subject);
  return TRUE;
}
