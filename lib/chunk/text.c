/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chunk/text.h"

#include <string.h>

#include "chunk/inflate.h"

#define MAX_KEYWORD 79

static const char *const keywords[] = {
  [MNG_TEXT_TITLE] = "Title",
  [MNG_TEXT_AUTHOR] = "Author",
  [MNG_TEXT_DESCRIPTION] = "Description",
  [MNG_TEXT_COPYRIGHT] = "Copyright",
  [MNG_TEXT_SOFTWARE] = "Software",
  [MNG_TEXT_COMMENT] = "Comment",
  [MNG_TEXT_CREATED] = "Creation Time",
};

const char *
mng_text_get_keyword (MngTextKind kind)
{
  return kind < G_N_ELEMENTS (keywords) ? keywords[kind] : NULL;
}

gboolean
mng_text_is_padding (const MngChunk *chunk)
{
  gsize at = sizeof MNG_PADDING_KEYWORD;

  if (chunk->type != MNG_tEXt || chunk->length < at ||
      memcmp (chunk->data, MNG_PADDING_KEYWORD, at) != 0)
    return FALSE;
  while (at < chunk->length && chunk->data[at] == ' ')
    at++;
  return at == chunk->length;
}

static gboolean
is_control (gunichar c)
{
  /* The last two ranges reorder the text around them. */
  return g_unichar_iscntrl (c) || (c >= 0x202a && c <= 0x202e) ||
      (c >= 0x2066 && c <= 0x2069);
}

/* Bytes that are not valid UTF-8 are read as Latin-1. */
static void
append_clean (GString *out, const guint8 *at, const guint8 *end, gboolean utf8)
{
  while (at < end) {
    gunichar c = utf8 ? g_utf8_get_char_validated ((const char *) at, end - at)
                      : (gunichar) -1;

    if (c > 0x10ffff)
      c = *at++;
    else
      at += g_unichar_to_utf8 (c, NULL);
    if (c == '\t')
      g_string_append_c (out, ' ');
    else if (c == '\n' || !is_control (c))
      g_string_append_unichar (out, c);
  }
}

static char *
finish (GString *text)
{
  return g_string_free (text, text->len == 0);
}

char *
mng_text_make_printable (const char *text)
{
  GString *clean = g_string_new (NULL);

  append_clean (clean, (const guint8 *) text,
      (const guint8 *) text + strlen (text), TRUE);
  return finish (clean);
}

static char *
parse_time (const MngChunk *chunk)
{
  const guint8 *p = chunk->data;
  g_autoptr (GDateTime) time = NULL;

  if (chunk->length == 7)
    time = g_date_time_new_utc (
        mng_read_u16 (p), p[2], p[3], p[4], p[5], p[6] == 60 ? 59 : p[6]);
  return time ? g_date_time_format_iso8601 (time) : NULL;
}

/* What follows the next null, or NULL. */
static const guint8 *
after_null (const guint8 *at, const guint8 *end)
{
  const guint8 *null = at ? memchr (at, 0, (gsize) (end - at)) : NULL;

  return null ? null + 1 : NULL;
}

static MngTextKind
find_kind (const char *keyword)
{
  for (guint i = 0; i < G_N_ELEMENTS (keywords); i++) {
    if (g_ascii_strcasecmp (keyword, keywords[i]) == 0)
      return i;
  }
  return MNG_TEXT_OTHER;
}

