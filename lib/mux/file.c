/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/file.h"

#include <math.h>
#include <string.h>

#include "base/limit.h"
#include "chunk/source.h"
#include "chunk/text.h"
#include "chunk/writer.h"
#include "image/image.h"
#include "mux/profile.h"
#include "mux/room.h"

/* A shorter file is read whole in a moment, and gets no index. */
#define LONG_FILE (2 << 20)
/* So much is kept at most, to be written again behind the room for an index. */
#define MAX_KEPT (32 << 20)
/* The chunks of a frame go out in several blocks if they are more than this. */
#define MAX_GATHERED (1 << 20)
/* A segment has at least these bytes, and this share of all before it. So the
 * index grows only with the logarithm of the file's size. */
#define MIN_SEGMENT (256 << 10)
#define SEGMENT_SHARE 128
/* The size for which there is room in the index if nothing better is known. */
#define DEFAULT_FINAL_SIZE 16e9
#define ROOM_FOR_NAMES 1024
/* A loop is written when it has so many rounds, since a writer may be killed.
 */
#define MAX_ROUNDS 1024
#define MAX_LOOP_BODY 4096
#define LOOP_OVERHEAD (2 * MNG_CHUNK_OVERHEAD + 6)
#define MIN_PADDING (MNG_CHUNK_OVERHEAD + sizeof MNG_PADDING_KEYWORD)

typedef struct
{
  guint64 offset; /* in the body */
  MngCounts counts;
  MngName name;
} Segment;

/* The file is a head, a slot for SAVE, and a body. The slot can grow as long as
 * the body is kept. */
struct _MngMuxFile
{
  GQueue *blocks;
  gboolean can_seek;
  MngMhdr mhdr;
  guint32 profile;
  guint64 ticks, expected_ticks; /* of the whole frames, and in the end */
  GByteArray *chunks;
  guint64 frame_size; /* before those chunks */
  MngProblem failure; /* after which nothing goes out */

  gboolean has_term, is_term_in_body;
  MngTerm term;
  guint64 term_offset;

  gboolean has_slot;
  guint64 head_size, slot_size, body_size;
  MngRoom kept; /* the body; it has no array once the slot has its final size */
  gsize index_room; /* for its entries; 0 for no index */
  /* The first SEEK has no name, and is part of the slot. A file of one segment
   * does without both that and SAVE. */
  gboolean has_seek_in_slot;
  GArray *segments; /* Segment; those that may get into the index */
  guint64 n_segments, segment_offset;

  GByteArray
      *round; /* a frame that is held back, since the next may be alike */
  guint n_rounds;
};

static void make_room_for_index (MngMuxFile *self, guint64 size, guint64 ticks);

static gboolean
check (const MngMuxFile *self, MngProblem *problem)
{
  if (self->failure.kind != MNG_PROBLEM_NONE)
    *problem = self->failure;
  return self->failure.kind == MNG_PROBLEM_NONE;
}

/* Takes @bytes. */
static void
give_out (MngMuxFile *self, guint64 offset, GByteArray *bytes)
{
  MngMuxBlock block = { offset, g_byte_array_free_to_bytes (bytes) };

  if (g_bytes_get_size (block.bytes) > 0 &&
      self->failure.kind == MNG_PROBLEM_NONE)
    g_queue_push_tail (self->blocks, g_memdup2 (&block, sizeof block));
  else
    g_bytes_unref (block.bytes);
}

/* Takes @chunks. */
static void
append (MngMuxFile *self, GByteArray *chunks)
{
  guint64 end;

  if (self->kept.bytes && self->body_size + chunks->len > MAX_KEPT)
    make_room_for_index (self, self->body_size + chunks->len, self->ticks);
  end = self->head_size + self->slot_size + self->body_size;
  self->frame_size += chunks->len;
  self->profile |= mng_profile_of_chunks (chunks);
  *(self->has_slot ? &self->body_size : &self->head_size) += chunks->len;
  if (self->kept.bytes &&
      mng_room_reserve (&self->kept, chunks->len, &self->failure))
    g_byte_array_append (self->kept.bytes, chunks->data, chunks->len);
  give_out (self, end, chunks);
}

