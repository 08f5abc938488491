/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The top-level chunks whose fields depend on each other. The parsers in
 * chunk/fields.h forgive what they can, and these forgive nothing. */

#include <string.h>

#include "check/syntax.h"
#include "chunk/fields.h"

#define TERM_REPEAT 3
#define FRAM_CLIP_SIZE 17
#define PAST_HEAD 11

void
mng_check_loop (const MngSubject *subject)
{
  const MngChunk *chunk = subject->chunk;
  MngLoop loop;

  if (!mng_parse_loop (chunk, &loop))
    return;
  if (loop.condition == MNG_CONDITION_SIGNAL ? chunk->length < 18
                                             : chunk->length > 14)
    mng_subject_report (subject, MNG_CODE_BAD_LENGTH,
        "a loop has signal numbers if, and only if, a signal ends it");
  else if (chunk->length >= 10 &&
      loop.condition != MNG_CONDITION_DETERMINISTIC &&
      (loop.count < loop.min || loop.count > loop.max))
    mng_subject_report (subject, MNG_CODE_BAD_VALUE,
        "the count is %u, and has to be from %u to %u", loop.count, loop.min,
        loop.max);
}

void
mng_check_term (const MngSubject *subject)
{
  const MngChunk *chunk = subject->chunk;

  if ((chunk->data[0] == TERM_REPEAT) != (chunk->length > 1))
    mng_subject_report (subject, MNG_CODE_BAD_LENGTH,
        "a length of %u bytes does not suit action %u", chunk->length,
        chunk->data[0]);
}

/* From the four bytes at @at that say what changes. */
static void
check_fram_changes (const MngSubject *subject, gsize at)
{
  static const char *const names[] = { "change of the delay",
    "change of the timeout", "change of the clip", "change of the sync ids" };
  const MngChunk *chunk = subject->chunk;
  const guint8 *changes = chunk->data + at;

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    if (!mng_subject_check_field (
            subject, names[i], at++, 1, 0, i == 1 ? 8 : 2))
      return;
  }
  for (guint i = 0; i < 2; i++) {
    if (changes[i] == 0)
      continue;
    mng_subject_check_field (
        subject, i == 0 ? "delay" : "timeout", at, 4, 0, MNG_INFINITY);
    at += 4;
  }
  if (changes[2] != 0) {
    mng_subject_check_field (subject, "boundary type", at, 1, 0, 1);
    at += FRAM_CLIP_SIZE;
  }
  for (; changes[3] != 0 && at < chunk->length; at += 4)
    mng_subject_check_field (subject, "sync id", at, 4, 0, MNG_INFINITY);
  if (at != chunk->length)
    mng_subject_report_length (subject);
}

void
mng_check_fram (const MngSubject *subject)
{
  const MngChunk *chunk = subject->chunk;
  gsize name_length;

  if (chunk->length <= 1)
    return;
  name_length = strnlen ((const char *) chunk->data + 1, chunk->length - 1);
  if (name_length > 0)
    mng_subject_check_keyword (subject, 1, name_length);
  if (name_length + 6 <= chunk->length)
    check_fram_changes (subject, name_length + 2);
  else if (name_length + 1 < chunk->length)
    mng_subject_report_length (subject);
}

void
mng_check_clon (const MngSubject *subject)
{
  const MngChunk *chunk = subject->chunk;

  if (chunk->length >= 7 && chunk->data[4] != MNG_CLONE_FULL &&
      chunk->data[6] == 1)
    mng_subject_report (
        subject, MNG_CODE_BAD_VALUE, "only a full clone can be made abstract");
}

void
mng_check_past (const MngSubject *subject)
{
  const MngChunk *chunk = subject->chunk;
  guint last_mode =
      mng_read_u16 (chunk->data) == 0 ? MNG_COMPOSE_OVER : MNG_COMPOSE_UNDER;

  for (gsize at = PAST_HEAD; at < chunk->length; at += subject->syntax->step) {
    guint orientation = chunk->data[at + 3];

    mng_subject_check_field (subject, "source", at, 2, 1, G_MAXUINT16);
    mng_subject_check_field (
        subject, "composition mode", at + 2, 1, 0, last_mode);
    if (orientation > 8 || orientation % 2 != 0)
      mng_subject_report (subject, MNG_CODE_BAD_VALUE,
          "there is no orientation %u", orientation);
    mng_subject_check_field (subject, "offset origin", at + 4, 1, 0, 1);
    mng_subject_check_field (subject, "boundary origin", at + 13, 1, 0, 1);
  }
}

void
mng_check_range (const MngSubject *subject)
{
  if (subject->chunk->length >= 4)
    mng_subject_check_field (subject, "last object", 2, 2,
        mng_read_u16 (subject->chunk->data), G_MAXUINT16);
}
