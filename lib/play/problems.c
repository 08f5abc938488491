/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/problems.h"

#include "chunk/chunk.h"

typedef struct
{
  MngplayProblem listed; /* its strings point into the other two */
  MngProblem problem;
  MngChunkName chunk;
} Entry;

struct _MngProblemList
{
  GPtrArray *entries; /* owns them */
  GHashTable *known; /* the same, as a set */
  const Entry *error;
};

static guint
hash_entry (gconstpointer data)
{
  const Entry *entry = data;

  return g_int64_hash (&entry->problem.offset);
}

static gboolean
is_same_entry (gconstpointer data, gconstpointer other_data)
{
  const Entry *entry = data, *other = other_data;

  return entry->problem.offset == other->problem.offset &&
      entry->listed.effect == other->listed.effect &&
      g_str_equal (entry->problem.text, other->problem.text);
}

MngProblemList *
mng_problem_list_new (void)
{
  MngProblemList *self = g_new0 (MngProblemList, 1);

  self->entries = g_ptr_array_new_with_free_func (g_free);
  self->known = g_hash_table_new (hash_entry, is_same_entry);
  return self;
}

void
mng_problem_list_free (MngProblemList *self)
{
  g_hash_table_unref (self->known);
  g_ptr_array_unref (self->entries);
  g_free (self);
}

static MngplayProblemCode
get_code (MngProblemKind kind)
{
  switch (kind) {
    case MNG_PROBLEM_NOT_MNG:
      return MNGPLAY_PROBLEM_NOT_MNG;
    case MNG_PROBLEM_TRUNCATED:
      return MNGPLAY_PROBLEM_TRUNCATED;
    case MNG_PROBLEM_UNSUPPORTED:
      return MNGPLAY_PROBLEM_UNSUPPORTED;
    case MNG_PROBLEM_LIMIT:
      return MNGPLAY_PROBLEM_LIMIT;
    case MNG_PROBLEM_MEMORY:
      return MNGPLAY_PROBLEM_MEMORY;
    case MNG_PROBLEM_READ:
      return MNGPLAY_PROBLEM_READ;
    case MNG_PROBLEM_SIZE:
      return MNGPLAY_PROBLEM_SIZE;
    default:
      return MNGPLAY_PROBLEM_DAMAGED;
  }
}

static const Entry *
append (MngProblemList *self, const MngProblem *problem, MngplayEffect effect)
{
  Entry *entry = g_new0 (Entry, 1);

  entry->problem = *problem;
  if (problem->chunk)
    entry->chunk = mng_chunk_name (problem->chunk);
  entry->listed = (MngplayProblem){ get_code (problem->kind), effect,
    problem->offset, entry->chunk.text, entry->problem.text };
  g_ptr_array_add (self->entries, entry);
  g_hash_table_add (self->known, entry);
  return entry;
}

void
mng_problem_list_add (
    MngProblemList *self, const MngProblem *problem, MngplayEffect effect)
{
  const Entry *known;
  MngProblem full;

  if (problem->kind == MNG_PROBLEM_NONE)
    return;
  known = g_hash_table_lookup (
      self->known, &(Entry){ .listed.effect = effect, .problem = *problem });
  if (!known && self->entries->len == MNG_MAX_PROBLEMS) {
    mng_problem_fill (
        &full, MNG_PROBLEM_LIMIT, "it has more problems than are listed");
    full.offset = problem->offset;
    append (self, &full, MNGPLAY_EFFECT_NONE);
  }
  if (effect == MNGPLAY_EFFECT_FAILED)
    self->error = known ? known : append (self, problem, effect);
  else if (!known && self->entries->len < MNG_MAX_PROBLEMS)
    append (self, problem, effect);
}

void
mng_problem_list_blame (MngProblemList *self, const MngplayProblem *problem)
{
  self->error = (const Entry *) problem;
}

const MngplayProblem *
mng_problem_list_get (const MngProblemList *self, gsize index)
{
  const Entry *entry =
      index < self->entries->len ? self->entries->pdata[index] : NULL;

  return entry ? &entry->listed : NULL;
}

const MngplayProblem *
mng_problem_list_get_error (const MngProblemList *self)
{
  return self->error ? &self->error->listed : NULL;
}

const MngProblem *
mng_problem_list_unwrap (const MngplayProblem *problem)
{
  return &((const Entry *) problem)->problem;
}
