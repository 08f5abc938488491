/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How much is fetched, which frames are copied, and why a read stops. */

#include <string.h>

#include "shelf.h"
#include "stream.h"

#define MIB (1 << 20)

static Shelf *
make_counting_shelf (guint size)
{
  GByteArray *bytes = g_byte_array_set_size (g_byte_array_new (), size);

  for (guint i = 0; i < size; i++)
    bytes->data[i] = (guint8) (i % 251);
  return shelf_new (bytes);
}

static MngStatus
read_at (Shelf *shelf, guint64 offset)
{
  MngSource *source = &shelf->base.input.source;
  const guint8 *data;
  MngStatus status = source->read (source, offset, 8, &data);

  for (guint i = 0; status == MNG_OK && i < 8; i++)
    g_assert_cmpuint (data[i], ==, (offset + i) % 251);
  return status;
}

static void
test_reads_ahead_only_where_reads_are_near (void)
{
  g_autoptr (Shelf) near = make_counting_shelf (MIB);
  g_autoptr (Shelf) far = make_counting_shelf (MIB);

  for (guint64 offset = 0; offset + 8 <= MIB; offset += 100)
    g_assert_cmpint (read_at (near, offset), ==, MNG_OK);
  g_assert_cmpuint (near->n_fetches, <, 16);
  for (guint64 offset = 0; offset + 8 <= MIB; offset += 50000)
    g_assert_cmpint (read_at (far, offset), ==, MNG_OK);
  g_assert_cmpuint (far->n_fetched, <, MIB / 20);
  g_assert_cmpint (read_at (far, MIB - 7), ==, MNG_END);
}

static void
test_refresh_lets_the_owner_stop_a_loop (void)
{
  g_autoptr (Shelf) shelf = make_counting_shelf (100);

  mng_fetch_input_refresh (&shelf->base, MS (1000));
  g_assert_cmpint (read_at (shelf, 0), ==, MNG_OK);
  shelf->is_stopped = TRUE;
  mng_fetch_input_refresh (&shelf->base, MS (1001));
  g_assert_cmpint (read_at (shelf, 0), ==, MNG_OK);
  mng_fetch_input_refresh (&shelf->base, MS (1100));
  g_assert_cmpint (read_at (shelf, 0), ==, MNG_STOPPED);
}

static void
test_each_stop_has_its_own_reason (void)
{
  g_autoptr (Shelf) shelf = make_counting_shelf (100);

  shelf->lacks_memory = TRUE;
  g_assert_cmpint (read_at (shelf, 0), ==, MNG_STOPPED);
  g_assert_cmpint (shelf->base.problem.kind, ==, MNG_PROBLEM_MEMORY);
  shelf->is_stopped = TRUE;
  g_assert_cmpint (read_at (shelf, 0), ==, MNG_STOPPED);
  g_assert_cmpint (shelf->base.problem.kind, ==, MNG_PROBLEM_NONE);
  shelf->is_interrupted = TRUE;
  g_assert_cmpint (read_at (shelf, 0), ==, MNG_STOPPED);
  g_assert_cmpint (shelf->base.problem.kind, ==, MNG_PROBLEM_CANCELLED);
}

/* Of a file that starts at byte 10. */
static GBytes *
get_frame (Shelf *shelf, const MngPiece *pieces, guint n_pieces)
{
  g_autoptr (GArray) array = g_array_new (FALSE, FALSE, sizeof (MngPiece));
  MngFrame frame = { .pieces = g_array_append_vals (array, pieces, n_pieces) };
  MngFileSource source;

  for (guint i = 0; i < n_pieces; i++)
    frame.size += pieces[i].size;
  mng_file_source_init (
      &source, &shelf->base.input, &(MngFile){ .start.offset = 10 });
  return mng_fetch_input_get_frame (&shelf->base, &source, &frame);
}

static void
test_frames (void)
{
  static const MngPiece pieces[] = { { 20, 2, -1 }, { 5, 3, -1 },
    { 89, 2, -1 } };
  g_autoptr (Shelf) shelf = make_counting_shelf (100);
  const guint8 *data = g_bytes_get_data (shelf->bytes, NULL);
  g_autoptr (GBytes) fetched = get_frame (shelf, pieces, 1);
  g_autoptr (GBytes) joined = get_frame (shelf, pieces, 2);
  g_autoptr (GBytes) in_window = get_frame (shelf, pieces, 1);

  g_assert_true (g_bytes_get_data (fetched, NULL) == data + 30);
  g_assert_true (g_bytes_get_data (in_window, NULL) == data + 30);
  g_assert_cmpuint (g_bytes_get_size (in_window), ==, 2);
  g_assert_cmpmem (g_bytes_get_data (joined, NULL), g_bytes_get_size (joined),
      "\36\37\17\20\21", 5);
  g_assert_null (get_frame (shelf, pieces, 3));
  g_assert_nonnull (strstr (shelf->base.problem.text, "shorter"));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func (
      "/fetchinput/read-ahead", test_reads_ahead_only_where_reads_are_near);
  g_test_add_func (
      "/fetchinput/refresh", test_refresh_lets_the_owner_stop_a_loop);
  g_test_add_func ("/fetchinput/stops", test_each_stop_has_its_own_reason);
  g_test_add_func ("/fetchinput/frames", test_frames);
  return g_test_run ();
}
