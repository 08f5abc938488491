/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dialect/gimp.h"

#include <string.h>

#define MAX_TITLE 64

void
mng_gimp_init (MngGimp *gimp, const MngChunk *mhdr)
{
  guint32 layers = mng_read_u32 (mhdr->data + 12),
          profile = mng_read_u32 (mhdr->data + 24);

  /* It claims one layer however many there are. */
  *gimp = layers == 1 && (profile == 0x37 || profile == 0x1ff)
      ? MNG_GIMP_POSSIBLE
      : MNG_GIMP_NO;
}

MngStatus
mng_gimp_take_text (
    MngGimp *gimp, const MngChunk *chunk, MngTranslation *translation)
{
  static const char *const titles[] = { "Created using GIMP",
    "Created using The GIMP", NULL };
  static const char keyword[] = "Title";
  char text[MAX_TITLE + 1] = "";
  MngChunk loaded = *chunk;
  MngStatus status;

  if (chunk->length > MAX_TITLE)
    return MNG_OK;
  status = mng_source_read_body (
      translation->source, &loaded, TRUE, &translation->problem);
  if (status != MNG_OK || !mng_chunk_is_intact (&loaded))
    return status;
  /* Some versions write stray bytes after the title's null. */
  memcpy (text, loaded.data, loaded.length);
  if (strcmp (text, keyword) == 0 &&
      g_strv_contains (titles, text + sizeof keyword))
    *gimp = MNG_GIMP_CERTAIN;
  return MNG_OK;
}
