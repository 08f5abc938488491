/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/playback.h"

#include <mngplay.h>
#include <string.h>

typedef struct
{
  MngSource *source;
  guint64 size;
} File;

static int64_t
read_file (void *user_data, uint64_t offset, void *buffer, size_t size)
{
  const File *file = user_data;
  const guint8 *data;

  if (offset >= file->size)
    return 0;
  size = (size_t) MIN (size, file->size - offset);
  if (file->source->read (file->source, offset, size, &data) != MNG_OK)
    return -1;
  memcpy (buffer, data, size);
  return (int64_t) size;
}

static gboolean
has_become_transparent (const MngplayFrame *frame)
{
  for (gsize y = 0; y < frame->changed_height; y++) {
    const guint8 *row = frame->pixels + (frame->changed_y + y) * frame->stride +
        (gsize) frame->changed_x * 4;

    for (gsize x = 0; x < frame->changed_width; x++) {
      if (row[4 * x + 3] != G_MAXUINT8)
        return TRUE;
    }
  }
  return FALSE;
}

static void
add_problem (MngFindings *findings, const MngplayProblem *problem)
{
  static const MngCode codes[] = {
    [MNGPLAY_PROBLEM_NOT_MNG] = MNG_CODE_NOT_MNG,
    [MNGPLAY_PROBLEM_TRUNCATED] = MNG_CODE_TRUNCATED,
    [MNGPLAY_PROBLEM_DAMAGED] = MNG_CODE_CANNOT_DECODE,
    [MNGPLAY_PROBLEM_UNSUPPORTED] = MNG_CODE_UNSUPPORTED,
    [MNGPLAY_PROBLEM_LIMIT] = MNG_CODE_LIMIT,
    [MNGPLAY_PROBLEM_MEMORY] = MNG_CODE_LIMIT,
    [MNGPLAY_PROBLEM_READ] = MNG_CODE_UNREADABLE,
  };
  MngChunk chunk = { .offset = problem->offset };

  /* An image may overhang the canvas. */
  if (problem->code == MNGPLAY_PROBLEM_SIZE)
    return;
  if (strlen (problem->chunk) == 4 && !strchr (problem->chunk, '?'))
    chunk.type = mng_read_u32 ((const guint8 *) problem->chunk);
  mng_findings_add (
      findings, codes[problem->code], &chunk, NULL, "%s", problem->text);
}

void
mng_check_playback (MngSource *source, guint64 size, guint64 n_frames,
    MngProfileCheck *profile, MngFindings *findings)
{
  MngplayPlayer *player = mngplay_new ();
  File file = { source, size };
  const MngplayProblem *problem;
  const MngplayFrame *frame;

  mngplay_set_option (player, MNGPLAY_OPTION_THREADS, 0);
  mngplay_set_option (player, MNGPLAY_OPTION_COLOR_MANAGEMENT, 0);
  if (mngplay_open_callback (player, read_file, &file, size) != MNGPLAY_OK)
    n_frames = 0;
  for (; n_frames > 0 && mngplay_next_frame (player, &frame) == MNGPLAY_OK;
       n_frames--) {
    if (profile &&
        mng_profile_check_is_open (profile, MNG_PROFILE_BIT_BACKGROUND) &&
        !mngplay_get_problem (player, 0) && has_become_transparent (frame))
      mng_profile_check_need (profile, MNG_PROFILE_BIT_BACKGROUND,
          &(MngChunk){ .type = MNG_MHDR, .offset = MNG_SIGNATURE_SIZE });
  }
  for (gsize i = 0; (problem = mngplay_get_problem (player, i)); i++)
    add_problem (findings, problem);
  if ((problem = mngplay_get_error (player)))
    add_problem (findings, problem);
  mngplay_free (player);
}
