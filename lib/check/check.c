/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/check.h"

#include "check/counts.h"
#include "check/playback.h"

/* One file of the input, and all that follows it. */
typedef struct
{
  MngSource source;
  MngSource *input;
  guint64 base;
  guint64 failure; /* the offset in the input of the first read that failed */
} File;

#define NO_FAILURE G_MAXUINT64

static MngStatus
read_file (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  File *file = (File *) source;
  MngStatus status =
      file->input->read (file->input, file->base + offset, size, data);

  if (status == MNG_STOPPED && file->failure == NO_FAILURE)
    file->failure = file->base + offset;
  return status;
}

/* Returns the file's size, or 0 if its end was not found. */
static guint64
check_file (MngSource *source, MngSignature signature, guint64 size,
    MngFindings *findings)
{
  guint64 n_damaged = mng_findings_count (findings, MNG_SEVERITY_DAMAGE);
  MngWalkResult walk = { 0 };
  gboolean is_whole;
  guint64 n_frames;

  if (signature == MNG_SIGNATURE_PNF)
    mng_findings_add (findings, MNG_CODE_UNCHECKED, &(MngChunk){ 0 }, NULL,
        "PNF never became a standard, so only damage is looked for");
  mng_walk (source, signature, findings, &walk);
  is_whole = mng_findings_count (findings, MNG_SEVERITY_DAMAGE) == n_damaged;
  n_frames = mng_check_counts (source, &walk, is_whole, findings);
  if (signature == MNG_SIGNATURE_MNG)
    mng_check_writer (source, findings);
  mng_check_playback (source, walk.size ? walk.size : size, n_frames,
      is_whole ? &walk.profile : NULL, findings);
  mng_profile_check_report (&walk.profile, findings);
  mng_index_check_clear (&walk.index);
  return walk.size;
}

MngFindings *
mng_check (MngSource *source, guint64 size)
{
  File file = { { read_file, source->interrupted }, source, 0, NO_FAILURE };
  MngFindings *findings = mng_findings_new ();

  do {
    MngProblem problem = { .kind = MNG_PROBLEM_CANCELLED,
      .text = "it cannot be read" };
    MngSignature signature;
    guint64 end, next;

    mng_findings_set_base (findings, file.base);
    if (mng_source_read_signature (&file.source, &signature, &problem) !=
        MNG_OK) {
      mng_findings_add_problem (findings, &problem);
      break;
    }
    next = end =
        check_file (&file.source, signature, size - file.base, findings);
    if (end == 0 ||
        mng_source_find_next_file (&file.source, &next, signature) != MNG_OK)
      next = size - file.base;
    if (end > 0 && next > end)
      mng_findings_add (findings, MNG_CODE_TRAILING_DATA,
          &(MngChunk){ .offset = end },
          signature == MNG_SIGNATURE_MNG ? "MNG-LC 4.1.2" : "PNG 11.2.5",
          "%" G_GUINT64_FORMAT " bytes follow the end of the file", next - end);
    file.base += next;
  } while (file.base < size);
  /* Each check steps over what it cannot read, which must not pass for sound.
   */
  mng_findings_set_base (findings, 0);
  if (file.failure != NO_FAILURE &&
      mng_findings_count (findings, MNG_SEVERITY_DAMAGE) == 0)
    mng_findings_add (findings, MNG_CODE_UNREADABLE,
        &(MngChunk){ .offset = file.failure }, NULL, "it cannot be read");
  mng_findings_finish (findings);
  return findings;
}
