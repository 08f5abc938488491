/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How far the dialects read ahead, what they leave alone, and long files. */

#include "config.h"

#include <string.h>

#include "base/limit.h"
#include "dialect/script.h"
#include "support/writer.h"
#include "timeline/chunkreader.h"

#define STALE "DEFI 0 0 0 1 0; png R; png G;"

typedef struct
{
  MngSource source;
  MngMemorySource memory;
  guint64 reach;
} Gauge;

static MngStatus
read_gauge (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  Gauge *gauge = (Gauge *) source;

  gauge->reach = MAX (gauge->reach, offset + size);
  return gauge->memory.source.read (&gauge->memory.source, offset, size, data);
}

/* Returns the most that was read beyond a chunk, and counts those made up. */
static guint64
read_through (const GByteArray *file, guint *n_made)
{
  Gauge gauge = { .source.read = read_gauge };
  MngChunkReader reader = { 0 };
  MngProblem problem;
  MngChunk chunk;
  guint64 ahead = 0;

  mng_memory_source_init (&gauge.memory, file->data, file->len);
  *n_made = 0;
  while (mng_chunk_reader_peek (&reader, &gauge.source, MNG_READ_PLAY, &chunk,
             &problem) == MNG_OK) {
    *n_made += mng_chunk_reader_is_generated (&reader);
    mng_chunk_reader_consume (&reader, &chunk);
    ahead = MAX (ahead, gauge.reach - MIN (gauge.reach, reader.offset));
  }
  mng_chunk_reader_clear (&reader);
  return ahead;
}

static void
test_ordinary_profiles (void)
{
  static const guint profiles[] = { 0, 1, 3, 7, 9, 11, 0x41, 0x43, 0x267 };

  for (guint i = 0; i < G_N_ELEMENTS (profiles); i++) {
    g_autofree char *script =
        g_strdup_printf ("mng 2 1 %u;" STALE STALE "MEND", profiles[i]);
    g_autoptr (GByteArray) file = test_script_build (script);
    guint n_made;

    g_assert_cmpuint (read_through (file, &n_made), ==, 0);
    g_assert_cmpuint (n_made, ==, 0);
  }
}

static void
test_sign_out_of_reach (void)
{
  g_autoptr (GByteArray) file = test_script_build ("mng 2 1 13;" STALE);
  static const guint8 padding[4096] = { 0 };
  guint64 limit = mng_limit (MNG_LIMIT_DRAFT_SEARCH);
  g_autoptr (TestPlay) play = NULL;
  guint n_made;

  while (file->len < 2 * limit)
    test_chunk_data (file, "paDD", padding, sizeof padding);
  test_script_run (file, "DEFI 0 0 0 1 0; jng; png B; MEND");
  g_assert_cmpuint (read_through (file, &n_made), <=, limit);
  play = test_play_clean (file, NULL);
  test_check_frames (play->frames, ".R .G .W BW");
}

/* All of its MNG files follow 1.0, and those from GIMP have no stale DEFI. */
static void
test_corpus (void)
{
  g_autoptr (GPtrArray) paths = test_corpus_files ();

  if (!paths) {
    g_test_skip ("MNG_CORPUS is not set");
    return;
  }
  for (guint i = 0; i < paths->len; i++) {
    g_autoptr (GByteArray) file = test_read_file (paths->pdata[i]);
    guint n_made = 0;

    if (file->len > 1 && file->data[1] == 'M')
      read_through (file, &n_made);
    if (n_made > 0)
      g_error ("%s was translated", (const char *) paths->pdata[i]);
  }
}

#ifdef HAVE_PNF
/* Long enough for the index to keep copies of the dialect, in mid-chain too. */
static void
test_long_pnf (void)
{
  g_autoptr (GByteArray) file = test_script_build ("pnf 1 1 1");
  TestOptions options = test_default_options ();
  MngSeekTarget target = { .by_frame = TRUE };
  const guint chain = 25, count = 4 * chain;

  for (guint n = 0; n < count; n++)
    test_script_run (file,
        n % chain ? "DHDR:bbb 1 3 0; fADE:bh 0 3; DEND"
                  : "IHDR 1 1 8 4; idat 4 8 1 255 255; IEND");
  test_script_run (file, "FEND");
  options.seek = &target;
  for (; target.value < count; target.value += 7) {
    g_autoptr (TestPlay) play = test_play_clean (file, &options);

    g_assert_cmpuint (play->frames->len, ==, count - target.value);
    for (guint n = 0; n < play->frames->len; n++) {
      guint fades = (guint) (target.value + n) % chain;

      g_assert_cmphex (test_pixel (play, n, 0, 0), ==, 0xffffffff - 3 * fades);
      g_assert_cmpint (test_frame (play, n)->sync, ==, fades == 0);
    }
  }
}
#endif

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/reach/ordinary-profiles", test_ordinary_profiles);
  g_test_add_func ("/reach/sign-out-of-reach", test_sign_out_of_reach);
  g_test_add_func ("/reach/corpus", test_corpus);
#ifdef HAVE_PNF
  g_test_add_func ("/reach/long-pnf", test_long_pnf);
#endif
  return g_test_run ();
}
