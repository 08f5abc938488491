/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decides which dialects a chunk goes through. */

#include "config.h"

#include "dialect/dialect.h"

#include "base/log.h"
#include "chunk/fields.h"
#include "chunk/writer.h"
#include "dialect/draft91.h"
#include "dialect/early.h"

#include "dialect/hints.h"
#include "dialect/pnf/pnf.h"

struct _MngDialect
{
  MngPnf *pnf; /* if set, nothing else is used */

  gboolean has_header;
  gboolean short_header;
  gboolean logged_draft;
  MngVersionHints hints;
  MngWriterProbe probe;
  MngDraft91 draft91;
};

MngDialect *
mng_dialect_new (MngSignature signature)
{
  MngDialect *dialect = g_new0 (MngDialect, 1);

#ifdef HAVE_PNF
  if (signature == MNG_SIGNATURE_PNF)
    dialect->pnf = mng_pnf_new ();
#endif
  return dialect;
}

MngDialect *
mng_dialect_copy (const MngDialect *dialect)
{
  MngDialect *copy = g_memdup2 (dialect, sizeof *dialect);

#ifdef HAVE_PNF
  if (dialect->pnf)
    copy->pnf = mng_pnf_copy (dialect->pnf);
#endif
  return copy;
}

void
mng_dialect_free (MngDialect *dialect)
{
#ifdef HAVE_PNF
  g_clear_pointer (&dialect->pnf, mng_pnf_free);
#endif
  g_free (dialect);
}

gsize
mng_dialect_size (const MngDialect *dialect)
{
#ifdef HAVE_PNF
  if (dialect->pnf)
    return sizeof *dialect + mng_pnf_size (dialect->pnf);
#endif
  return sizeof *dialect;
}

MngWriter
mng_dialect_get_writer (const MngDialect *dialect)
{
  return dialect->probe.writer;
}

/* A header that is damaged is left for the scene to report. */
static MngStatus
take_header (
    MngDialect *dialect, const MngChunk *chunk, MngTranslation *translation)
{
  dialect->has_header = TRUE;
  if (chunk->type != MNG_MHDR || chunk->length < MNG_EARLY_MHDR_SIZE ||
      !mng_chunk_is_intact (chunk))
    return MNG_OK;
  mng_draft91_init (&dialect->draft91, chunk);
  if (chunk->length == MNG_MHDR_LENGTH) {
    mng_version_hints_init (&dialect->hints, mng_read_u32 (chunk->data + 24));
    mng_writer_probe_init (&dialect->probe, chunk);
  } else if (chunk->length == MNG_EARLY_MHDR_SIZE) {
    MNG_DEBUG (
        translation->logger, "dialect: MNG before draft 48, by its short MHDR");
    dialect->short_header = TRUE;
    mng_early_translate (chunk, translation);
  } else {
    mng_problem_fill (&translation->problem, MNG_PROBLEM_UNSUPPORTED,
        "it follows a draft of MNG that cannot be read (its MHDR chunk has %u "
        "bytes)",
        chunk->length);
    return MNG_END;
  }
  return MNG_OK;
}

/* The probe's reads invalidate the chunk's data, so that is loaded again. */
static MngStatus
probe_writer (MngDialect *dialect, MngChunk *chunk, MngTranslation *translation)
{
  MngWriterProbe probe = dialect->probe;
  MngStatus status = mng_writer_probe_take (&probe, chunk, translation->source);

  if (status == MNG_OK && chunk->data)
    status = mng_source_read_body (
        translation->source, chunk, TRUE, &translation->problem);
  if (status != MNG_OK)
    return status;
  if (!mng_writer_probe_is_open (&probe))
    MNG_DEBUG (translation->logger, "dialect: the writer is %s",
        mng_writer_get_name (probe.writer));
  dialect->probe = probe;
  return MNG_OK;
}

static MngStatus
apply_draft91 (
    MngDialect *dialect, const MngChunk *chunk, MngTranslation *translation)
{
  MngVersionHints *hints = &dialect->hints;
  gboolean delta = chunk->type == MNG_DHDR;
  gboolean differs = mng_draft91_differs (&dialect->draft91, chunk);
  gboolean framing = mng_draft91_frames_differently (&dialect->draft91, chunk);
  gboolean aspect = mng_draft91_sets_aspect (&dialect->draft91, chunk);
  MngChunk again = *chunk;

  if (!differs && !framing && !aspect) {
    mng_draft91_update (&dialect->draft91, chunk);
    return MNG_OK;
  }
  /* Search ahead for hints only now that a chunk's meaning depends on the
   * version. */
  if (mng_version_hints_are_worth_a_search (hints, delta)) {
    MngVersionHints found = *hints;
    MngStatus status =
        mng_version_hints_search (&found, translation->source, chunk->offset);

    if (status != MNG_OK ||
        (status = mng_source_read_body (translation->source, &again, TRUE,
             &translation->problem)) != MNG_OK)
      return status;
    *hints = found;
  }
  if (framing && mng_version_hints_show_draft (hints))
    mng_write_empty (translation->out, MNG_drFT);
  if (aspect && mng_version_hints_show_draft (hints))
    mng_write_chunk (translation->out, MNG_pHYg, again.data, again.length);
  if (differs &&
      (delta ? mng_version_hints_show_old_deltas (hints)
             : mng_version_hints_show_draft (hints) ||
                  mng_writer_get_quirks (dialect->probe.writer) &
                      MNG_QUIRK_OBJECT_0_RESETS))
    mng_draft91_translate (&dialect->draft91, &again, translation);
  mng_draft91_update (&dialect->draft91, &again);
  return MNG_OK;
}

MngStatus
mng_dialect_translate (
    MngDialect *dialect, const MngChunk *chunk, MngTranslation *translation)
{
  MngVersionHints *hints = &dialect->hints;
  MngChunk reloaded = *chunk;

#ifdef HAVE_PNF
  if (dialect->pnf)
    return mng_pnf_translate (dialect->pnf, chunk, translation);
#endif
  if (!dialect->has_header)
    return take_header (dialect, chunk, translation);
  if (mng_writer_probe_is_open (&dialect->probe)) {
    MngStatus status = probe_writer (dialect, &reloaded, translation);

    if (status != MNG_OK)
      return status;
    chunk = &reloaded;
  }

  mng_version_hints_take (hints, chunk);
  if (!dialect->logged_draft && mng_version_hints_show_draft (hints)) {
    MNG_DEBUG (translation->logger, "dialect: MNG 0.91 or earlier, by its %s",
        hints->names_draft ? "nEED chunk" : "profile or delta types");
    dialect->logged_draft = TRUE;
  }
  /* This fails for every later chunk too, so recovery at a SEEK cannot resume
   * the play. */
  if (hints->names_draft && hints->draft < MNG_FIRST_READABLE_DRAFT) {
    mng_problem_fill (&translation->problem, MNG_PROBLEM_UNSUPPORTED,
        "it follows draft %u of MNG, which cannot be read", hints->draft);
    return MNG_END;
  }
  if (chunk->type == MNG_nEED && mng_version_hints_show_draft (hints)) {
    translation->replaced =
        mng_version_hints_write_other_needs (chunk, translation->out);
    return MNG_OK;
  }
  if (dialect->short_header ||
      (hints->names_draft && hints->draft <= MNG_LAST_EARLY_DRAFT))
    mng_early_translate (chunk, translation);
  return apply_draft91 (dialect, chunk, translation);
}
