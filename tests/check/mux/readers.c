/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libmng shows what the muxer writes as our decoder shows the sources, also
 * where it would show those differently. */

#include "dialect/script.h"
#include "encode/compare.h"
#include "encode/peer.h"
#include "support/remux.h"
#include "support/writer.h"

#define TICK (MNG_SECOND / 10)

static const struct
{
  const char *name;
  const char *scripts[3]; /* of files that are joined */
  guint first_tick;
  MngDispose dispose;
} cases[] = {
  { "cleared", .scripts = { "mng 2 1 0; png R.; png .G; png B." },
      .dispose = MNG_DISPOSE_BACKGROUND },
  { "cleared-around-a-clip",
      .scripts = { "mng 3 1 0; png RRR; FRAM:bzbbbbbwwww 1 _ 0 0 2 0 0 1 2 0 "
                   "1; png GGG; "
                   "png BBB" },
      .dispose = MNG_DISPOSE_BACKGROUND },
  /* libmng loses a frame at the change from mode 1 to mode 2. */
  { "framing-modes",
      .scripts = { "mng 2 1 0; png RR; FRAM 2; png G; DEFI 0 0 0 1 0; png B; "
                   "FRAM 4; "
                   "png W; FRAM 3; png R" } },
  { "cut-of-objects",
      .scripts = { "mng 3 1 0; DEFI 1; png R; MOVE 1 1 1 1 0; SHOW 1; MOVE 1 1 "
                   "1 1 0; "
                   "SHOW 1; png G" },
      .first_tick = 1 },
  { "cut-with-a-palette",
      .scripts = { "mng 1 1 0; PLTE:bbbbbb 255 0 0 0 255 0; png B; png W; "
                   "IHDR 1 1 8 3; PLTE; idat 3 8 1 1; IEND; png R" },
      .first_tick = 1 },
  { "join-of-settings",
      .scripts = { "mng 2 1 0; png WW",
          "mng 2 1 0; sRGB:b 0; PLTE:bbbbbb 255 0 0 0 255 0; tRNS:b 0; "
          "IHDR 2 1 8 3; PLTE; idat 3 8 2 0 1; IEND; DEFI 0 0 0 1 0; png B",
          "mng 2 1 0; png R; png GG" } },
  { "join-of-frozen-objects",
      .scripts = { "mng 1 1 0; DEFI 1 1; png R; SAVE; SEEK; SHOW 1; SEEK; DEFI "
                   "2; png G",
          "mng 1 1 0; DEFI 1 1; png B; SAVE; SEEK; SHOW 1; SEEK; DEFI 2; "
          "png W" } },
  { "loop",
      .scripts = { "mng 2 1 0; DEFI 1 1; png RGBWRGBWRG; LOOP:bw 0 9; SHOW 1; "
                   "MOVE 1 1 1 -1 0; ENDL:b 0" } },
};

static void
compare (const GByteArray *file)
{
  g_autoptr (TestClip) ours = test_decode (file);
  g_autoptr (TestClip) theirs = test_decode_with_libmng (file);

  g_assert_cmpuint (theirs->shots->len, ==, ours->shots->len);
  for (guint n = 0; n < ours->shots->len; n++) {
    test_assert_picture (test_clip_get (theirs, n)->pixels, ours, n, TRUE);
    g_assert_cmpuint (
        test_clip_get (theirs, n)->start, ==, test_clip_get (ours, n)->start);
  }
}

static void
test_case (gconstpointer data)
{
  gsize n = GPOINTER_TO_SIZE (data);
  g_autoptr (TestMux) mux = test_mux_new (NULL);
  MngPlaySettings settings = mng_play_settings_default ();

  settings.dispose = cases[n].dispose;
  for (guint i = 0; i < 3 && cases[n].scripts[i]; i++) {
    g_autofree char *script = g_strconcat (cases[n].scripts[i], "; MEND", NULL);
    g_autoptr (GByteArray) file = test_script_build (script);

    g_assert_true (test_mux_add_file (
        mux, file, &settings, cases[n].first_tick * TICK, MNG_TIME_NONE));
  }
  g_assert_true (test_mux_finish (mux));
  compare (mux->file);
}

/* libmng would read out of bounds at the end if it had an index. */
static void
test_segmented_file (void)
{
  g_autoptr (GByteArray) source = test_mng_new (2, 2, 10);
  g_autofree char *text = g_strnfill (200000, 'x');
  g_autoptr (TestMux) mux = test_mux_new (&(MngMuxSettings){
      .can_seek = TRUE, .index_threshold = MNG_MUX_DEFAULT_INDEX_THRESHOLD });

  for (guint n = 0; n < 20; n++) {
    text[n] = 'y';
    test_chunk (source, "tEXt", "zs", "Comment", text);
    test_fram (source, 1, 2 + n % 2);
    test_solid (source, 2, 2, n << 8 | 0xff);
  }
  test_chunk (source, "MEND", "");
  g_assert_true (test_mux_add_file (mux, source, NULL, 0, MNG_TIME_NONE));
  g_assert_true (test_mux_finish (mux));
  g_assert_cmpuint (test_count_chunks (mux->file, "SEEK"), >, 1);
  g_assert_cmpuint (test_find_chunk (mux->file, "SAVE", 0).length, ==, 0);
  compare (mux->file);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (gsize n = 0; n < G_N_ELEMENTS (cases); n++) {
    g_autofree char *path = g_strconcat ("/libmng/", cases[n].name, NULL);

    g_test_add_data_func (path, GSIZE_TO_POINTER (n), test_case);
  }
  g_test_add_func ("/libmng/segmented-file", test_segmented_file);
  return g_test_run ();
}
