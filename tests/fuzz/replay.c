/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the fuzz targets without libFuzzer: on the inputs that once found a
 * fault, and on the seeds with a few mutations. */

#include "mutator.h"
#include "seeds.h"
#include "targets.h"

#include <string.h>

#define N_MUTATIONS 8
#define MAX_GROWTH 4096

static void
run_targets (const guint8 *data, gsize size)
{
  fuzz_parse (data, size);
  fuzz_play (data, size);
  fuzz_api (data, size);
  fuzz_check (data, size);
  fuzz_chunks (data, size);
  fuzz_encode (data, size);
  fuzz_mux (data, size);
  fuzz_elements (data, size);
  fuzz_tool (data, size);
  fuzz_footage (data, size);
}

static void
test_finding (gconstpointer path)
{
  g_autoptr (GByteArray) file = test_read_file (path);

  run_targets (file->data, file->len);
}

static gsize
flip_middle_byte (guint8 *data, gsize size, gsize most)
{
  if (size > 0)
    data[size / 2] ^= 1;
  return size;
}

static void
test_seeds (void)
{
  g_autoptr (GPtrArray) seeds = fuzz_seeds ();

  for (guint n = 0; n < seeds->len; n++) {
    GByteArray *file = seeds->pdata[n];
    gsize size = file->len;

    g_byte_array_set_size (file, file->len + MAX_GROWTH);
    for (guint i = 0; i <= N_MUTATIONS; i++) {
      run_targets (file->data, size);
      size = fuzz_mutate (
          file->data, size, file->len, n * N_MUTATIONS + i, flip_middle_byte);
    }
  }
}

/* Each is sound, and is then cut and changed at every few bytes. */
static void
test_footage_seeds (void)
{
  g_autoptr (GPtrArray) seeds = fuzz_footage_seeds ();

  for (guint n = 0; n < seeds->len; n++) {
    GByteArray *file = seeds->pdata[n];

    g_assert_cmpuint (fuzz_footage (file->data, file->len), ==, 0);
    for (guint at = 0; at < file->len; at += 3) {
      fuzz_footage (file->data, at);
      file->data[at] ^= 1 << at % 8;
      fuzz_footage (file->data, file->len);
      file->data[at] ^= 1 << at % 8;
    }
  }
}

static gboolean
has_intact_chunks (const guint8 *data, gsize size)
{
  MngChunkIter iter = { .at = data + MNG_SIGNATURE_SIZE,
    .left = size - MNG_SIGNATURE_SIZE };
  MngChunk chunk;

  while (mng_chunk_iter_next (&iter, &chunk)) {
    if (!mng_chunk_is_intact (&chunk))
      return FALSE;
  }
  return iter.left == 0;
}

/* One mutation in 16 is meant to break the structure. */
static void
test_mutator (void)
{
  g_autoptr (GPtrArray) seeds = fuzz_seeds ();
  const GByteArray *seed = seeds->pdata[0];
  g_autofree guint8 *data = g_malloc (seed->len + MAX_GROWTH);
  guint changed = 0, intact = 0;

  for (guint n = 0; n < 1000; n++) {
    gsize size = fuzz_mutate (memcpy (data, seed->data, seed->len), seed->len,
        seed->len + MAX_GROWTH, n, flip_middle_byte);

    changed += size != seed->len || memcmp (data, seed->data, size) != 0;
    intact += has_intact_chunks (data, size);
  }
  g_assert_cmpuint (changed, >, 800);
  g_assert_cmpuint (intact, >, 900);
  g_assert_cmpuint (intact, <, 1000);
}

int
main (int argc, char **argv)
{
  g_autoptr (GDir) dir = NULL;
  g_autofree char *folder = NULL;

  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/fuzz/mutator", test_mutator);
  g_test_add_func ("/fuzz/seeds", test_seeds);
  g_test_add_func ("/fuzz/footage-seeds", test_footage_seeds);
  folder = g_test_build_filename (G_TEST_DIST, "findings", NULL);
  dir = g_dir_open (folder, 0, NULL);
  g_assert_nonnull (dir);
  for (const char *name; (name = g_dir_read_name (dir));) {
    g_autofree char *test = g_strconcat ("/fuzz/findings/", name, NULL);

    g_test_add_data_func_full (
        test, g_build_filename (folder, name, NULL), test_finding, g_free);
  }
  return g_test_run ();
}
