/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/guide.h"

#include "chunk/saveindex.h"

/* Offsets in MHDR. */
#define FRAME_COUNT_AT 16
#define PLAY_TIME_AT 20
#define PROFILE_AT 24
/* Only MNG 1.0 has this bit. Which draft another file follows may show in any
 * of its chunks, so none of those can be left unread. */
#define PROFILE_LATE_BITS_VALID (1 << 6)

typedef struct
{
  MngSegmentStart start;
  gboolean is_timed;
  const guint8 *name; /* in the index */
  gsize name_length;
} Entry;

struct _MngGuide
{
  GBytes *index;
  GArray *entries; /* Entry, for each segment from the first on */
  GPtrArray *timed; /* their starts, of those that have a time */
  MngPosition end;
};

void
mng_guide_free (MngGuide *guide)
{
  g_bytes_unref (guide->index);
  g_array_unref (guide->entries);
  g_ptr_array_unref (guide->timed);
  g_free (guide);
}

static Entry *
get_entry (const MngGuide *guide, guint64 number)
{
  return &g_array_index (guide->entries, Entry, number - 1);
}

/* Each frame lasts at least a tick. */
static gboolean
can_follow (MngPosition before, MngPosition after)
{
  return after.frame >= before.frame && after.ticks >= before.ticks &&
      after.ticks - before.ticks >= after.frame - before.frame;
}

static gboolean
read_entries (MngGuide *guide, guint64 save_offset, guint64 size)
{
  MngSegmentStart last = { .offset = save_offset };
  MngSaveEntry read;

  for (gsize at = 0; mng_save_index_next (guide->index, &at, &read);) {
    Entry entry = { { last.number + 1, read.offset, last.position },
      read.type == MNG_ENTRY_TIMED_SEGMENT, read.name, read.name_length };

    if (read.type > MNG_ENTRY_SEGMENT)
      continue;
    if (entry.is_timed)
      entry.start.position = (MngPosition){ read.frame, read.ticks };
    if (read.offset <= last.offset || read.offset >= size ||
        !can_follow (last.position, entry.start.position))
      return FALSE;
    g_array_append_val (guide->entries, entry);
    last = entry.start;
  }
  for (guint number = 1; number <= guide->entries->len; number++) {
    if (get_entry (guide, number)->is_timed)
      g_ptr_array_add (guide->timed, &get_entry (guide, number)->start);
  }
  return guide->timed->len > 0 && can_follow (last.position, guide->end);
}

static MngStatus
load (MngSource *source, guint64 offset, guint32 max_length, MngChunk *chunk)
{
  MngProblem ignored;
  MngStatus status = mng_source_read_head (source, offset, chunk, &ignored);

  if (status == MNG_OK && chunk->length > max_length)
    return MNG_END;
  return status == MNG_OK ? mng_source_read_body (source, chunk, TRUE, &ignored)
                          : status;
}

/* MNG_END if MHDR does not state them. */
static MngStatus
read_totals (MngSource *source, MngPosition *end)
{
  MngChunk mhdr;
  MngStatus status = load (source, MNG_SIGNATURE_SIZE, MNG_MHDR_LENGTH, &mhdr);

  if (status != MNG_OK)
    return status;
  if (mhdr.length != MNG_MHDR_LENGTH ||
      !(mng_read_u32 (mhdr.data + PROFILE_AT) & PROFILE_LATE_BITS_VALID))
    return MNG_END;
  *end = (MngPosition){ mng_read_u32 (mhdr.data + FRAME_COUNT_AT),
    mng_read_u32 (mhdr.data + PLAY_TIME_AT) };
  return end->frame > 0 && end->ticks < MNG_INFINITY ? MNG_OK : MNG_END;
}

