/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mutator.h"

#include "dictionary.h"
#include "knobs.h"
#include "support/writer.h"

#include <string.h>
#include <zlib.h>

#define MAX_INFLATED (1 << 16)
#define MAX_GROWTH 32
#define MAX_RUN 6

/* Some chunks in a row, by their offsets. */
typedef struct
{
  gsize start, end;
} Span;

/* At most @most chunks. It is empty if the file has none. */
static Span
pick_span (const guint8 *data, gsize size, guint most, GRand *rand)
{
  gsize first = MIN (size, MNG_SIGNATURE_SIZE);
  MngChunkIter iter = { data + first, size - first, first }, chosen = iter;
  MngChunk chunk;
  Span span;

  for (guint n = 1;; n++) {
    MngChunkIter before = iter;

    if (!mng_chunk_iter_next (&iter, &chunk))
      break;
    if (fuzz_pick (rand, n) == 0)
      chosen = before;
  }
  span.start = chosen.offset;
  for (guint n = 1 + fuzz_pick (rand, most); n > 0; n--)
    mng_chunk_iter_next (&chosen, &chunk);
  span.end = chosen.offset;
  return span;
}

static gsize
replace (
    guint8 *data, gsize size, gsize most, Span span, const GByteArray *with)
{
  gsize kept = size - (span.end - span.start);

  if (kept + with->len > most)
    return MIN (size, most);
  memmove (data + span.start + with->len, data + span.end, size - span.end);
  if (with->len > 0)
    memcpy (data + span.start, with->data, with->len);
  return kept + with->len;
}

static void
change_bytes (GByteArray *bytes, GRand *rand, FuzzByteMutator mutate_bytes)
{
  guint size = bytes->len, field = 1u << fuzz_pick (rand, 3);

  if (size >= field && fuzz_pick (rand, 2)) {
    guint32 value = g_htonl (fuzz_pick_value (rand, field));

    memcpy (bytes->data + fuzz_pick (rand, size - field + 1),
        (guint8 *) &value + 4 - field, field);
    return;
  }
  /* Most chunks have few valid lengths. */
  g_byte_array_set_size (
      bytes, size + (size == 0 || fuzz_pick (rand, 4) == 0 ? MAX_GROWTH : 0));
  g_byte_array_set_size (
      bytes, (guint) mutate_bytes (bytes->data, size, bytes->len));
}

/* FALSE if there is no zlib stream at the start, or after a keyword. */
static gboolean
change_inflated (GByteArray *body, GRand *rand, FuzzByteMutator mutate_bytes)
{
  const guint8 *magic =
      body->len ? memchr (body->data, 0x78, MIN (body->len, 96)) : NULL;
  guint start = magic ? (guint) (magic - body->data) : 0;
  g_autoptr (GByteArray) plain = g_byte_array_sized_new (MAX_INFLATED);
  g_autoptr (GBytes) packed = NULL;
  uLongf size = MAX_INFLATED;

  if (!magic ||
      uncompress (plain->data, &size, magic, body->len - start) != Z_OK)
    return FALSE;
  change_bytes (
      g_byte_array_set_size (plain, (guint) size), rand, mutate_bytes);
  packed = test_deflate (plain->data, plain->len);
  g_byte_array_append (g_byte_array_set_size (body, start),
      g_bytes_get_data (packed, NULL), (guint) g_bytes_get_size (packed));
  return TRUE;
}

static void
change_chunk (GByteArray *out, const guint8 *head, GRand *rand,
    FuzzByteMutator mutate_bytes)
{
  g_autoptr (GByteArray) body = g_byte_array_new ();
  const char *type = (const char *) head + 4;
  guint cut = 0;

  g_byte_array_append (body, head + MNG_CHUNK_HEAD, mng_read_u32 (head));
  if (fuzz_pick (rand, 16) == 0) {
    cut = fuzz_pick (rand, body->len + 1);
    test_chunk_data (out, type, body->data, cut);
  } else if (fuzz_pick (rand, 4) == 0 ||
      !change_inflated (body, rand, mutate_bytes)) {
    change_bytes (body, rand, mutate_bytes);
  }
  test_chunk_data (
      out, type, cut ? body->data + cut : body->data, body->len - cut);
}

gsize
fuzz_mutate (guint8 *data, gsize size, gsize most, guint seed,
    FuzzByteMutator mutate_bytes)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  g_autoptr (GByteArray) out = g_byte_array_new ();
  guint kind = fuzz_pick (rand, 16);
  Span span = pick_span (data, size, kind < 12 ? 1 : MAX_RUN, rand);

  /* Broken lengths and CRCs have to be tried too. */
  if (kind == 0 || span.start == span.end)
    return mutate_bytes (data, size, most);

  if (kind == 1 && size >= 48 && mng_read_u32 (data + 8) == 28) {
    guint32 knobs = g_rand_int (rand);

    memcpy (data + FUZZ_KNOBS_OFFSET, &knobs, sizeof knobs);
    span = (Span){ 8, 48 };
    test_chunk_data (out, "MHDR", data + 16, 28);
  } else if (kind < 8) {
    change_chunk (out, data + span.start, rand, mutate_bytes);
  } else if (kind < 12) {
    fuzz_invent (out, rand);
    span.start = span.end;
  } else if (kind == 12) {
    test_chunk (out, "LOOP", "bw", 9, fuzz_pick_value (rand, 4));
    g_byte_array_append (
        out, data + span.start, (guint) (span.end - span.start));
    test_chunk (out, "ENDL", "b", 9);
  } else if (kind == 13) {
    return fuzz_cross (data, size, most, g_rand_int (rand), data, size);
  }
  return replace (data, size, most, span, out);
}

gsize
fuzz_cross (guint8 *data, gsize size, gsize most, guint seed,
    const guint8 *other, gsize other_size)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  g_autoptr (GByteArray) run = g_byte_array_new ();
  Span from = pick_span (other, other_size, MAX_RUN, rand),
       to = pick_span (data, size, 1, rand);

  g_byte_array_append (
      run, other + from.start, (guint) (from.end - from.start));
  return replace (data, size, most, (Span){ to.end, to.end }, run);
}
