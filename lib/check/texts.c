/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks that hold keywords, names and text. No finding quotes them. */

#include <string.h>

#include "check/syntax.h"
#include "chunk/inflate.h"

#define MAX_KEYWORD 79
#define ICC_HEADER_SIZE 128

static const char *
find_keyword_fault (const guint8 *word, gsize length)
{
  if (length == 0)
    return "is empty";
  if (length > MAX_KEYWORD)
    return "is longer than 79 bytes";
  for (gsize i = 0; i < length; i++) {
    if (word[i] < ' ' || (word[i] > '~' && word[i] < 0xa1))
      return "has a character that is not printable Latin-1";
    if (word[i] == ' ' && (i == 0 || i == length - 1 || word[i - 1] == ' '))
      return "has a leading, trailing or double space";
  }
  return NULL;
}

void
mng_subject_check_keyword (const MngSubject *subject, gsize at, gsize length)
{
  const char *fault = find_keyword_fault (subject->chunk->data + at, length);

  if (fault)
    mng_subject_report (
        subject, MNG_CODE_BAD_TEXT, "a keyword or name %s", fault);
}

/* The bytes from @at up to a null, or to the end. */
static gsize
measure (const MngChunk *chunk, gsize at)
{
  return strnlen ((const char *) chunk->data + at, chunk->length - at);
}

/* Returns where the fields after the leading keyword start, or 0 if fewer than
 * @needed bytes follow it. */
static gsize
skip_keyword (const MngSubject *subject, gsize needed)
{
  gsize length = measure (subject->chunk, 0);

  if (length + 1 + needed > subject->chunk->length) {
    mng_subject_report (subject, MNG_CODE_BAD_LENGTH,
        "the chunk ends before the fields that follow its keyword");
    return 0;
  }
  mng_subject_check_keyword (subject, 0, length);
  return length + 1;
}

/* What the chunk holds from @at on, or NULL if that cannot be inflated. */
static GBytes *
inflate_rest (const MngSubject *subject, gsize at, MngLimit limit)
{
  const MngChunk *chunk = subject->chunk;
  MngProblem problem;
  GBytes *bytes = mng_inflate_bytes (
      chunk->data + at, chunk->length - at, limit, 0, &problem);

  if (!bytes)
    mng_subject_report (subject,
        mng_problem_is_fatal (&problem) ? MNG_CODE_UNCHECKED
                                        : MNG_CODE_BAD_VALUE,
        "%s", problem.text);
  return bytes;
}

static void
check_content (const MngSubject *subject, gsize at, gboolean is_compressed)
{
  const MngChunk *chunk = subject->chunk;
  g_autoptr (GBytes) bytes = is_compressed
      ? inflate_rest (subject, at, MNG_LIMIT_TEXT)
      : g_bytes_new_static (chunk->data + at, chunk->length - at);
  gsize size = 0;
  const char *text = bytes ? g_bytes_get_data (bytes, &size) : NULL;

  if (size == 0)
    return;
  if (memchr (text, 0, size))
    mng_subject_report (subject, MNG_CODE_BAD_TEXT, "the text holds a null");
  else if (chunk->type == MNG_iTXt && !g_utf8_validate_len (text, size, NULL))
    mng_subject_report (subject, MNG_CODE_BAD_TEXT, "the text is not UTF-8");
}

static gboolean
check_method (const MngSubject *subject, gsize at)
{
  return mng_subject_check_field (subject, "compression method", at, 1, 0, 0);
}

void
mng_check_text (const MngSubject *subject)
{
  gsize at = skip_keyword (subject, 0);

  if (at > 0)
    check_content (subject, at, FALSE);
}

void
mng_check_ztxt (const MngSubject *subject)
{
  gsize at = skip_keyword (subject, 1);

  if (at > 0 && check_method (subject, at))
    check_content (subject, at + 1, TRUE);
}

void
mng_check_itxt (const MngSubject *subject)
{
  const MngChunk *chunk = subject->chunk;
  gsize flags = skip_keyword (subject, 4), at = flags + 2;

  if (flags == 0 ||
      !mng_subject_check_field (subject, "compression flag", flags, 1, 0, 1) ||
      !check_method (subject, flags + 1))
    return;
  /* The language, and the translated keyword. */
  for (guint i = 0; i < 2 && at <= chunk->length; i++)
    at += measure (chunk, at) + 1;
  if (at > chunk->length)
    mng_subject_report_length (subject);
  else
    check_content (subject, at, chunk->data[flags] == 1);
}