static void
write_rounds (MngMuxFile *self)
{
  guint n = self->n_rounds, size = self->round->len, start;
  GByteArray *out;

  if (n == 0)
    return;
  out = g_byte_array_new ();
  if ((n - 1) * size > LOOP_OVERHEAD) {
    start = mng_write_begin (out, MNG_LOOP);
    mng_write_u8 (out, 0);
    mng_write_u32 (out, n);
    mng_write_end (out, start);
    g_byte_array_append (out, self->round->data, size);
    mng_write_chunk (out, MNG_ENDL, &(guint8){ 0 }, 1);
  } else {
    while (n-- > 0)
      g_byte_array_append (out, self->round->data, size);
  }
  self->n_rounds = 0;
  append (self, out);
}

static void
flush (MngMuxFile *self)
{
  write_rounds (self);
  append (self, self->chunks);
  self->chunks = g_byte_array_new ();
}

static void
write_term (MngMuxFile *self, const MngTerm *term)
{
  flush (self);
  self->has_term = TRUE;
  self->is_term_in_body = self->has_slot;
  self->term = *term;
  self->term_offset = self->has_slot ? self->body_size : self->head_size;
  /* The delay is the last frame's, which lasts at least a tick. */
  self->term.delay = 1;
  mng_write_term (self->chunks, &self->term);
}

MngMuxFile *
mng_mux_file_new (
    const MngMhdr *mhdr, const MngTerm *term, gboolean can_seek, GQueue *blocks)
{
  MngMuxFile *self = g_new (MngMuxFile, 1);
  GByteArray *header = g_byte_array_new ();

  *self = (MngMuxFile){ .blocks = blocks,
    .can_seek = can_seek,
    .mhdr = *mhdr,
    .chunks = g_byte_array_new (),
    .segments = g_array_new (FALSE, FALSE, sizeof (Segment)),
    .round = g_byte_array_new () };
  g_byte_array_append (
      header, mng_signature_get_bytes (MNG_SIGNATURE_MNG), MNG_SIGNATURE_SIZE);
  mng_write_mhdr (header, mhdr);
  self->head_size = header->len;
  give_out (self, 0, header);
  if (term)
    write_term (self, term);
  return self;
}

void
mng_mux_file_free (MngMuxFile *self)
{
  g_byte_array_unref (self->chunks);
  mng_room_clear (&self->kept);
  g_array_unref (self->segments);
  g_byte_array_unref (self->round);
  g_free (self);
}

void
mng_mux_file_expect (MngMuxFile *self, guint64 ticks)
{
  self->expected_ticks = ticks;
}

GByteArray *
mng_mux_file_get_chunks (MngMuxFile *self)
{
  return self->chunks;
}

GByteArray *
mng_mux_file_reserve (MngMuxFile *self, gsize size, MngProblem *problem)
{
  g_auto (MngRoom) room = { 0 };

  if (!check (self, problem) ||
      !mng_limit_check (MNG_LIMIT_FRAME_BYTES,
          self->frame_size + self->chunks->len + size, problem))
    return NULL;
  if (self->chunks->len + size <= MAX_GATHERED)
    return self->chunks;
  if (!mng_room_reserve (&room, MAX (size, MAX_GATHERED), problem))
    return NULL;
  flush (self);
  g_byte_array_unref (self->chunks);
  return self->chunks = g_steal_pointer (&room.bytes);
}

/* The slot */

/* An index may leave out segments at its end, and does if it has no room. */
static void
write_index (const MngMuxFile *self, const MngCounts *total, GByteArray *out)
{
  g_autoptr (GArray) entries =
      g_array_new (FALSE, FALSE, sizeof (MngSaveEntry));
  guint64 body = self->head_size + self->slot_size;
  guint size = MAX (body + self->body_size, total->ticks) > G_MAXINT32 ? 8 : 4;
  gsize used = 0;

  for (guint i = 0; i < self->segments->len; i++) {
    const Segment *segment = &g_array_index (self->segments, Segment, i);
    gsize length = strlen (segment->name.text);

    if ((used += mng_save_entry_size (size, length)) > self->index_room)
      break;
    g_array_append_vals (entries,
        &(MngSaveEntry){ .type = segment->counts.is_within_frame
                ? MNG_ENTRY_SEGMENT
                : MNG_ENTRY_TIMED_SEGMENT,
            .offset = i == 0 && self->has_seek_in_slot
                ? body - MNG_CHUNK_OVERHEAD
                : body + segment->offset,
            .ticks = segment->counts.ticks,
            .layer = (guint32) segment->counts.layers,
            .frame = (guint32) segment->counts.frames,
            .name = (const guint8 *) segment->name.text,
            .name_length = length },
        1);
  }
  mng_write_save_index (
      out, size, (const MngSaveEntry *) (gpointer) entries->data, entries->len);
}

