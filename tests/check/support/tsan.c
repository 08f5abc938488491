/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shows ThreadSanitizer the synchronisation in an uninstrumented GLib, which is
 * made of futexes and atomics that it cannot see. A program that links this
 * comes between GLib and every other library. */

#define _GNU_SOURCE /* NOLINT: for RTLD_NEXT */

#include <dlfcn.h>
#include <gst/gst.h>
#include <sanitizer/tsan_interface.h>

#define REAL(function) ((__typeof__ (&(function))) find (#function, &found))

/* Relaxed, so that it orders nothing itself. */
static void *
find (const char *name, void **found)
{
  void *function = __atomic_load_n (found, __ATOMIC_RELAXED);

  if (!function) {
    function = dlsym (RTLD_NEXT, name);
    __atomic_store_n (found, function, __ATOMIC_RELAXED);
  }
  return function;
}

#pragma GCC visibility push(default)

void
g_mutex_lock (GMutex *mutex)
{
  static void *found;

  REAL (g_mutex_lock) (mutex);
  __tsan_acquire (mutex);
}

gboolean
g_mutex_trylock (GMutex *mutex)
{
  static void *found;

  if (!REAL (g_mutex_trylock) (mutex))
    return FALSE;
  __tsan_acquire (mutex);
  return TRUE;
}

void
g_mutex_unlock (GMutex *mutex)
{
  static void *found;

  __tsan_release (mutex);
  REAL (g_mutex_unlock) (mutex);
}

void
g_cond_wait (GCond *cond, GMutex *mutex)
{
  static void *found;

  __tsan_release (mutex);
  REAL (g_cond_wait) (cond, mutex);
  __tsan_acquire (mutex);
}

gboolean
g_cond_wait_until (GCond *cond, GMutex *mutex, gint64 end_time)
{
  static void *found;
  gboolean signalled;

  __tsan_release (mutex);
  signalled = REAL (g_cond_wait_until) (cond, mutex, end_time);
  __tsan_acquire (mutex);
  return signalled;
}

/* The other half, the load in g_once_init_enter(), is inlined in our code. */
void (g_once_init_leave) (volatile void *location, gsize result)
{
  static void *found;

  __tsan_release ((void *) location);
  REAL (g_once_init_leave) (location, result);
}

static __thread GDestroyNotify clear_box;

static void
acquire_and_clear (gpointer box)
{
  __tsan_acquire (box);
  clear_box (box);
}

void
g_atomic_rc_box_release_full (gpointer box, GDestroyNotify clear)
{
  static void *found;

  __tsan_release (box);
  clear_box = clear;
  REAL (g_atomic_rc_box_release_full) (box, acquire_and_clear);
}

/* Whoever frees the data comes after all who held it, or a part of it. */
void
g_bytes_unref (GBytes *bytes)
{
  static void *found;

  if (bytes) {
    __tsan_release (bytes);
    __tsan_acquire (bytes);
  }
  REAL (g_bytes_unref) (bytes);
}

GBytes *
g_bytes_new_from_bytes (GBytes *bytes, gsize offset, gsize length)
{
  return g_bytes_new_with_free_func (
      (const guint8 *) g_bytes_get_data (bytes, NULL) + offset, length,
      (GDestroyNotify) g_bytes_unref, g_bytes_ref (bytes));
}

/* GStreamer starts its tasks through a thread pool. */
typedef struct
{
  GFunc func;
  gpointer user_data;
} PoolWork;

static void
acquire_and_work (gpointer data, gpointer user_data)
{
  const PoolWork *work = user_data;

  __tsan_acquire (data);
  work->func (data, work->user_data);
}

GThreadPool *
g_thread_pool_new (GFunc func, gpointer user_data, gint max_threads,
    gboolean exclusive, GError **error)
{
  static void *found;

  /* The copy is kept, since the threads may outlive the pool. */
  return REAL (g_thread_pool_new) (acquire_and_work,
      g_memdup2 (&(PoolWork){ func, user_data }, sizeof (PoolWork)),
      max_threads, exclusive, error);
}

gboolean
g_thread_pool_push (GThreadPool *pool, gpointer data, GError **error)
{
  static void *found;

  __tsan_release (data);
  return REAL (g_thread_pool_push) (pool, data, error);
}

/* Whoever drops the last reference comes after all who held one. The count
 * itself is hidden, since GStreamer also changes it unseen. It does so when a
 * flushing pad drops what was pushed, so a test that reads such an object needs
 * a reference of its own. */
__attribute__ ((no_sanitize ("thread"))) void
gst_mini_object_unref (GstMiniObject *object)
{
  static void *found;
  gint refs = g_atomic_int_get (&object->refcount);

  __tsan_release (object);
  while (refs > 1) {
    if (g_atomic_int_compare_and_exchange (&object->refcount, refs, refs - 1))
      return;
    refs = g_atomic_int_get (&object->refcount);
  }
  __tsan_acquire (object);
  REAL (gst_mini_object_unref) (object);
}

static void (*free_memory) (GstAllocator *allocator, GstMemory *memory);

static void
acquire_and_free (GstAllocator *allocator, GstMemory *memory)
{
  __tsan_acquire (memory);
  free_memory (allocator, memory);
}

static void
watch_allocator (void)
{
  g_autoptr (GstAllocator) allocator =
      gst_allocator_find (GST_ALLOCATOR_SYSMEM);
  GstAllocatorClass *klass = GST_ALLOCATOR_GET_CLASS (allocator);

  if (klass->free != acquire_and_free)
    free_memory = klass->free;
  klass->free = acquire_and_free;
}

void
gst_init (int *argc, char **argv[])
{
  static void *found;

  REAL (gst_init) (argc, argv);
  watch_allocator ();
}

/* This does not go through gst_init(). Its header is left out, since it
 * declares a global named mutex. */
void gst_check_init (int *argc, char **argv[]);

void
gst_check_init (int *argc, char **argv[])
{
  static void *found;

  REAL (gst_check_init) (argc, argv);
  watch_allocator ();
}

/* A buffer drops its memory within GStreamer, where nothing comes between.
 * Whoever frees a memory comes after all who have finished reading it or a part
 * of it; a use after the unmap is still reported. */
static void
release_memory (GstMemory *memory)
{
  __tsan_release (memory->parent ? memory->parent : memory);
}

void
gst_buffer_unmap (GstBuffer *buffer, GstMapInfo *info)
{
  static void *found;

  if (info->memory)
    release_memory (info->memory);
  REAL (gst_buffer_unmap) (buffer, info);
}

gsize
gst_buffer_extract (GstBuffer *buffer, gsize offset, gpointer dest, gsize size)
{
  static void *found;
  gsize copied = REAL (gst_buffer_extract) (buffer, offset, dest, size);

  for (guint i = 0; i < gst_buffer_n_memory (buffer); i++)
    release_memory (gst_buffer_peek_memory (buffer, i));
  return copied;
}

const char *list_suppressions (void) __asm__("__tsan_default_suppressions");

/* The pool frees the links of its queue under a lock that never leaves GLib.
 * filesrc answers a query for its size even while it closes its file; the query
 * then fails, which does no harm. GStreamer frees the strings of caps after a
 * count of references that never leaves it. */
const char *
list_suppressions (void)
{
  return "race:^g_queue_pop_tail$\n"
         "race:^g_close$\n"
         "race:^g_value_unset$\n";
}
