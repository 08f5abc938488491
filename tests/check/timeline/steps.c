/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The work for a frame follows what the frame touches, not how many objects
 * there are. Work is counted in the parser's steps, not timed. */

#include "scene/idsets.h"
#include "support/play.h"
#include "support/script.h"
#include "support/writer.h"

#define RED 0xff0000ff

/* N hidden objects from id 2 on, then `prologue`, then N times `frame`. Object
 * 1 is hidden too, and always has an image. */
typedef struct
{
  const char *name;
  gboolean have_images;
  const char *prologue, *frame;
} Shape;

static void
write_script (GByteArray *file, const char *script)
{
  g_auto (GStrv) statements = g_strsplit (script, "; ", 0);

  for (char **statement = statements; *statement; statement++) {
    g_auto (GStrv) words = g_strsplit (*statement, " ", 0);

    script_write (file, words);
  }
}

static GByteArray *
make_file (const Shape *shape, guint n)
{
  GByteArray *file = test_mng_new (1, 1, 10);
  g_autoptr (GByteArray) frame = g_byte_array_new ();

  test_chunk (file, "DEFI", "hb", 1, 1);
  test_solid (file, 1, 1, RED);
  for (guint id = 2; id < n + 2; id++) {
    if (shape->have_images)
      test_chunk (file, "CLON", "hh", 1, id);
    else
      test_chunk (file, "DEFI", "hb", id, 1);
  }
  write_script (file, shape->prologue);
  write_script (frame, shape->frame);
  for (guint i = 0; i < n; i++)
    g_byte_array_append (file, frame->data, frame->len);
  test_chunk (file, "MEND", "");
  return file;
}

static guint64
count_steps (const Shape *shape, guint n)
{
  g_autoptr (GByteArray) file = make_file (shape, n);
  MngPlaySettings settings = mng_play_settings_default ();
  g_autoptr (MngIndex) index = mng_index_new (&settings);
  g_autoptr (MngParser) parser = mng_index_find (index, (MngPosition){ 0 });
  MngFrame frame = { 0 };
  MngMemorySource memory;

  mng_memory_source_init (&memory, file->data, file->len);
  while (mng_parser_next (parser, &memory.source, &frame) == MNG_OK)
    g_assert_cmpint (frame.warning.kind, ==, MNG_PROBLEM_NONE);
  g_assert_cmpuint (mng_parser_summary (parser)->end.frame, ==, n);
  return mng_parser_stats (parser).steps;
}

static void
test_linear (gconstpointer shape)
{
  g_assert_cmpuint (
      count_steps (shape, 2000), <=, 11 * count_steps (shape, 200));
}

/* A copy of 2,000 objects is not worth making to save a few short frames. */
static void
test_index_copies (void)
{
  g_autoptr (GByteArray) file =
      make_file (&(Shape){ NULL, TRUE, "", "SHOW 1" }, 2000);
  MngPlaySettings settings = mng_play_settings_default ();
  g_autoptr (MngIndex) index = mng_index_new (&settings);
  MngMemorySource memory;
  guint n_entries = 0;

  mng_memory_source_init (&memory, file->data, file->len);
  mng_index_read_ahead (index, &memory.source, 100, G_MAXUINT64);
  for (guint64 n = 1; n <= 100; n++) {
    g_autoptr (MngParser) parser =
        mng_index_find (index, (MngPosition){ n, G_MAXUINT64 });

    n_entries += mng_parser_summary (parser)->end.frame == n;
  }
  g_assert_cmpuint (n_entries, ==, 1);
}

/* Compares with a search of a plain array. Ids gather at the ends of words. */
static void
test_id_sets (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autofree guint8 *plain = g_malloc0 (G_MAXUINT16 + 1);
  MngIdSets sets = { 0 };

  for (gint round = 0; round < 3000; round++) {
    gint unit = round % 3 ? 64 : 4096;
    guint16 id = unit * g_rand_int_range (rand, 0, round / 2 + 1) +
        g_rand_int_range (rand, round < 500 ? 0 : -2, 2);
    guint wanted = g_rand_int_range (rand, 0, 1 << MNG_N_ID_SETS);
    gboolean upward = g_rand_boolean (rand);
    gint expected = id;

    while (expected == (guint16) expected && !(plain[expected] & wanted))
      expected += upward ? 1 : -1;
    g_assert_cmpint (mng_id_sets_find (&sets, wanted, id, upward), ==,
        expected > G_MAXUINT16 ? -1 : expected);
    plain[id] = (1 << g_rand_int_range (rand, 0, 20)) % (1 << MNG_N_ID_SETS);
    mng_id_sets_assign (&sets, id, plain[id]);
  }
  mng_id_sets_clear (&sets);
}

int
main (int argc, char **argv)
{
  static const Shape shapes[] = {
    { "/scaling/cycle", TRUE, "", "SHOW 1 65535 6" },
    { "/scaling/cycle-backwards", TRUE, "", "SHOW 65535 1 7; SHOW" },
    { "/scaling/cycle-past-empty-objects", FALSE, "", "SHOW 1 65535 6" },
    { "/scaling/show-past-empty-objects", FALSE, "", "SHOW 1 65535" },
    { "/scaling/one-visible", TRUE, "SHOW 1 1 3", "SHOW" },
    { "/scaling/hide-all", TRUE, "", "SHOW 1 65535 1; SHOW 1" },
    { "/scaling/mark-all", TRUE, "", "SHOW 1 65535 3; SHOW 1" },
    { "/scaling/frozen-object-moves", TRUE, "SAVE",
        "SEEK; MOVE 2 2 0 1 0; SHOW 2" },
    { "/scaling/seek-discards", TRUE, "SAVE", "SEEK; CLON 1 65535 0 0" },
    { "/scaling/disc", TRUE, "SAVE", "CLON 1 65535 0 0; DISC" },
    { "/scaling/magn-past-frozen-objects", TRUE, "SAVE",
        "SEEK; CLON 1 65535; MAGN 1 65535 1 2; SHOW 65535" },
  };

  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  for (guint i = 0; i < G_N_ELEMENTS (shapes); i++)
    g_test_add_data_func (shapes[i].name, &shapes[i], test_linear);
  g_test_add_func ("/scaling/index-copies", test_index_copies);
  g_test_add_func ("/scaling/id-sets", test_id_sets);
  return g_test_run ();
}
