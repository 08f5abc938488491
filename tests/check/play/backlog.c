/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/backlog.h"

static guint8
get_byte (guint64 offset)
{
  return (guint8) (offset % 251);
}

static GBytes *
append (MngBacklog *backlog, gsize size)
{
  guint8 *data = g_malloc (size);
  GBytes *piece = g_bytes_new_take (data, size);

  for (gsize i = 0; i < size; i++)
    data[i] = get_byte (backlog->end + i);
  mng_backlog_append (backlog, piece);
  return piece;
}

static void
expect_range (const MngBacklog *backlog, guint64 offset, gsize size)
{
  guint64 start;
  g_autoptr (GBytes) bytes = mng_backlog_get (backlog, offset, size, &start);
  gsize length;
  const guint8 *data = g_bytes_get_data (bytes, &length);

  g_assert_true (start <= offset && offset + size <= start + length);
  for (guint64 at = offset; at < offset + size; at++)
    g_assert_true (data[at - start] == get_byte (at));
}

static void
test_random_pieces (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  MngBacklog backlog;
  guint64 end = 0;

  mng_backlog_init (&backlog);
  for (guint i = 0; i < 3000; i++) {
    gsize size = (gsize) g_rand_int_range (rand, 0, i / 100 % 2 ? 200 : 6000);
    guint64 offset;

    if (i % 500 == 499)
      mng_backlog_restart (&backlog, end = (guint64) i << 32);
    g_bytes_unref (append (&backlog, size));
    g_assert_cmpuint (backlog.end, ==, end += size);
    offset = backlog.start +
        (guint64) g_rand_int_range (
            rand, 0, (gint32) (end - backlog.start + 1));
    if (i % 7 == 0) {
      mng_backlog_drop_before (&backlog, offset);
      g_assert_true (backlog.start <= offset && offset < backlog.start + 6000);
    }
    expect_range (&backlog, offset, MIN (end - offset, 9000));
  }
  mng_backlog_clear (&backlog);
}

static void
test_large_pieces_are_not_copied (void)
{
  g_autoptr (GBytes) second = NULL, found = NULL;
  MngBacklog backlog;
  guint64 start;

  mng_backlog_init (&backlog);
  g_bytes_unref (append (&backlog, 10));
  second = append (&backlog, 5000);
  found = mng_backlog_get (&backlog, 100, 4910, &start);
  g_assert_true (found == second);
  g_assert_cmpuint (start, ==, 10);
  mng_backlog_clear (&backlog);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/backlog/random-pieces", test_random_pieces);
  g_test_add_func ("/backlog/no-copy", test_large_pieces_are_not_copied);
  return g_test_run ();
}