void
mng_check_iccp (const MngSubject *subject)
{
  gsize at = skip_keyword (subject, 1), size;
  g_autoptr (GBytes) bytes = at > 0 && check_method (subject, at)
      ? inflate_rest (subject, at + 1, MNG_LIMIT_PROFILE)
      : NULL;
  const guint8 *profile;

  if (!bytes)
    return;
  profile = g_bytes_get_data (bytes, &size);
  if (size < ICC_HEADER_SIZE || mng_read_u32 (profile) > size ||
      memcmp (profile + 36, "acsp", 4) != 0)
    mng_subject_report (
        subject, MNG_CODE_BAD_VALUE, "it holds no whole ICC profile");
  else if (subject->format && subject->context != MNG_IN_TOP_LEVEL &&
      memcmp (profile + 16,
          subject->format->color_type & MNG_TYPE_COLOR ? "RGB " : "GRAY",
          4) != 0)
    mng_subject_report (subject, MNG_CODE_BAD_VALUE,
        "the profile's colour space is not that of the image");
}

void
mng_check_splt (const MngSubject *subject)
{
  const MngChunk *chunk = subject->chunk;
  gsize at = skip_keyword (subject, 1);

  if (at == 0)
    return;
  if (chunk->data[at] != 8 && chunk->data[at] != 16)
    mng_subject_report (subject, MNG_CODE_BAD_VALUE,
        "the depth is %u, and has to be 8 or 16", chunk->data[at]);
  else if ((chunk->length - at - 1) % (chunk->data[at] / 2 + 2) != 0)
    mng_subject_report_length (subject);
}

/* @count numbers in text, with nulls between them, have to end the chunk. */
static void
check_numbers (
    const MngSubject *subject, gsize at, guint count, gboolean positive)
{
  const MngChunk *chunk = subject->chunk;

  for (; count > 0 && at <= chunk->length; count--) {
    gsize length = measure (chunk, at);
    char text[256] = "", *end;
    gdouble value;

    memcpy (text, chunk->data + at, MIN (length, sizeof text - 1));
    value = g_ascii_strtod (text, &end);
    if (end == text || *end || text[strspn (text, "0123456789+-.eE")] ||
        (positive && value <= 0))
      mng_subject_report (subject, MNG_CODE_BAD_VALUE,
          "a value is not a%s number", positive ? " positive" : "");
    at += length + 1;
  }
  if (count > 0 || at <= chunk->length)
    mng_subject_report_length (subject);
}

void
mng_check_pcal (const MngSubject *subject)
{
  static const guint8 n_parameters[] = { 2, 3, 3, 4 };
  gsize at = skip_keyword (subject, 11);
  guint count;

  if (at == 0 ||
      !mng_subject_check_field (subject, "equation type", at + 8, 1, 0, 3))
    return;
  count = n_parameters[subject->chunk->data[at + 8]];
  if (mng_subject_check_field (
          subject, "number of parameters", at + 9, 1, count, count))
    check_numbers (
        subject, at + 11 + measure (subject->chunk, at + 10), count, FALSE);
}

void
mng_check_scal (const MngSubject *subject)
{
  check_numbers (subject, 1, 2, TRUE);
}

void
mng_check_seek (const MngSubject *subject)
{
  if (subject->chunk->length > 0)
    mng_subject_check_keyword (subject, 0, subject->chunk->length);
}

void
mng_check_expi (const MngSubject *subject)
{
  mng_subject_check_keyword (subject, 2, subject->chunk->length - 2);
}

static void
check_keywords (const MngSubject *subject, gsize at)
{
  while (at <= subject->chunk->length) {
    gsize length = measure (subject->chunk, at);

    mng_subject_check_keyword (subject, at, length);
    at += length + 1;
  }
}

void
mng_check_need (const MngSubject *subject)
{
  check_keywords (subject, 0);
}

void
mng_check_dbyk (const MngSubject *subject)
{
  if (subject->chunk->length > 5)
    check_keywords (subject, 5);
}
