/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Damaged, unreadable and excessive files of the dialects. */

#include "config.h"

#include <string.h>

#include "base/limit.h"
#include "dialect/script.h"
#include "support/writer.h"

#define PND "DHDR:bbb 1 1 0;"
#define CHDR(type) "CHDR:wwwwb 1 1 0 0 " type ";"
#define NEXT_SEGMENT "SEEK:ww 0 0; png B; FEND"

typedef struct
{
  const char *name, *script, *frames;
  MngProblemKind error; /* with none, there is a warning */
  const char *words; /* of the message */
} Damage;

/* clang-format off */
static const Damage cases[] = {
  { "old-draft",
    "mng 1 1 0; nEED draft_33; png R; SEEK; png G; MEND",
    "", MNG_PROBLEM_UNSUPPORTED, "draft 33 of MNG" },
  { "other-need",
    "mng 1 1 0; nEED draft_56|magic; png R; MEND",
    "", MNG_PROBLEM_UNSUPPORTED, "magic" },
  { "other-mhdr",
    "signature MNG; MHDR:wwww 1 1 10 0; png R; MEND",
    "", MNG_PROBLEM_UNSUPPORTED, "draft of MNG" },
#ifdef HAVE_PNF
  { "other-fhdr",
    "signature PNF; FHDR:www 1 1 10; png R; FEND",
    "", MNG_PROBLEM_UNSUPPORTED, "draft of PNF" },
  { "no-fhdr",
    "signature PNF; png R; FEND",
    "", MNG_PROBLEM_DAMAGED, "header" },
  { "old-type-in-1.0",
    "mng 1 1 0x27; DEFI 1 0 1; png R; DHDR 1 1 5; IEND; MEND",
    "R R", MNG_PROBLEM_NONE, "DHDR" },
  { "early-resumes",
    "signature MNG; MHDR:www 2 1 10; png RR; WHAT; png G; SEEK; FRAM 1;"
    "png BB; png W; MEND",
    "RR BB W.", MNG_PROBLEM_NONE, "WHAT" },
  { "draft-resumes",
    "mng 2 1 0; nEED draft_56; DEFI 1; png RR; WHAT; SEEK; DEFI 0 0 0 1 0;"
    "png G; png B; MEND",
    "RR .G BG", MNG_PROBLEM_NONE, "WHAT" },
  { "prom",
    "pnf 1 1 1; png R;" PND "PROM 6 8 0; DEND; FEND",
    "R", MNG_PROBLEM_UNSUPPORTED, "PROM" },
  { "mng-chunk",
    "pnf 1 1 1; png R; LOOP 0 2; png G; ENDL 0; FEND",
    "R", MNG_PROBLEM_UNSUPPORTED, "LOOP" },
  { "mng-chunk-in-image",
    "pnf 1 1 1; png R;" PND "SHOW; DEND; FEND",
    "R", MNG_PROBLEM_UNSUPPORTED, "SHOW" },
  { "no-cend",
    "pnf 1 1 1; png R;" CHDR ("0") "png G; FEND",
    "R", MNG_PROBLEM_DAMAGED, "FEND" },
  { "no-dend",
    "pnf 1 1 1; png R;" PND PND "DEND; FEND",
    "R", MNG_PROBLEM_DAMAGED, "no DEND" },
  { "resumes",
    "pnf 1 1 1; png R; dURa:w 3; LOCA:ww 0 0; png G;" NEXT_SEGMENT,
    "R:3 B", MNG_PROBLEM_NONE, "LOCA" },
  { "resumes-in-composite",
    "pnf 1 1 1;" CHDR ("0") "png R; SODE 0; png G; CEND;" NEXT_SEGMENT,
    "R B", MNG_PROBLEM_NONE, "SODE" },
  { "delta-after-seek",
    "pnf 1 1 1; png R; SEEK:ww 0 0;" PND "DEND; png G; FEND",
    "R . G", MNG_PROBLEM_NONE, "missing" },
  { "subimage-not-kept",
    "pnf 1 1 1;" CHDR ("0") "SODE:bbh 0 2 1; png R; CEND;" CHDR ("1")
    "SODE:bbh 1 0 1;" PND "DEND; CEND; FEND",
    "R .", MNG_PROBLEM_NONE, "missing" },
  { "other-size",
    "pnf 1 1 1; png R;" PND "png GG; DEND;" PND "rgb B; DEND; FEND",
    "R R ff00ff", MNG_PROBLEM_NONE, "DHDR" },
  { "data-in-type-3",
    "pnf 1 1 1; png R; DHDR:bbb 1 3 0; rgb G; DEND; FEND",
    "R R", MNG_PROBLEM_NONE, "DHDR" },
  { "bad-list",
    "pnf 1 1 1; png R;" PND "NOCO:s tRNS; spoil; rgb G; DEND; FEND",
    "R R", MNG_PROBLEM_NONE, "NOCO chunk has a bad CRC" },
  { "bad-data-under-a-fade",
    "pnf 1 1 1; IHDR 1 1 8 4; idat 4 8 1 255 255; IEND;" PND "fADE:bh 0 1;"
    "idat 4 8 1 9 9; spoil; DEND;" PND "fADE:bh 0 2; DEND; FEND",
    "W W fffd", MNG_PROBLEM_NONE, "IDAT chunk has a bad CRC" },
  { "huge-delta",
    "pnf 1 1 1; png R; DHDR:bbb 1 0 0; IHDR 99999 99999 8 2; DEND;"
    NEXT_SEGMENT,
    "R", MNG_PROBLEM_LIMIT, "image size" },
#else
  { "no-pnf",
    "pnf 1 1 1; png R; FEND",
    "", MNG_PROBLEM_UNSUPPORTED, "without PNF" },
#endif
};
/* clang-format on */