static void
write_padding (GByteArray *out, gsize size)
{
  guint start = mng_write_begin (out, MNG_tEXt);

  g_byte_array_append (
      out, (const guint8 *) MNG_PADDING_KEYWORD, sizeof MNG_PADDING_KEYWORD);
  for (; size > MIN_PADDING; size--)
    mng_write_u8 (out, ' ');
  mng_write_end (out, start);
}

/* Without @total, the index is empty as yet. */
static GByteArray *
make_slot (const MngMuxFile *self, const MngCounts *total)
{
  GByteArray *out = g_byte_array_new ();

  if (total)
    write_index (self, total, out);
  else
    mng_write_empty (out, MNG_SAVE);
  if (self->index_room > 0)
    write_padding (
        out, MNG_CHUNK_OVERHEAD + self->index_room + MIN_PADDING - out->len);
  if (self->has_seek_in_slot)
    mng_write_empty (out, MNG_SEEK);
  return out;
}

/* The slot and the body go out as one block, so that a writer which is killed
 * does not leave the one without the other. */
static void
grow_slot (MngMuxFile *self)
{
  const GByteArray *kept = self->kept.bytes;
  MngRoom out = { .bytes = make_slot (self, NULL) };

  self->slot_size = out.bytes->len;
  if (kept && mng_room_reserve (&out, kept->len, &self->failure))
    g_byte_array_append (out.bytes, kept->data, kept->len);
  give_out (self, self->head_size, out.bytes);
}

static gsize
estimate_index_room (const MngMuxFile *self, guint64 body_size, guint64 ticks)
{
  /* By how much the file may still grow. It errs on the large side. */
  gdouble growth = self->expected_ticks > 0
      ? MAX ((gdouble) self->expected_ticks / (gdouble) MAX (ticks, 1), 1)
      : 0;
  gdouble size =
      growth > 0 ? 4 * growth * (gdouble) body_size : DEFAULT_FINAL_SIZE;
  gdouble even = (gdouble) MIN_SEGMENT * SEGMENT_SHARE;
  gdouble n_added = MIN (size, even) / MIN_SEGMENT +
      SEGMENT_SHARE * log (MAX (size / even, 1));
  gdouble room =
      n_added * (gdouble) mng_save_entry_size (8, 0) + ROOM_FOR_NAMES;

  for (guint i = 0; i < self->segments->len; i++)
    room += 2 * MAX (growth, 1) *
        (gdouble) mng_save_entry_size (
            8, strlen (g_array_index (self->segments, Segment, i).name.text));
  return (gsize) MIN (room, MNG_MAX_SAVE_INDEX);
}

/* The body has taken about @size bytes for @ticks. */
static void
make_room_for_index (MngMuxFile *self, guint64 size, guint64 ticks)
{
  self->index_room = estimate_index_room (self, size, ticks);
  grow_slot (self);
  mng_room_clear (&self->kept);
}

void
mng_mux_file_write_save (MngMuxFile *self, gboolean freezes)
{
  flush (self);
  self->has_slot = TRUE;
  if (self->can_seek)
    self->kept.bytes = g_byte_array_new ();
  if (!self->can_seek || freezes)
    grow_slot (self);
}