MngStatus
mng_guide_read (const MngSummary *summary, MngSource *source, guint64 size,
    MngGuide **guide)
{
  MngGuide found = { 0 };
  MngStatus status;
  MngChunk save;

  *guide = NULL;
  if (summary->save_offset == 0 || summary->signature != MNG_SIGNATURE_MNG ||
      !summary->has_rate)
    return MNG_OK;
  if ((status = read_totals (source, &found.end)) != MNG_OK ||
      (status = load (
           source, summary->save_offset, MNG_MAX_SAVE_INDEX, &save)) != MNG_OK)
    return status == MNG_STOPPED ? status : MNG_OK;
  if (save.type != MNG_SAVE || !(found.index = mng_save_index_copy (&save)))
    return MNG_OK;
  found.entries = g_array_new (FALSE, FALSE, sizeof (Entry));
  found.timed = g_ptr_array_new ();
  *guide = g_memdup2 (&found, sizeof found);
  if (!read_entries (*guide, save.offset, size > 0 ? size : G_MAXINT64) ||
      mng_guide_is_refuted (*guide, summary))
    g_clear_pointer (guide, mng_guide_free);
  return MNG_OK;
}

MngPosition
mng_guide_get_end (const MngGuide *guide)
{
  return guide->end;
}

const MngSegmentStart *
mng_guide_find (const MngGuide *guide, MngPosition most)
{
  guint low = 0, high = guide->timed->len;

  while (low < high) {
    guint middle = (low + high) / 2;
    const MngSegmentStart *start = guide->timed->pdata[middle];

    if (start->position.frame <= most.frame &&
        start->position.ticks <= most.ticks)
      low = middle + 1;
    else
      high = middle;
  }
  return low > 0 ? guide->timed->pdata[low - 1] : NULL;
}

const MngSegmentStart *
mng_guide_get_next (const MngGuide *guide, const MngSegmentStart *start)
{
  for (guint64 n = start->number + 1; n <= guide->entries->len; n++) {
    if (get_entry (guide, n)->is_timed)
      return &get_entry (guide, n)->start;
  }
  return NULL;
}

guint64
mng_guide_measure (const MngGuide *guide, const MngSegmentStart *start)
{
  const MngSegmentStart *next = mng_guide_get_next (guide, start);
  guint64 bytes;

  if (next)
    return next->offset - start->offset;
  return g_uint64_checked_mul (&bytes,
             start->offset / MAX (start->position.frame, 1),
             guide->end.frame - start->position.frame)
      ? MIN (bytes, G_MAXINT64)
      : G_MAXINT64;
}

static gboolean
positions_are_equal (MngPosition a, MngPosition b)
{
  return a.frame == b.frame && a.ticks == b.ticks;
}

gboolean
mng_guide_is_refuted (const MngGuide *guide, const MngSummary *summary)
{
  const MngSegmentStart *last = &summary->segment;
  const Entry *entry;

  if (summary->complete)
    return summary->problem.kind != MNG_PROBLEM_NONE ||
        last->number < guide->entries->len ||
        !positions_are_equal (summary->end, guide->end);
  /* The parser has passed the place where the next one should start. */
  if (last->number < guide->entries->len &&
      summary->offset > get_entry (guide, last->number + 1)->start.offset)
    return TRUE;
  if (last->number == 0 || last->number > guide->entries->len)
    return !can_follow (summary->end, guide->end);
  entry = get_entry (guide, last->number);
  return entry->start.offset != last->offset ||
      (entry->is_timed &&
          !positions_are_equal (entry->start.position, last->position)) ||
      !can_follow (summary->end, guide->end);
}

void
mng_guide_add_names (
    const MngGuide *guide, const MngSegmentStart *start, MngMetadata *metadata)
{
  g_autoptr (GByteArray) seek = g_byte_array_new ();
  MngProblem ignored;
  MngChunk chunk;

  for (guint64 number = 1; number < start->number; number++) {
    const Entry *entry = get_entry (guide, number);

    if (entry->name_length == 0 || !entry->is_timed)
      continue;
    mng_write_chunk (g_byte_array_set_size (seek, 0), MNG_SEEK, entry->name,
        entry->name_length);
    mng_chunk_iter_next (
        &(MngChunkIter){ seek->data, seek->len, entry->start.offset }, &chunk);
    mng_metadata_add (metadata, &chunk, entry->start.position, &ignored);
  }
}
