/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/texts.h"

#include <string.h>

#include "encode/png.h"
#include "mux/copy.h"
#include "mux/room.h"

/* Beyond these, a text may be written twice. */
#define MAX_KNOWN 4096

typedef struct
{
  MngTextKind kind;
  char *text;
} Tag;

struct _MngTexts
{
  GHashTable *known; /* digests */
  guint overridden; /* a bit for each kind */
  gboolean has_time;
  guint64 spent; /* of the limit on text */
  MngProblem loss;
  GArray *tags; /* Tag */
  MngRoom chunks, software;
};

static void
clear_tag (gpointer tag)
{
  g_free (((Tag *) tag)->text);
}

MngTexts *
mng_texts_new (void)
{
  MngTexts *self = g_new0 (MngTexts, 1);

  self->known = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->tags = g_array_new (FALSE, FALSE, sizeof (Tag));
  g_array_set_clear_func (self->tags, clear_tag);
  return self;
}

void
mng_texts_free (MngTexts *self)
{
  g_hash_table_unref (self->known);
  g_array_unref (self->tags);
  mng_room_clear (&self->chunks);
  mng_room_clear (&self->software);
  g_free (self);
}

void
mng_texts_override (MngTexts *self, MngTextKind kind)
{
  self->overridden |= 1u << kind;
}

/* FALSE if it was known. A file has one time of each kind, in whatever form. */
static gboolean
learn (MngTexts *self, MngTextKind kind, const void *text, gsize length)
{
  gboolean is_time = kind == MNG_TEXT_CREATED || kind == MNG_TEXT_MODIFIED;
  g_autofree char *digest = g_compute_checksum_for_data (
      G_CHECKSUM_SHA256, text, is_time ? 0 : length);
  g_autofree char *key = g_strdup_printf ("%d %s", kind, digest);

  self->has_time |= is_time;
  if (g_hash_table_contains (self->known, key))
    return FALSE;
  if (is_time || g_hash_table_size (self->known) < MAX_KNOWN)
    g_hash_table_add (self->known, g_steal_pointer (&key));
  return TRUE;
}

/* Where texts of this kind wait, with room for @size bytes; or NULL. */
static GByteArray *
get_queue (MngTexts *self, MngTextKind kind, gsize size, MngProblem *problem)
{
  MngRoom *queue = kind == MNG_TEXT_SOFTWARE ? &self->software : &self->chunks;

  return mng_room_reserve (queue, size, problem) ? queue->bytes : NULL;
}

void
mng_texts_add (MngTexts *self, MngTextKind kind, const char *text)
{
  Tag tag = { kind, mng_text_make_printable (text) };

  if (tag.text)
    g_array_append_val (self->tags, tag);
}

gboolean
mng_texts_add_chunk (MngTexts *self, const MngChunk *chunk, gboolean in_image,
    MngProblem *problem)
{
  MngTextKind kind = MNG_TEXT_OTHER;
  MngProblem excess = { 0 };
  g_autofree char *text = NULL;
  GByteArray *queue;

  if (!mng_chunk_is_intact (chunk) || mng_text_is_padding (chunk))
    return TRUE;
  text = mng_text_parse (chunk, &kind, &self->spent, &excess);
  if (self->overridden & 1u << kind)
    return TRUE;
  /* A file with more text than the limit might not play. */
  if (excess.kind != MNG_PROBLEM_NONE) {
    if (!in_image)
      self->loss = excess;
    return TRUE;
  }
  /* Some have no text for people, such as XMP. */
  if (!(text ? learn (self, kind, text, strlen (text))
             : learn (self, kind, chunk->data, chunk->length)) ||
      in_image)
    return TRUE;
  if ((queue = get_queue (self, kind, chunk->length, problem)))
    mng_copy_text (chunk, queue);
  return queue != NULL;
}

const MngProblem *
mng_texts_get_loss (const MngTexts *self)
{
  return self->loss.kind != MNG_PROBLEM_NONE ? &self->loss : NULL;
}

static gboolean
write_tag (MngTexts *self, const Tag *tag, MngProblem *problem)
{
  const char *keyword = mng_text_get_keyword (tag->kind), *text = tag->text;
  g_auto (GStrv) parts = NULL;
  GByteArray *queue;

  /* The tag for the time may have come from tIME. */
  if ((tag->kind == MNG_TEXT_CREATED && self->has_time &&
          !(self->overridden & 1u << tag->kind)) ||
      !learn (self, tag->kind, text, strlen (text)))
    return TRUE;
  if (!keyword) {
    parts = g_strsplit (text, "=", 2);
    keyword = parts[1] ? parts[0] : mng_text_get_keyword (MNG_TEXT_COMMENT);
    text = parts[1] ? parts[1] : text;
  }
  if ((queue = get_queue (self, tag->kind, strlen (text), problem)))
    mng_png_write_text (queue, keyword, text);
  return queue != NULL;
}

static gboolean
move_chunks (MngRoom *from, MngMuxFile *file, MngProblem *problem)
{
  GByteArray *to;

  if (!from->bytes)
    return TRUE;
  if (!(to = mng_mux_file_reserve (file, from->bytes->len, problem)))
    return FALSE;
  g_byte_array_append (to, from->bytes->data, from->bytes->len);
  mng_room_clear (from);
  return mng_mux_file_reserve (file, 0, problem) != NULL;
}

gboolean
mng_texts_write (
    MngTexts *self, gboolean is_start, MngMuxFile *file, MngProblem *problem)
{
  for (guint i = 0; i < self->tags->len; i++) {
    if (!write_tag (self, &g_array_index (self->tags, Tag, i), problem))
      return FALSE;
  }
  g_array_set_size (self->tags, 0);
  return move_chunks (&self->chunks, file, problem) &&
      (is_start || move_chunks (&self->software, file, problem));
}