void
mng_mux_file_write_seek (MngMuxFile *self, const MngName *name,
    const MngTerm *term, const MngCounts *counts)
{
  Segment segment = { .counts = *counts, .name = *name };

  if (term)
    write_term (self, term);
  flush (self);
  segment.offset = self->segment_offset = self->body_size;
  if (!counts->has_endless_delay && counts->layers < MNG_INFINITY &&
      self->segments->len < MNG_MAX_SAVE_INDEX / mng_save_entry_size (4, 0))
    g_array_append_val (self->segments, segment);
  if (self->n_segments++ == 0 && self->slot_size == 0 && self->body_size == 0 &&
      !*name->text) {
    self->has_seek_in_slot = TRUE;
    return;
  }
  if (self->kept.bytes && self->body_size >= LONG_FILE)
    make_room_for_index (self, self->body_size, counts->ticks);
  else if (self->slot_size == 0)
    grow_slot (self);
  mng_write_chunk (
      self->chunks, MNG_SEEK, (const guint8 *) name->text, strlen (name->text));
}

gboolean
mng_mux_file_wants_seek (const MngMuxFile *self)
{
  return self->body_size >= LONG_FILE &&
      self->body_size - self->segment_offset >=
      MAX (MIN_SEGMENT, self->body_size / SEGMENT_SHARE);
}

/* Frames */

/* A loop should hold no image, and must hold no SEEK. It would also make a
 * simple file complex. */
static gboolean
may_be_round (const MngMuxFile *self)
{
  MngChunkIter iter = { self->chunks->data, self->chunks->len, 0 };

  if (!(self->profile & MNG_PROFILE_COMPLEX) || iter.left > MAX_LOOP_BODY)
    return FALSE;
  for (MngChunk chunk; mng_chunk_iter_next (&iter, &chunk);) {
    if (mng_chunk_begins_image (chunk.type) || chunk.type == MNG_SEEK)
      return FALSE;
  }
  return TRUE;
}

gboolean
mng_mux_file_end_frame (
    MngMuxFile *self, const MngCounts *counts, MngProblem *problem)
{
  GByteArray *chunks = self->chunks;

  if (may_be_round (self)) {
    if (self->n_rounds == MAX_ROUNDS || chunks->len != self->round->len ||
        (chunks->len > 0 &&
            memcmp (chunks->data, self->round->data, chunks->len) != 0))
      write_rounds (self);
    self->chunks = g_byte_array_set_size (self->round, 0);
    self->round = chunks;
    self->n_rounds++;
  } else {
    flush (self);
  }
  self->ticks = counts->ticks;
  self->frame_size = 0;
  return check (self, problem);
}

static guint32
saturate (guint64 count)
{
  return (guint32) MIN (count, MNG_INFINITY);
}

static void
rewrite_header (MngMuxFile *self, const MngCounts *counts, guint32 profile)
{
  GByteArray *out = g_byte_array_new ();
  guint start = mng_write_begin (out, MNG_MHDR);
  guint64 ticks = counts->has_endless_delay ? MNG_INFINITY : counts->ticks;

  mng_write_u32 (out, self->mhdr.width);
  mng_write_u32 (out, self->mhdr.height);
  mng_write_u32 (out, self->mhdr.ticks_per_second);
  mng_write_u32 (out, saturate (counts->layers));
  mng_write_u32 (out, saturate (counts->frames));
  mng_write_u32 (out, self->mhdr.ticks_per_second ? saturate (ticks) : 0);
  mng_write_u32 (out, MNG_PROFILE_VALID | self->profile | profile);
  mng_write_end (out, start);
  give_out (self, MNG_SIGNATURE_SIZE, out);
}

gboolean
mng_mux_file_finish (MngMuxFile *self, const MngCounts *counts, guint32 profile,
    guint32 last_delay, guint64 index_threshold, MngProblem *problem)
{
  gboolean wants_index;

  mng_write_empty (self->chunks, MNG_MEND);
  flush (self);
  wants_index = self->body_size >= MAX (LONG_FILE, index_threshold);
  if (!self->can_seek)
    return check (self, problem);
  self->expected_ticks = counts->ticks;
  if (wants_index && self->kept.bytes && self->n_segments > 1)
    make_room_for_index (self, self->body_size, counts->ticks);
  if (wants_index && self->index_room > 0)
    give_out (self, self->head_size, make_slot (self, counts));
  if (self->has_term) {
    GByteArray *out = g_byte_array_new ();

    self->term.delay = last_delay;
    mng_write_term (out, &self->term);
    give_out (self,
        self->term_offset +
            (self->is_term_in_body ? self->head_size + self->slot_size : 0),
        out);
  }
  rewrite_header (self, counts, profile);
  return check (self, problem);
}
