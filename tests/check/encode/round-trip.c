/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decoding an encoding gives the input, with any settings. MNG_SEED and
 * MNG_COUNT choose other clips. */

#include "compare.h"
#include "support/play.h"

static guint
get_number (const char *name, guint fallback)
{
  const char *text = g_getenv (name);

  return text ? (guint) g_ascii_strtoull (text, NULL, 10) : fallback;
}

static void
test_random (void)
{
  const guint first = get_number ("MNG_SEED", 1);

  for (guint seed = first; seed < first + get_number ("MNG_COUNT", 400);
       seed++) {
    g_autoptr (TestClip) clip = test_clip_from_seed (seed);
    GArray *packets;

    g_test_message ("seed %u", seed);
    if ((packets = test_round_trip (clip)))
      g_array_unref (packets);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/round-trip/random", test_random);
  return g_test_run ();
}
