/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Players on different threads share nothing. This is for ThreadSanitizer. The
 * threads come first, so that they also race for what is set up only once. */

#include <mngplay.h>
#include <zlib.h>

#include "support/random.h"

#define N_PLAYERS 4

/* Gives a checksum of all frames, played twice. */
static gpointer
play (gpointer data)
{
  const GByteArray *file = data;
  MngplayPlayer *player = mngplay_new ();
  const MngplayFrame *frame;
  uLong sum = 0;

  mngplay_set_option (player, MNGPLAY_OPTION_THREADS, 2);
  mngplay_open_memory (player, file->data, file->len);
  for (guint round = 0; round < 2; round++) {
    g_assert_cmpint (mngplay_seek_frame (player, 0), ==, MNGPLAY_OK);
    while (mngplay_next_frame (player, &frame) == MNGPLAY_OK)
      sum = crc32_z (sum, frame->pixels, frame->stride * frame->height);
  }
  g_assert_null (mngplay_get_problem (player, 0));
  mngplay_free (player);
  return GUINT_TO_POINTER (sum);
}

static void
test_players_on_threads (void)
{
  GByteArray *files[N_PLAYERS];
  GThread *threads[N_PLAYERS];

  for (guint i = 0; i < N_PLAYERS; i++)
    files[i] = test_random_mng (i / 2, TEST_RANDOM_LARGE);
  for (guint i = 0; i < N_PLAYERS; i++)
    threads[i] = g_thread_new ("player", play, files[i]);
  for (guint i = 0; i < N_PLAYERS; i++) {
    gpointer sum = g_thread_join (threads[i]);

    g_assert_nonnull (sum);
    g_assert_true (sum == play (files[i]));
    g_byte_array_unref (files[i]);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/independence/threads", test_players_on_threads);
  return g_test_run ();
}
