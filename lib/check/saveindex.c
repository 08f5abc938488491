/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/saveindex.h"

#include <string.h>

#include "chunk/saveindex.h"
#include "chunk/text.h"

#define SECTION "MNG 1.0 4.4.1"

void
mng_index_check_clear (MngIndexCheck *check)
{
  g_clear_pointer (&check->index, g_bytes_unref);
}

static const char *
find_layout_fault (GBytes *index)
{
  MngSaveEntry entry;
  gsize at = 0;

  while (mng_save_index_next (index, &at, &entry)) {
    if (entry.type > MNG_ENTRY_EXPORT)
      return "has an entry of an unknown type";
  }
  return at > g_bytes_get_size (index) ? NULL : "ends within an entry";
}

static void
begin (MngIndexCheck *check, const MngChunk *save, MngFindings *findings)
{
  const char *fault = NULL;

  check->save = (MngChunk){ .type = save->type, .offset = save->offset };
  if (save->length > 0 && save->data[0] != 4 && save->data[0] != 8)
    fault = "has an offset size that is neither 4 nor 8";
  else if ((check->index = mng_save_index_copy (save)))
    fault = find_layout_fault (check->index);
  else if (save->length > 1)
    mng_findings_add (findings, MNG_CODE_UNCHECKED, save, NULL,
        "the index is too long to be checked");
  if (!fault)
    return;
  mng_findings_add (
      findings, MNG_CODE_FALSE_INDEX, save, SECTION, "the index %s", fault);
  mng_index_check_clear (check);
}

static gboolean
has_name_of (const MngSaveEntry *entry, const MngChunk *chunk)
{
  gsize at = chunk->type == MNG_eXPI ? 2 : chunk->type == MNG_FRAM;

  return strnlen ((const char *) chunk->data + at, chunk->length - at) ==
      entry->name_length &&
      memcmp (chunk->data + at, entry->name, entry->name_length) == 0;
}

static void
check_segment (const MngIndexCheck *check, const MngSaveEntry *entry,
    const MngChunk *seek, MngFindings *findings)
{
  if (entry->offset != 0 && entry->offset != seek->offset)
    mng_findings_add (findings, MNG_CODE_FALSE_INDEX, seek, SECTION,
        "the index has this segment at byte %" G_GUINT64_FORMAT, entry->offset);
  /* An excerpt may leave the name out (MNG 0.91 12.3). */
  if ((entry->offset != 0 || entry->name_length > 0) &&
      !has_name_of (entry, seek))
    mng_findings_add (findings, MNG_CODE_FALSE_INDEX, seek, SECTION,
        "the index has another name for this segment");
}

/* At the end of a segment, or of the file. */
static void
close_segment (
    MngIndexCheck *check, const MngChunk *chunk, MngFindings *findings)
{
  MngSaveEntry entry;

  while (mng_save_index_next (check->index, &check->next_named, &entry)) {
    if (entry.type <= MNG_ENTRY_SEGMENT && chunk->type == MNG_SEEK) {
      check_segment (check, &entry, chunk, findings);
      return;
    }
    /* The names of the prologue may have come before SAVE. */
    if (entry.type <= MNG_ENTRY_SEGMENT || check->in_segment)
      mng_findings_add (findings, MNG_CODE_FALSE_INDEX, &check->save, SECTION,
          "the index lists a %s that the file does not have there",
          entry.type <= MNG_ENTRY_SEGMENT ? "segment" : "name");
  }
}

void
mng_index_check_take (
    MngIndexCheck *check, const MngChunk *chunk, MngFindings *findings)
{
  gsize after = check->next_named;
  MngSaveEntry entry;

  if (chunk->type == MNG_SAVE && check->save.type == 0)
    begin (check, chunk, findings);
  if (!check->index)
    return;
  if (chunk->type == MNG_SEEK || chunk->type == MNG_MEND) {
    close_segment (check, chunk, findings);
    check->in_segment = TRUE;
  } else if (mng_chunk_has_name (chunk) &&
      mng_save_index_next (check->index, &after, &entry) &&
      entry.type ==
          (chunk->type == MNG_FRAM ? MNG_ENTRY_SUBFRAME : MNG_ENTRY_EXPORT) &&
      has_name_of (&entry, chunk)) {
    check->next_named = after;
  }
}

void
mng_index_check_take_start (
    MngIndexCheck *check, MngPosition start, MngFindings *findings)
{
  gboolean is_first = check->next_timed == 0;
  MngSaveEntry entry;

  do {
    if (!check->index ||
        !mng_save_index_next (check->index, &check->next_timed, &entry))
      return;
  } while (entry.type > MNG_ENTRY_SEGMENT);
  if (entry.type != MNG_ENTRY_TIMED_SEGMENT)
    return;
  /* An excerpt starts later, and the first segment may count as frame 0 even
   * if the prologue has frames. */
  if (is_first)
    check->shift =
        (MngPosition){ entry.frame - start.frame, entry.ticks - start.ticks };
  start.frame += check->shift.frame;
  start.ticks += check->shift.ticks;
  if (entry.frame != start.frame || entry.ticks != start.ticks)
    mng_findings_add (findings, MNG_CODE_FALSE_INDEX, &check->save, SECTION,
        "the index starts a segment at frame %u and tick %" G_GUINT64_FORMAT
        ", but it starts at %" G_GUINT64_FORMAT " and %" G_GUINT64_FORMAT,
        entry.frame, entry.ticks, start.frame, start.ticks);
}
