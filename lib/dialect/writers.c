/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/writers.h"

#include <string.h>

#include "image/image.h"

/* No text that identifies a writer is longer. */
#define MAX_TEXT 255
/* Bounds the search for a text in the first image. */
#define MAX_IMAGE_CHUNKS 4096

/* The simplicity profiles of GIMP, of png2mng.pl, and of advmng for images with
 * alpha. */
enum
{
  PROFILE_GIMP_OLD = 0x37,
  PROFILE_GIMP = 0x1ff,
  PROFILE_PNG2MNG = 0x247,
  PROFILE_ADVMNG_VLC = 0x149,
  PROFILE_ADVMNG_LC = 0x14b,
  PROFILE_ADVMNG = 0x36f,
};

static const struct
{
  const char *name;
  MngQuirks quirks;
} writers[] = {
  [MNG_WRITER_UNKNOWN] = { "unknown", 0 },
  [MNG_WRITER_ADVMNG] = { "advmng", MNG_QUIRK_FRAMES_REPLACE },
  [MNG_WRITER_GIMP] = { "GIMP",
      MNG_QUIRK_MODE_3_CLEARS_ALL | MNG_QUIRK_OBJECT_0_RESETS },
  [MNG_WRITER_MAME] = { "MAME", MNG_QUIRK_IMAGE_IS_SCREEN },
  [MNG_WRITER_PNG2MNG] = { "png2mng.pl", MNG_QUIRK_FRAMES_REPLACE },
  [MNG_WRITER_SYNFIG] = { "Synfig", MNG_QUIRK_FRAMES_REPLACE },
};

typedef struct
{
  char keyword[MAX_TEXT + 2];
  const char *value; /* inside the keyword's array */
} Text;

const char *
mng_writer_get_name (MngWriter writer)
{
  return writers[writer].name;
}

MngQuirks
mng_writer_get_quirks (MngWriter writer)
{
  return writers[writer].quirks;
}

void
mng_writer_probe_init (MngWriterProbe *probe, const MngChunk *mhdr)
{
  guint32 layers = mng_read_u32 (mhdr->data + 12);
  guint32 frames = mng_read_u32 (mhdr->data + 16);
  guint32 play_time = mng_read_u32 (mhdr->data + 20);
  guint32 profile = mng_read_u32 (mhdr->data + 24);

  /* GIMP claims one layer however many there are. */
  *probe = (MngWriterProbe){ .open = TRUE,
    .has_gimp_header = layers == 1 &&
        (profile == PROFILE_GIMP_OLD || profile == PROFILE_GIMP) };
  probe->has_png2mng_header = profile == PROFILE_PNG2MNG && layers > 0 &&
      frames == layers && play_time == layers;
  /* advmng writes no text, no counts, and nothing before its first frame. */
  if (layers != 0 || frames != 0 || play_time != 0)
    return;
  if (profile == PROFILE_ADVMNG_VLC)
    probe->advmng_first_chunk = MNG_IHDR;
  else if (profile == PROFILE_ADVMNG_LC || profile == PROFILE_ADVMNG)
    probe->advmng_first_chunk = MNG_FRAM;
}

/* Leaves @text empty unless @chunk is a short, intact tEXt. */
static MngStatus
read_text (MngChunk chunk, MngSource *source, Text *text)
{
  MngProblem ignored;
  MngStatus status;
  gsize at;

  *text = (Text){ .value = "" };
  if (chunk.type != MNG_tEXt || chunk.length > MAX_TEXT)
    return MNG_OK;
  status = mng_source_read_body (source, &chunk, TRUE, &ignored);
  if (status != MNG_OK || !mng_chunk_is_intact (&chunk))
    return status == MNG_END ? MNG_OK : status;
  memcpy (text->keyword, chunk.data, chunk.length);
  /* Synfig puts a second null before the value. */
  for (at = strlen (text->keyword); at < chunk.length && !text->keyword[at];)
    at++;
  text->value = text->keyword + at;
  return MNG_OK;
}

static gboolean
is_software (const Text *text)
{
  return strcmp (text->keyword, "Software") == 0;
}

/* MESS and forks such as HBMAME record with MAME's code under their own name.
 */
static gboolean
names_mame (const Text *text)
{
  g_autofree char *name = g_strndup (text->value, strcspn (text->value, " "));

  return is_software (text) &&
      (g_str_has_prefix (name, "MAME") || g_str_has_suffix (name, "MAME") ||
          strcmp (name, "MESS") == 0);
}

/* MAME's text stands in its first image, after the pixels. */
static MngStatus
search_first_image (guint64 offset, MngSource *source, MngWriter *writer)
{
  for (guint n = 0; n < MAX_IMAGE_CHUNKS; n++) {
    MngProblem ignored;
    MngChunk chunk;
    MngStatus status = mng_source_read_head (source, offset, &chunk, &ignored);
    Text text;

    if (status != MNG_OK ||
        (status = read_text (chunk, source, &text)) != MNG_OK)
      return status == MNG_END ? MNG_OK : status;
    if (names_mame (&text))
      *writer = MNG_WRITER_MAME;
    if (*writer != MNG_WRITER_UNKNOWN || chunk.type == MNG_IEND ||
        mng_chunk_flags (chunk.type) & MNG_CHUNK_TOP_LEVEL)
      break;
    offset += mng_chunk_size (&chunk);
  }
  return MNG_OK;
}

static MngWriter
identify_by_top_level_text (const MngWriterProbe *probe, const Text *text)
{
  static const char *const gimp_titles[] = { "Created using GIMP",
    "Created using The GIMP", NULL };
  static const char synfig[] = "synfig";

  if (probe->has_gimp_header && strcmp (text->keyword, "Title") == 0 &&
      g_strv_contains (gimp_titles, text->value))
    return MNG_WRITER_GIMP;
  if (is_software (text) &&
      g_ascii_strncasecmp (text->value, synfig, strlen (synfig)) == 0)
    return MNG_WRITER_SYNFIG;
  return MNG_WRITER_UNKNOWN;
}

/* For the chunk that follows MHDR. */
static MngWriter
identify_by_first_chunk (const MngWriterProbe *probe, const MngChunk *chunk)
{
  if (probe->has_png2mng_header && chunk->type == MNG_DEFI &&
      chunk->length == 2)
    return MNG_WRITER_PNG2MNG;
  return chunk->type == probe->advmng_first_chunk ? MNG_WRITER_ADVMNG
                                                  : MNG_WRITER_UNKNOWN;
}

MngStatus
mng_writer_probe_take (
    MngWriterProbe *probe, const MngChunk *chunk, MngSource *source)
{
  gboolean first = !probe->past_first_chunk;
  MngWriter writer = MNG_WRITER_UNKNOWN;
  MngStatus status = MNG_OK;
  Text text;

  /* The demuxer's output may have been saved as a file. */
  if (chunk->type == MNG_cvAS)
    return MNG_OK;
  /* Editors keep the text of MAME's snapshots, but start with other chunks. */
  if (first && chunk->type == MNG_IHDR)
    status = search_first_image (chunk->offset, source, &writer);
  else if ((status = read_text (*chunk, source, &text)) == MNG_OK)
    writer = identify_by_top_level_text (probe, &text);
  if (status != MNG_OK)
    return status;
  if (first && writer == MNG_WRITER_UNKNOWN)
    writer = identify_by_first_chunk (probe, chunk);
  probe->writer = writer;
  probe->past_first_chunk = TRUE;
  probe->open =
      writer == MNG_WRITER_UNKNOWN && !mng_chunk_begins_image (chunk->type);
  return MNG_OK;
}
