/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/snapshots.h"

#include <string.h>

#define FIRST_SPACING 128
#define MAX_SNAPSHOTS 1024
#define MAX_BYTES (256 << 20)
/* Most plays never seek, so little memory is spent before the first seek. */
#define MAX_BYTES_BEFORE_A_SEEK (8 << 20)
/* What the pool and the allocator add to each block. */
#define BLOCK_OVERHEAD 256

typedef struct
{
  guint64 frame;
  guint64 bytes;
  MngScene *scene;
  GPtrArray *slots;
  MngRaster canvas;
  gboolean opaque, has_advisory_color;
  guint16 advisory_color[4];
} Snapshot;

struct _MngSnapshots
{
  GArray *all; /* Snapshot, in order */
  guint64 bytes;
  gboolean has_sought;
  guint window; /* of reverse play, or 0 */

  /* New snapshots are taken before each multiple of the spacing. A run-up is
   * the painting from a sync point or a snapshot to a window of reverse play.
   * The snapshots of earlier run-ups are left as they are. */
  guint64 spacing;
  guint n_fixed;
  guint64 fixed_bytes;
};

static void
clear_snapshot (gpointer data)
{
  Snapshot *snapshot = data;

  mng_scene_free (snapshot->scene);
  g_ptr_array_unref (snapshot->slots);
  mng_raster_clear (&snapshot->canvas);
}

MngSnapshots *
mng_snapshots_new (void)
{
  MngSnapshots *snapshots = g_new0 (MngSnapshots, 1);

  snapshots->all = g_array_new (FALSE, FALSE, sizeof (Snapshot));
  g_array_set_clear_func (snapshots->all, clear_snapshot);
  snapshots->spacing = FIRST_SPACING;
  return snapshots;
}

void
mng_snapshots_free (MngSnapshots *snapshots)
{
  g_array_unref (snapshots->all);
  g_free (snapshots);
}

gboolean
mng_snapshots_clear (MngSnapshots *snapshots)
{
  gboolean any = snapshots->all->len > 0;

  g_array_set_size (snapshots->all, 0);
  snapshots->spacing = snapshots->window ? snapshots->window : FIRST_SPACING;
  snapshots->bytes = snapshots->fixed_bytes = 0;
  snapshots->n_fixed = 0;
  return any;
}

static Snapshot *
get (const MngSnapshots *snapshots, guint n)
{
  return &g_array_index (snapshots->all, Snapshot, n);
}

static guint
count_before (const MngSnapshots *snapshots, guint64 frame)
{
  guint n = snapshots->all->len;

  while (n > 0 && get (snapshots, n - 1)->frame >= frame)
    n--;
  return n;
}

/* Copies the object buffers without their pictures, which are cheap to convert
 * again. NULL if memory is short. */
static GPtrArray *
copy_slots (const GPtrArray *slots, const MngPainter *painter)
{
  MngBudget budget = { .pool = painter->budget.pool };
  g_autoptr (GPtrArray) copy = mng_painter_new_slots ();

  g_ptr_array_set_size (copy, (gint) slots->len);
  for (guint i = 0; i < slots->len; i++) {
    if (!slots->pdata[i])
      continue;
    if (!(copy->pdata[i] = mng_object_buffer_copy (slots->pdata[i], &budget)))
      return NULL;
    mng_object_buffer_invalidate_picture (copy->pdata[i]);
  }
  return g_steal_pointer (&copy);
}

static guint64
estimate_size (const MngScene *scene, const MngPainter *painter)
{
  const MngRaster *shape = &painter->canvas.ring.shape;
  guint64 bytes =
      mng_scene_size (scene, NULL) + (guint64) shape->stride * shape->height;

  for (guint i = 0; i < painter->slots->len; i++) {
    const MngObjectBuffer *buffer = painter->slots->pdata[i];

    bytes += buffer
        ? sizeof *buffer + mng_raster_size (&buffer->samples.raster) +
            2 * (guint64) BLOCK_OVERHEAD
        : 0;
  }
  return bytes;
}

static void
remove_snapshot (MngSnapshots *snapshots, guint n)
{
  snapshots->bytes -= get (snapshots, n)->bytes;
  g_array_remove_index (snapshots->all, n);
}

static gboolean
is_due (const MngSnapshots *snapshots, guint64 frame)
{
  return (frame + 1) % snapshots->spacing == 0;
}

