/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/objects.h"

#include "chunk/fields.h"

/* What is known of an object. One that does not exist has none of these. */
enum
{
  EXISTS = 1 << 0,
  CONCRETE = 1 << 1,
  IS_PNG = 1 << 2,
  IS_JNG = 1 << 3,
  HAS_IMAGE = IS_PNG | IS_JNG,
};

/* DHDR's image types. */
enum
{
  TYPE_PNG = 1,
  TYPE_JNG = 2,
};

struct _MngObjectCheck
{
  /* Both map an id to its flags. The first hides the second. */
  GHashTable *live, *frozen;
  guint16 current_id, saved_id;
};

MngObjectCheck *
mng_object_check_new (void)
{
  MngObjectCheck *check = g_new0 (MngObjectCheck, 1);

  check->live = g_hash_table_new (NULL, NULL);
  return check;
}

void
mng_object_check_free (MngObjectCheck *check)
{
  g_hash_table_unref (check->live);
  g_clear_pointer (&check->frozen, g_hash_table_unref);
  g_free (check);
}

static guint
look_up (GHashTable *table, guint id)
{
  return table
      ? GPOINTER_TO_UINT (g_hash_table_lookup (table, GUINT_TO_POINTER (id)))
      : 0;
}

static guint
get_flags (const MngObjectCheck *check, guint id)
{
  guint flags = look_up (check->live, id);

  return flags ? flags : look_up (check->frozen, id);
}

static void
set_flags (MngObjectCheck *check, guint id, guint flags)
{
  g_hash_table_insert (
      check->live, GUINT_TO_POINTER (id), GUINT_TO_POINTER (flags));
}

static void
take_clon (MngObjectCheck *check, const MngChunk *chunk)
{
  MngClon clon;

  if (!mng_parse_clon (chunk, &clon))
    return;
  set_flags (check, clon.id,
      get_flags (check, clon.source) & ~(clon.abstract ? CONCRETE : 0));
  if (clon.type == MNG_CLONE_RENUMBER)
    set_flags (check, clon.source, 0);
}

static void
take_disc (MngObjectCheck *check, const MngChunk *chunk, MngFindings *findings)
{
  if (chunk->length == 0)
    g_hash_table_remove_all (check->live);
  for (gsize at = 0; at < chunk->length; at += 2) {
    guint id = mng_read_u16 (chunk->data + at);

    if (id == 0 || look_up (check->frozen, id))
      mng_findings_add (findings, MNG_CODE_BAD_OBJECT, chunk, "MNG 0.91 4.2.9",
          "object %u cannot be discarded%s", id,
          id ? ", since it is frozen" : "");
    set_flags (check, id, 0);
  }
}

static void
take_past (MngObjectCheck *check, const MngChunk *chunk, MngFindings *findings)
{
  static const char section[] = "MNG 0.91 4.2.8";
  MngPlacement ignored;
  MngPast past;
  guint flags;

  if (!mng_parse_past (chunk, &past))
    return;
  flags = get_flags (check, past.id);
  if (past.id != 0 &&
      (!(flags & HAS_IMAGE) || flags & CONCRETE ||
          look_up (check->frozen, past.id) & HAS_IMAGE))
    mng_findings_add (findings, MNG_CODE_BAD_OBJECT, chunk, section,
        "the destination, object %u, is missing, concrete or frozen", past.id);
  for (guint n = 0; n < past.n_sources; n++) {
    guint id = mng_parse_past_source (chunk, n, 0, 0, &ignored);

    if (id != 0 && !(get_flags (check, id) & HAS_IMAGE))
      mng_findings_add (findings, MNG_CODE_BAD_OBJECT, chunk, section,
          "a source, object %u, has no image", id);
  }
}

static void
take_dhdr (MngObjectCheck *check, const MngChunk *chunk, MngFindings *findings)
{
  guint id = mng_read_u16 (chunk->data), flags = get_flags (check, id);

  if ((chunk->data[2] == TYPE_PNG && flags & IS_JNG) ||
      (chunk->data[2] == TYPE_JNG && flags & IS_PNG))
    mng_findings_add (findings, MNG_CODE_BAD_OBJECT, chunk, "MNG 0.91 6.1.1",
        "the image type is not that of object %u", id);
}

void
mng_object_check_take (
    MngObjectCheck *check, const MngChunk *chunk, MngFindings *findings)
{
  guint flags;

  switch (chunk->type) {
    case MNG_DEFI:
      check->current_id = mng_read_u16 (chunk->data);
      flags = get_flags (check, check->current_id) | EXISTS;
      if (chunk->length >= 4)
        flags = chunk->data[3] == 1 ? flags | CONCRETE : flags & ~CONCRETE;
      set_flags (check, check->current_id, flags);
      break;
    case MNG_IHDR:
    case MNG_BASI:
    case MNG_JHDR:
      flags = get_flags (check, check->current_id) & CONCRETE;
      set_flags (check, check->current_id,
          flags | EXISTS | (chunk->type == MNG_JHDR ? IS_JNG : IS_PNG));
      break;
    case MNG_SAVE:
      if (check->frozen)
        break;
      check->frozen = check->live;
      check->live = g_hash_table_new (NULL, NULL);
      /* A DEFI that still waits for its image is in force in each segment. */
      if (!(get_flags (check, check->current_id) & HAS_IMAGE))
        check->saved_id = check->current_id;
      break;
    case MNG_SEEK:
      g_hash_table_remove_all (check->live);
      check->current_id = check->saved_id;
      break;
    case MNG_CLON:
      take_clon (check, chunk);
      break;
    case MNG_DISC:
      take_disc (check, chunk, findings);
      break;
    case MNG_PAST:
      take_past (check, chunk, findings);
      break;
    case MNG_DHDR:
      take_dhdr (check, chunk, findings);
      break;
    default:
      break;
  }
}