static char *
parse_keyed (const MngChunk *chunk, MngTextKind *kind, guint64 *spent,
    MngProblem *problem)
{
  const guint8 *end = chunk->data + chunk->length;
  const guint8 *at = after_null (chunk->data, end);
  const char *keyword = (const char *) chunk->data;
  gboolean compressed = chunk->type == MNG_zTXt;
  g_autoptr (GBytes) inflated = NULL;
  GString *text;

  if (!at || at == end || !*keyword || strlen (keyword) > MAX_KEYWORD)
    return NULL;
  /* These hold binary or XML metadata, not text for people. */
  if (g_str_has_prefix (keyword, "Raw profile type") ||
      g_str_has_prefix (keyword, "XML:"))
    return NULL;
  *kind = find_kind (keyword);

  if (chunk->type == MNG_iTXt) {
    compressed = *at != 0;
    at = end - at > 2 ? after_null (after_null (at + 2, end), end) : NULL;
    if (!at)
      return NULL;
  } else if (compressed) {
    at++;
  }
  if (compressed) {
    MngProblem failure;
    gsize size;

    inflated = mng_inflate_bytes (
        at, (gsize) (end - at), MNG_LIMIT_TEXT, *spent, &failure);
    if (!inflated) {
      if (mng_problem_is_fatal (&failure))
        *problem = failure;
      /* The most that deflate can have yielded before it failed. */
      *spent +=
          MIN ((guint64) (end - at) * 1032, mng_limit (MNG_LIMIT_TEXT) / 16);
      return NULL;
    }
    at = g_bytes_get_data (inflated, &size);
    end = at + size;
  }
  *spent += (gsize) (end - at);
  if (!mng_limit_check (MNG_LIMIT_TEXT, *spent, problem))
    return NULL;

  text = g_string_new (NULL);
  if (*kind == MNG_TEXT_OTHER) {
    append_clean (text, chunk->data, chunk->data + strlen (keyword), FALSE);
    g_string_append_c (text, '=');
  }
  append_clean (text, at, end, chunk->type == MNG_iTXt);
  return finish (text);
}

char *
mng_text_parse_name (const guint8 *at, const guint8 *end)
{
  const guint8 *after = after_null (at, end);
  GString *name = g_string_new (NULL);

  append_clean (
      name, at, at + MIN ((after ? after : end) - at, MAX_KEYWORD), FALSE);
  g_strdelimit (name->str, "\n", ' ');
  return finish (name);
}

char *
mng_text_parse (const MngChunk *chunk, MngTextKind *kind, guint64 *spent,
    MngProblem *problem)
{
  const guint8 *end = chunk->data + chunk->length;

  if (!mng_chunk_is_intact (chunk) || mng_text_is_padding (chunk))
    return NULL;
  switch (chunk->type) {
    case MNG_tIME:
      *kind = MNG_TEXT_MODIFIED;
      return parse_time (chunk);
    case MNG_SEEK:
      *kind = MNG_TEXT_CHAPTER;
      return mng_text_parse_name (chunk->data, end);
    case MNG_FRAM:
      *kind = MNG_TEXT_SUBFRAME;
      return mng_text_parse_name (chunk->data + 1, end);
    case MNG_eXPI:
      *kind = MNG_TEXT_SNAPSHOT;
      return mng_text_parse_name (chunk->data + 2, end);
    default:
      return parse_keyed (chunk, kind, spent, problem);
  }
}

static gboolean
is_supported (const char *need)
{
  static const char *const features[] = { "MNG-1.0", "MNG-1.1", "CACHEOFF",
    NULL };

  if (strlen (need) == 4)
    return mng_chunk_flags (mng_read_u32 ((const guint8 *) need)) != 0;
  /* dialect/ has refused the drafts that it cannot read. */
  if (g_str_has_prefix (need, "draft "))
    return g_ascii_string_to_unsigned (need + 6, 10, 0, 99, NULL, NULL);
  return !*need || g_strv_contains (features, need);
}

gboolean
mng_text_check_needs (const MngChunk *chunk, MngProblem *problem)
{
  const guint8 *end = chunk->data + chunk->length;

  for (const guint8 *at = chunk->data; at; at = after_null (at, end)) {
    char need[MAX_KEYWORD + 1] = "";

    memcpy (need, at, MIN ((gsize) (end - at), MAX_KEYWORD));
    if (!is_supported (need))
      return mng_problem_set (problem, MNG_PROBLEM_UNSUPPORTED,
          "its nEED chunk asks for \"%s\", which is not supported", need);
  }
  return TRUE;
}
