/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/hints.h"

#include <string.h>

#include "base/limit.h"
#include "chunk/writer.h"
#include "image/image.h"

#define NEED_SIZE 80 /* a keyword and its null */
#define MAX_REWRITTEN_NEEDS 1024

#define DRAFT_0_9 55
/* Versions 0.92 to 0.95, which kept the rules, took at least a draft each. */
#define DRAFT_0_95 60

/* A feature's bit in the profile of 0.91. That of 1.0 is the next higher. */
enum
{
  PROFILE_VALID = 1 << 0,
  PROFILE_COMPLEX = 1 << 1,
  PROFILE_JNG = 1 << 3,
  PROFILE_DELTA = 1 << 4,
  PROFILE_LATE = 0xffe0,
};

enum
{
  HINT_LATE = 1 << 0, /* something that no draft had */
  /* A feature that the profile declares only if read as 0.91's. */
  HINT_FIT = 1 << 1,
  HINT_MISFIT = 1 << 2, /* one that the profile, so read, rules out */
  HINT_OLD_DELTA = 1 << 3,
  HINT_NEW_DELTA = 1 << 4,
};

void
mng_version_hints_init (MngVersionHints *hints, guint32 profile)
{
  *hints = (MngVersionHints){ .profile = profile,
    .seen = profile & PROFILE_LATE ? HINT_LATE : 0 };
}

static guint
get_feature_hints (guint32 profile, guint32 bit)
{
  if (!(profile & PROFILE_VALID))
    return 0;
  if (!(profile & bit))
    return HINT_MISFIT;
  return profile & bit << 1 ? 0 : HINT_FIT;
}

/* Type 5 once meant "no change", and so had no block. */
static guint
get_delta_type_hints (const MngChunk *chunk)
{
  if (chunk->length < 4 || chunk->data[3] < MNG_DELTA_SET_ALPHA)
    return 0;
  return chunk->data[3] == MNG_DELTA_SET_ALPHA && chunk->length == 4
      ? HINT_OLD_DELTA
      : HINT_NEW_DELTA;
}

static guint
get_hints (guint32 profile, const MngChunk *chunk)
{
  switch (chunk->type) {
    case MNG_JDAA:
    case MNG_MAGN:
    case MNG_pHYg:
      return HINT_LATE;
    case MNG_IHDR:
      return chunk->length == 13 && chunk->data[11] == MNG_FILTER_INTRAPIXEL
          ? HINT_LATE
          : 0;
    case MNG_JHDR:
      return get_feature_hints (profile, PROFILE_JNG);
    case MNG_DHDR:
      return get_feature_hints (profile, PROFILE_DELTA) |
          get_delta_type_hints (chunk);
    case MNG_DEFI:
      return chunk->length >= 2 && mng_read_u16 (chunk->data) != 0
          ? get_feature_hints (profile, PROFILE_COMPLEX)
          : 0;
    case MNG_BASI:
    case MNG_CLIP:
    case MNG_CLON:
    case MNG_DISC:
    case MNG_MOVE:
    case MNG_PAST:
    case MNG_SHOW:
      return get_feature_hints (profile, PROFILE_COMPLEX);
    default:
      return 0;
  }
}

/* Steps to the next keyword of an nEED chunk, and cuts it to fit @text. */
static gboolean
next_need (const MngChunk *chunk, gsize *at, char text[NEED_SIZE])
{
  const char *need = (const char *) chunk->data + MIN (*at, chunk->length);
  gsize length;

  if (*at >= chunk->length)
    return FALSE;
  length = strnlen (need, chunk->length - *at);
  *at += length + 1;
  length = MIN (length, NEED_SIZE - 1);
  memcpy (text, need, length);
  text[length] = 0;
  return TRUE;
}

static gboolean
parse_draft (const char *need, guint64 *number)
{
  static const char prefix[] = "draft ";

  return g_str_has_prefix (need, prefix) &&
      g_ascii_string_to_unsigned (
          need + strlen (prefix), 10, 0, 99, number, NULL);
}

