/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scene/idsets.h"

#include <string.h>

#define WORD_BITS 64

void
mng_id_sets_clear (MngIdSets *self)
{
  g_free (self->ids);
  g_free (self->groups);
  *self = (MngIdSets){ 0 };
}

void
mng_id_sets_copy (MngIdSets *self, const MngIdSets *from)
{
  *self = *from;
  self->ids = g_memdup2 (from->ids, from->n_words * sizeof (MngIdWords));
  self->groups = g_memdup2 (from->groups, from->n_groups * sizeof (MngIdWords));
}

gsize
mng_id_sets_size (const MngIdSets *self)
{
  return (self->n_words + self->n_groups) * sizeof (MngIdWords);
}

/* Grows @bitmap, which has @n_words, if it does not reach @bit. */
static void
set_bit (MngIdWords **bitmap, guint *n_words, guint bit, guint sets)
{
  guint word = bit / WORD_BITS;
  guint64 mask = (guint64) 1 << bit % WORD_BITS;

  if (word >= *n_words) {
    *bitmap = g_renew (MngIdWords, *bitmap, word + 1);
    memset (*bitmap + *n_words, 0, (word + 1 - *n_words) * sizeof **bitmap);
    *n_words = word + 1;
  }
  for (guint set = 0; set < MNG_N_ID_SETS; set++)
    (*bitmap)[word][set] =
        ((*bitmap)[word][set] & ~mask) | (sets >> set & 1 ? mask : 0);
}

void
mng_id_sets_assign (MngIdSets *self, guint16 id, guint sets)
{
  guint word = id / WORD_BITS, filled = 0;

  set_bit (&self->ids, &self->n_words, id, sets);
  for (guint set = 0; set < MNG_N_ID_SETS; set++)
    filled |= (guint) (self->ids[word][set] != 0) << set;
  set_bit (&self->groups, &self->n_groups, word, filled);
}

/* The nearest set bit from @bit on, within its word; or -1. */
static gint
find_in_word (MngIdWords *bitmap, guint sets, gint bit, gboolean upward)
{
  gint shift = bit % WORD_BITS;
  guint64 word = 0;

  for (guint set = 0; set < MNG_N_ID_SETS; set++)
    word |= sets >> set & 1 ? bitmap[bit / WORD_BITS][set] : 0;
  word = upward ? word >> shift : word << (WORD_BITS - 1 - shift);
  if (word == 0)
    return -1;
  return upward ? bit + __builtin_ctzll (word) : bit - __builtin_clzll (word);
}

/* The first bit of the word after that of @bit, in the given direction. */
static gint
leave_word (gint bit, gboolean upward)
{
  return bit - bit % WORD_BITS + (upward ? WORD_BITS : -1);
}

gint
mng_id_sets_find (const MngIdSets *self, guint sets, gint id, gboolean upward)
{
  gint n_words = (gint) self->n_words, found;

  if (!upward)
    id = MIN (id, n_words * WORD_BITS - 1);
  if (id < 0 || id >= n_words * WORD_BITS)
    return -1;
  if ((found = find_in_word (self->ids, sets, id, upward)) >= 0)
    return found;
  /* At most 16 rounds. */
  for (gint word = id / WORD_BITS + (upward ? 1 : -1);
       word >= 0 && word < n_words; word = leave_word (word, upward)) {
    if ((found = find_in_word (self->groups, sets, word, upward)) >= 0)
      return find_in_word (self->ids, sets,
          found * WORD_BITS + (upward ? 0 : WORD_BITS - 1), upward);
  }
  return -1;
}
