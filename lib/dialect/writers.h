/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Recognises the programs whose files mean something else than the
 * specification says. docs/writers.md lists them, and how each is
 * recognised. */
#pragma once

#include "chunk/source.h"

typedef enum
{
  MNG_WRITER_UNKNOWN,
  MNG_WRITER_ADVMNG,
  MNG_WRITER_GIMP,
  MNG_WRITER_MAME,
  MNG_WRITER_PNG2MNG,
  MNG_WRITER_SYNFIG,
} MngWriter;

/* How a writer's files are to be read. */
typedef enum
{
  /* Each image is the whole screen, whatever size MHDR states. */
  MNG_QUIRK_IMAGE_IS_SCREEN = 1 << 0,
  /* Each frame replaces the one before. */
  MNG_QUIRK_FRAMES_REPLACE = 1 << 1,
  /* Framing mode 3 clears the whole canvas, whatever the subframe's clipping.
   */
  MNG_QUIRK_MODE_3_CLEARS_ALL = 1 << 2,
  /* Object 0 gets its default attributes back after each image, as in 0.91. */
  MNG_QUIRK_OBJECT_0_RESETS = 1 << 3,
} MngQuirks;

/* Starts zeroed. The writer is settled at the first image at the latest. */
typedef struct
{
  MngWriter writer;
  /*< private >*/
  gboolean open; /* the writer is not settled yet */
  gboolean past_first_chunk;
  gboolean has_gimp_header, has_png2mng_header;
  guint32 advmng_first_chunk; /* the type that would confirm the header; or 0 */
} MngWriterProbe;

/* @mhdr is intact, and has MNG_MHDR_LENGTH bytes. */
void mng_writer_probe_init (MngWriterProbe *probe, const MngChunk *mhdr);
/* Takes each chunk after MHDR while the probe is open. It may read from
 * @source, which invalidates the chunk's data. After MNG_AGAIN or MNG_STOPPED
 * the same chunk has to come again; it never gives MNG_END. */
MngStatus mng_writer_probe_take (
    MngWriterProbe *probe, const MngChunk *chunk, MngSource *source);

static inline gboolean
mng_writer_probe_is_open (const MngWriterProbe *probe)
{
  return probe->open;
}

const char *mng_writer_get_name (MngWriter writer);
MngQuirks mng_writer_get_quirks (MngWriter writer);