/* Doubles the spacing, which removes about every other snapshot. */
static void
thin_out (MngSnapshots *snapshots)
{
  snapshots->spacing *= 2;
  for (guint n = snapshots->all->len; n-- > snapshots->n_fixed;) {
    if (!is_due (snapshots, get (snapshots, n)->frame))
      remove_snapshot (snapshots, n);
  }
}

/* In reverse play a run-up leaves a quarter of the room for the shorter ones
 * that start at its snapshots. */
static guint64
get_room (const MngSnapshots *snapshots, guint64 most, guint64 fixed)
{
  guint64 room = most - MIN (most, fixed);

  return snapshots->window ? room - room / 4 : room;
}

void
mng_snapshots_plan (MngSnapshots *snapshots, guint64 target, guint window)
{
  /* Reverse play does not come back to later frames. */
  for (guint keep = count_before (snapshots, target);
       window && snapshots->all->len > keep;)
    remove_snapshot (snapshots, snapshots->all->len - 1);
  if (window || snapshots->window || !snapshots->has_sought)
    snapshots->spacing = window ? window : FIRST_SPACING;
  snapshots->has_sought = TRUE;
  snapshots->window = window;
  snapshots->n_fixed = window ? snapshots->all->len : 0;
  snapshots->fixed_bytes = window ? snapshots->bytes : 0;
}

void
mng_snapshots_offer (MngSnapshots *snapshots, guint64 frame, guint64 sync,
    const MngScene *scene, MngPainter *painter)
{
  Snapshot snapshot = { .frame = frame,
    .opaque = painter->canvas.opaque,
    .has_advisory_color = painter->has_advisory_color };
  const MngRaster *canvas;
  guint64 max_bytes;
  guint n;

  if (!is_due (snapshots, frame) || frame - sync < snapshots->spacing / 2)
    return;
  n = count_before (snapshots, frame);
  if (n < snapshots->n_fixed ||
      (n < snapshots->all->len && get (snapshots, n)->frame == frame))
    return;
  max_bytes = get_room (snapshots,
      MIN (mng_pool_get_limit (painter->budget.pool) / 4,
          snapshots->has_sought ? MAX_BYTES : MAX_BYTES_BEFORE_A_SEEK),
      snapshots->fixed_bytes);
  snapshot.bytes = estimate_size (scene, painter);
  /* Even the estimate takes time for each object. */
  if (snapshot.bytes > max_bytes) {
    thin_out (snapshots);
    return;
  }
  if (!(canvas = mng_canvas_get_any (&painter->canvas, &painter->budget)) ||
      !(snapshot.slots = copy_slots (painter->slots, painter)))
    return;
  snapshot.canvas = mng_raster_share (canvas);
  snapshot.scene = mng_scene_copy (scene);
  memcpy (snapshot.advisory_color, painter->advisory_color,
      sizeof snapshot.advisory_color);
  g_array_insert_val (
      snapshots->all, count_before (snapshots, frame), snapshot);
  snapshots->bytes += snapshot.bytes;
  while (snapshots->all->len - snapshots->n_fixed >
          get_room (snapshots, MAX_SNAPSHOTS, snapshots->n_fixed) ||
      snapshots->bytes - snapshots->fixed_bytes > max_bytes)
    thin_out (snapshots);
}

MngScene *
mng_snapshots_restore (MngSnapshots *snapshots, guint64 first, guint64 end,
    MngPainter *painter, guint64 *frame)
{
  guint n = count_before (snapshots, end);
  const Snapshot *snapshot = n > 0 ? get (snapshots, n - 1) : NULL;
  GPtrArray *slots = snapshot && snapshot->frame >= first
      ? copy_slots (snapshot->slots, painter)
      : NULL;
  MngRaster canvas;

  if (!slots)
    return NULL;
  g_ptr_array_unref (painter->slots);
  painter->slots = slots;
  canvas = mng_raster_share (&snapshot->canvas);
  mng_canvas_restore (&painter->canvas, &canvas, snapshot->opaque);
  painter->has_advisory_color = snapshot->has_advisory_color;
  memcpy (painter->advisory_color, snapshot->advisory_color,
      sizeof painter->advisory_color);
  *frame = snapshot->frame;
  return mng_scene_copy (snapshot->scene);
}