static void
take_needs (MngVersionHints *hints, const MngChunk *chunk)
{
  char need[NEED_SIZE];
  guint64 number;

  for (gsize at = 0; next_need (chunk, &at, need);) {
    if (g_str_has_prefix (need, "MNG-1."))
      hints->seen |= HINT_LATE;
    if (!hints->names_draft && parse_draft (need, &number)) {
      hints->names_draft = TRUE;
      hints->draft = (guint) number;
    }
  }
}

void
mng_version_hints_take (MngVersionHints *hints, const MngChunk *chunk)
{
  if (chunk->type == MNG_nEED && mng_chunk_is_intact (chunk)) {
    take_needs (hints, chunk);
  } else if (!(hints->seen & HINT_LATE)) {
    guint fresh = get_hints (hints->profile, chunk) & ~hints->seen;

    if (fresh && (!chunk->data || mng_chunk_is_intact (chunk)))
      hints->seen |= fresh;
  }
}

gboolean
mng_version_hints_write_other_needs (const MngChunk *chunk, GByteArray *out)
{
  char need[NEED_SIZE];
  guint64 number;

  if (chunk->length > MAX_REWRITTEN_NEEDS || !mng_chunk_is_intact (chunk))
    return FALSE;
  for (gsize at = 0; next_need (chunk, &at, need);) {
    if (*need && !parse_draft (need, &number))
      mng_write_chunk (out, MNG_nEED, (const guint8 *) need, strlen (need));
  }
  return TRUE;
}

gboolean
mng_version_hints_are_worth_a_search (
    const MngVersionHints *hints, gboolean for_deltas)
{
  guint32 profile = hints->profile;
  /* ImageMagick still writes profiles 3, 9 and 11, and its files must not be
   * delayed by a search. */
  gboolean common = profile == 3 || profile == 9 || profile == 11;
  guint possible = get_feature_hints (profile, PROFILE_COMPLEX) |
      get_feature_hints (profile, PROFILE_JNG) |
      get_feature_hints (profile, PROFILE_DELTA);

  if (hints->searched || hints->names_draft || hints->seen & HINT_LATE)
    return FALSE;
  if (for_deltas)
    return !(hints->seen & HINT_NEW_DELTA);
  return !(hints->seen & HINT_MISFIT) &&
      (common ? hints->seen : possible) & HINT_FIT;
}

MngStatus
mng_version_hints_search (
    MngVersionHints *hints, MngSource *source, guint64 offset)
{
  guint64 end = offset + mng_limit (MNG_LIMIT_DRAFT_SEARCH);
  MngProblem ignored;
  MngStatus status;
  MngChunk chunk;

  while ((status = mng_source_read_head (source, offset, &chunk, &ignored)) ==
          MNG_OK &&
      (offset += mng_chunk_size (&chunk)) <= end && chunk.type != MNG_MEND) {
    if (mng_chunk_flags (chunk.type) & MNG_CHUNK_PARSED &&
        (status = mng_source_read_body (source, &chunk, TRUE, &ignored)) !=
            MNG_OK)
      break;
    mng_version_hints_take (hints, &chunk);
    if (hints->seen & HINT_LATE)
      break;
  }
  hints->searched = TRUE;
  return status == MNG_END ? MNG_OK : status;
}

gboolean
mng_version_hints_show_draft (const MngVersionHints *hints)
{
  if (hints->names_draft)
    return hints->draft <= DRAFT_0_95;
  return mng_version_hints_show_old_deltas (hints) ||
      (hints->seen & (HINT_LATE | HINT_FIT | HINT_MISFIT)) == HINT_FIT;
}

gboolean
mng_version_hints_show_old_deltas (const MngVersionHints *hints)
{
  return (hints->names_draft && hints->draft <= DRAFT_0_9) ||
      (hints->seen & (HINT_LATE | HINT_OLD_DELTA | HINT_NEW_DELTA)) ==
      HINT_OLD_DELTA;
}