static void
assert_says (const MngProblem *problem, const char *words)
{
  if (!strstr (problem->text, words))
    g_error ("\"%s\" does not say \"%s\"", problem->text, words);
}

static void
test_damage (gconstpointer data)
{
  const Damage *test = data;
  g_autoptr (GByteArray) file = test_script_build (test->script);
  g_autoptr (TestPlay) play = test_play (file, NULL);

  test_check_frames (play->frames, test->frames);
  g_assert_cmpint (play->error.kind, ==, test->error);
  g_assert_true (test->error || play->warnings->len == 1);
  assert_says (
      test->error ? &play->error : (const MngProblem *) play->warnings->data,
      test->words);
}

#ifdef HAVE_PNF
static void
repeat (GByteArray *file, const char *script, guint count)
{
  g_autoptr (GByteArray) chunks = test_script_build (script);

  while (count-- > 0)
    g_byte_array_append (file, chunks->data, chunks->len);
}

static void
assert_limit (GByteArray *file, MngLimit limit)
{
  g_autoptr (TestPlay) play = test_play (file, NULL);

  g_assert_cmpint (play->error.kind, ==, MNG_PROBLEM_LIMIT);
  assert_says (&play->error, mng_limits[limit].name);
}

static void
test_many_subimages (void)
{
  g_autoptr (GByteArray) file = test_script_build ("pnf 1 1 1;" CHDR ("0"));

  for (guint id = 0; id <= mng_limit (MNG_LIMIT_PNF_SUBIMAGES); id++) {
    test_chunk (file, "SODE", "bbh", 0, 2, id);
    test_chunk (file, "PHDR", "ww", 1, 1);
    test_chunk (file, "PEND", "");
  }
  assert_limit (file, MNG_LIMIT_PNF_SUBIMAGES);
}

/* Each fade of a few bytes makes 2 MiB of data for the decoder. */
static void
test_many_fades (void)
{
  g_autoptr (GByteArray) file = test_script_build ("pnf 1 1 1;" CHDR ("0"));

  test_solid (file, 1024, 512, 0x01010101);
  repeat (file, PND "fADE:bh 1 1; DEND", 100);
  test_script_run (file, "CEND; FEND");
  assert_limit (file, MNG_LIMIT_PNF_PIXELS);
}

/* Every SEEK is followed by a frame that fails at once, but whose prescan goes
 * on through all the chunks at the end. */
static void
test_repeated_prescans (void)
{
  static const char segment[] = "SEEK;" CHDR ("0") "LOCA; skIP";
  g_autoptr (GByteArray) file = test_script_build ("pnf 1 1 1");
  g_autoptr (GByteArray) one = test_script_build (segment);
  guint count = 1000;

  for (guint left = count - 1; left > 0; left--) {
    guint32 length = GUINT32_TO_BE (left * one->len);

    g_byte_array_append (file, one->data, one->len);
    memcpy (file->data + file->len - MNG_CHUNK_OVERHEAD, &length, 4);
  }
  repeat (file, segment, 1);
  repeat (file, "skIP", 10000);
  assert_limit (file, MNG_LIMIT_FRAME_STEPS);
}
#endif

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (guint n = 0; n < G_N_ELEMENTS (cases); n++) {
    g_autofree char *path = g_strconcat ("/damage/", cases[n].name, NULL);

    g_test_add_data_func (path, &cases[n], test_damage);
  }
#ifdef HAVE_PNF
  g_test_add_func ("/limits/subimages", test_many_subimages);
  g_test_add_func ("/limits/fades", test_many_fades);
  g_test_add_func ("/limits/prescans", test_repeated_prescans);
#endif
  return g_test_run ();
}
