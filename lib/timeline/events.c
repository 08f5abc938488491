/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/events.h"

#include <string.h>

#include "chunk/text.h"
#include "image/decode.h"
#include "timeline/stored.h"

#define MAX_LENGTH (64 << 10)
#define MAX_MASKS 64
#define MAX_MASK_BYTES (64 << 20)

typedef struct
{
  MngEventType type;
  MngRect box;
  gboolean has_object, has_index;
  gboolean is_relative; /* the object lies at the box's top left corner */
  guint16 object;
  guint8 index;
  char *segment;
} Entry;

struct _MngEvents
{
  GArray *entries;
  GHashTable *masks; /* MngRaster by object id; empty if it is of no use */
  MngPool *pool;
};

static void
clear_entry (gpointer entry)
{
  g_free (((Entry *) entry)->segment);
}

static void
free_mask (gpointer raster)
{
  mng_raster_clear (raster);
  g_free (raster);
}

/* Returns what follows the entry at @p, or NULL if that is malformed. */
static const guint8 *
parse_entry (const guint8 *p, const guint8 *end, Entry *entry)
{
  const guint8 *null;
  gboolean has_box;

  if (end - p < 2 || p[0] > MNG_EVENT_RELEASE || p[1] > 5)
    return NULL;
  has_box = p[1] == 1 || p[1] >= 4;
  *entry = (Entry){ .type = p[0],
    .box = { G_MININT32, G_MAXINT32, G_MININT32, G_MAXINT32 },
    .has_object = p[1] >= 2,
    .has_index = p[1] == 3 || p[1] == 5,
    .is_relative = p[1] >= 4 };
  p += 2;
  if (end - p <= 16 * has_box + 2 * entry->has_object + entry->has_index)
    return NULL;
  if (has_box) {
    entry->box = (MngRect){ mng_read_s32 (p), mng_read_s32 (p + 4),
      mng_read_s32 (p + 8), mng_read_s32 (p + 12) };
    p += 16;
  }
  if (entry->has_object) {
    entry->object = mng_read_u16 (p);
    p += 2;
  }
  if (entry->has_index)
    entry->index = *p++;
  entry->segment = mng_text_parse_name (p, end);
  null = memchr (p, 0, (gsize) (end - p));
  return entry->segment ? (null ? null + 1 : end) : NULL;
}

static gboolean
decode_mask (MngStoredImages *images, MngSource *source, guint16 id,
    MngRaster *mask, MngBudget *budget)
{
  MngImage image;
  g_autoptr (GBytes) chunks =
      mng_stored_images_read (images, source, id, &image);
  MngInflater inflater = { 0 };
  MngSamples samples;
  gboolean ok;

  if (!chunks || image.type != MNG_IHDR || image.format.depth > 8 ||
      (image.format.color_type != MNG_GRAY &&
          image.format.color_type != MNG_INDEXED))
    return FALSE;
  /* Only the indices matter, so any palette will do. */
  mng_image_finish (&image, TRUE);

  ok = !mng_image_is_damaged (&image) &&
      mng_image_decode (&image, &inflater, &samples, budget);
  mng_inflater_clear (&inflater);
  if (ok)
    *mask = samples.raster;
  return ok;
}

static gboolean
decode_masks (MngEvents *events, MngSource *source)
{
  static const gint never = FALSE;
  g_autoptr (MngStoredImages) images = NULL;
  MngBudget budget = { .pool = events->pool,
    .cancelled = source->interrupted ? source->interrupted : &never };
  gboolean has_all = TRUE;

  for (guint i = 0; i < events->entries->len; i++) {
    const Entry *entry = &g_array_index (events->entries, Entry, i);
    gpointer key = GUINT_TO_POINTER (entry->object);
    MngRaster *mask;

    if (!entry->has_object || g_hash_table_contains (events->masks, key))
      continue;
    if (g_hash_table_size (events->masks) == MAX_MASKS)
      return FALSE;
    if (!images)
      images = mng_stored_images_find_frozen (source);
    mask = g_new0 (MngRaster, 1);
    g_hash_table_insert (events->masks, key, mask);
    has_all &= decode_mask (images, source, entry->object, mask, &budget);
  }
  return has_all;
}

MngEvents *
mng_events_load (MngSource *source, guint64 offset, gboolean *lacks_mask)
{
  MngEvents *events;
  MngProblem ignored;
  MngChunk chunk;
  Entry entry;

  if (mng_source_read_head (source, offset, &chunk, &ignored) != MNG_OK ||
      chunk.type != MNG_evNT || chunk.length > MAX_LENGTH ||
      mng_source_read_body (source, &chunk, TRUE, &ignored) != MNG_OK ||
      !mng_chunk_is_intact (&chunk))
    return NULL;
  events = g_new (MngEvents, 1);
  *events = (MngEvents){ g_array_new (FALSE, FALSE, sizeof (Entry)),
    g_hash_table_new_full (NULL, NULL, NULL, free_mask),
    mng_pool_new (MAX_MASK_BYTES) };
  g_array_set_clear_func (events->entries, clear_entry);
  for (const guint8 *p = chunk.data, *end = p + chunk.length; p < end;) {
    if (!(p = parse_entry (p, end, &entry))) {
      mng_events_free (events);
      return NULL;
    }
    g_array_append_val (events->entries, entry);
  }
  *lacks_mask = !decode_masks (events, source);
  return events;
}

void
mng_events_free (MngEvents *events)
{
  g_array_unref (events->entries);
  g_hash_table_unref (events->masks);
  mng_pool_free (events->pool);
  g_free (events);
}

static gboolean
matches (const MngEvents *events, const Entry *entry, gint64 x, gint64 y)
{
  const MngRaster *mask;
  guint8 pixel;

  if (x < entry->box.left || x >= entry->box.right || y < entry->box.top ||
      y >= entry->box.bottom)
    return FALSE;
  if (!entry->has_object)
    return TRUE;
  if (entry->is_relative) {
    x -= entry->box.left;
    y -= entry->box.top;
  }
  mask = g_hash_table_lookup (events->masks, GUINT_TO_POINTER (entry->object));
  if (!mask || x < 0 || y < 0 || x >= mask->width || y >= mask->height)
    return FALSE;
  pixel = *mng_raster_at (mask, (gsize) x, (gsize) y);
  return entry->has_index ? pixel == entry->index : pixel != 0;
}

const char *
mng_events_match (
    const MngEvents *events, MngEventType type, gint32 x, gint32 y)
{
  for (guint i = 0; i < events->entries->len; i++) {
    const Entry *entry = &g_array_index (events->entries, Entry, i);

    if (entry->type == type && matches (events, entry, x, y))
      return entry->segment;
  }
  return NULL;
}
