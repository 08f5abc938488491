/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the encoder chooses, and what it refuses. */

#include "compare.h"
#include "support/remux.h"

#define MS G_GUINT64_CONSTANT (1000000)

/* @rgba has 16 bits a sample. */
static void
fill (const TestClip *clip, TestShot *shot, MngRect rect, guint64 rgba)
{
  for (gsize y = (gsize) rect.top; y < (gsize) rect.bottom; y++) {
    for (gsize x = (gsize) rect.left; x < (gsize) rect.right; x++) {
      for (guint c = 0; c < 4; c++)
        shot->pixels[4 * (y * clip->format.size.width + x) + c] =
            (guint16) (rgba >> (48 - 16 * c));
    }
  }
}

static TestShot *
add_noise (TestClip *clip, guint64 duration, guint32 seed)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  TestShot *shot = test_clip_add (clip, duration);

  for (gsize i = 0; i < 4 * test_clip_get_area (clip); i++)
    shot->pixels[i] =
        i % 4 == 3 ? 0xffff : (guint16) (g_rand_int_range (rand, 0, 200) * 257);
  return shot;
}

/* The muxed file, which has passed the round trip. */
static GByteArray *
encode (const TestClip *clip)
{
  g_autoptr (GArray) packets = test_round_trip (clip);

  return test_mux_packets (clip, packets);
}

static void
assert_image (const GByteArray *file, guint n, guint width, guint height)
{
  const guint8 *ihdr = test_find_chunk (file, "IHDR", n).data;

  g_assert_cmpuint (mng_read_u32 (ihdr), ==, width);
  g_assert_cmpuint (mng_read_u32 (ihdr + 4), ==, height);
}

static void
test_only_changes (void)
{
  g_autoptr (TestClip) clip = test_clip_new (200, 200);
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (TestClip) play = NULL;

  add_noise (clip, 100 * MS, 1);
  test_clip_add (clip, 150 * MS);
  fill (clip, test_clip_add (clip, 30 * MS), mng_rect_at (150, 160, 7, 5),
      0xffffffff0000ffff);
  file = encode (clip);
  play = test_decode (file);
  g_assert_cmpuint (play->shots->len, ==, 2);
  g_assert_cmpuint (test_clip_get (play, 0)->end, ==, 250 * MS);
  assert_image (file, 1, 7, 5);
}

/* Each picture is noise of some colours, the n-th of which is @first + n *
 * @step.
 */
static void
test_least_depth (void)
{
  static const struct
  {
    guint64 first, step;
    guint n_colors;
    guint8 depth, color_type;
  } cases[] = {
    { 0xffff, 0xffffffffffff0000, 2, 1, 0 },
    { 0xffff, 0x5555555555550000, 4, 2, 0 },
    { 0xffff, 0x1111111111110000, 16, 4, 0 },
    { 0xffff, 0x0101010101010000, 256, 8, 0 },
    { 0xffff, 0x0001000100010000, 9000, 16, 0 },
    { 0x1212, 0x0101010101010101, 2, 1, 3 },
    { 0xffff, 0x0101030307070000, 16, 4, 3 },
    { 0x0000, 0x0001000100010001, 9000, 16, 4 },
    { 0xffff, 0x0001000200030000, 9000, 16, 2 },
    { 0x0000, 0x0001000200030004, 9000, 16, 6 },
  };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (TestClip) clip = test_clip_new (64, 64);
    TestShot *shot = test_clip_add (clip, MS);
    g_autoptr (GByteArray) file = NULL;

    for (gint n = 0; n < 64 * 64; n++)
      fill (clip, shot, mng_rect_at (n % 64, n / 64, 1, 1),
          cases[i].first +
              g_rand_int (rand) % cases[i].n_colors * cases[i].step);
    file = encode (clip);
    g_assert_cmpuint (
        test_find_chunk (file, "IHDR", 0).data[8], ==, cases[i].depth);
    g_assert_cmpuint (
        test_find_chunk (file, "IHDR", 0).data[9], ==, cases[i].color_type);
  }
}

/* Noise that grows brighter is added, and a flat box over it is replaced. The
 * frames are too large for a strip. */
static void
test_adds_or_replaces (void)
{
  g_autoptr (TestClip) clip = test_clip_new (520, 520);
  g_autoptr (GByteArray) file = NULL;
  TestShot *shot;

  clip->settings.profile = MNG_ENCODE_FULL;
  clip->settings.effort = 3;
  add_noise (clip, MS, 1);
  shot = test_clip_add (clip, MS);
  for (gsize i = 0; i < 4 * test_clip_get_area (clip); i++)
    shot->pixels[i] += i % 4 == 3 ? 0 : 257;
  fill (clip, test_clip_add (clip, MS), mng_rect_at (9, 9, 99, 99), 0xffff);
  file = encode (clip);
  g_assert_cmpuint (test_find_chunk (file, "DHDR", 0).data[3], ==, 1);
  g_assert_cmpuint (test_find_chunk (file, "DHDR", 1).data[3], ==, 4);
}

/* Two pictures of noise take turns, and are stored about once. */
static void
test_strip (void)
{
  g_autoptr (TestClip) clip = test_clip_new (24, 24);
  g_autoptr (GByteArray) file = NULL;

  clip->settings.profile = MNG_ENCODE_FULL;
  for (guint i = 0; i < 20; i++)
    add_noise (clip, 50 * MS, i % 2);
  file = encode (clip);
  g_assert_cmpuint (test_count_chunks (file, "IHDR"), ==, 1);
  g_assert_cmpuint (test_count_chunks (file, "LOOP"), ==, 1);
  g_assert_cmpuint (file->len, <, test_clip_get_area (clip) * 3 * 3);
}

/* Qt refuses an image with a side of more than 10000. */
static void
test_long_strips (void)
{
  g_autoptr (TestClip) clip = test_clip_new (120, 100);
  g_autoptr (GByteArray) file = NULL;

  clip->settings.profile = MNG_ENCODE_FULL;
  clip->settings.effort = 3;
  for (guint i = 0; i < 102; i++)
    add_noise (clip, 50 * MS, i % 2);
  file = encode (clip);
  g_assert_cmpuint (test_count_chunks (file, "IHDR"), ==, 2);
  assert_image (file, 1, 51 * 120, 100);
}

static void
test_key_interval (void)
{
  g_autoptr (TestClip) clip = test_clip_new (8, 8);
  g_autoptr (GArray) packets = NULL;

  clip->settings.key_interval = 300 * MS;
  for (guint i = 0; i < 10; i++)
    add_noise (clip, 100 * MS, i)->wants_sync = i == 4;
  packets = test_round_trip (clip);
  for (guint i = 0; i < 10; i++)
    g_assert_cmpint (g_array_index (packets, MngPacket, i).is_sync, ==,
        i == 0 || i == 3 || i == 4 || i == 7);
}

/* Unasked, sync points come in a busy clip, and not where each would store a
 * backdrop again for a few changed pixels. */
static void
test_automatic_keys (void)
{
  for (gboolean is_busy = FALSE; is_busy <= TRUE; is_busy++) {
    g_autoptr (TestClip) clip = test_clip_new (100, 100);
    g_autoptr (GArray) packets = NULL;
    guint n_keys = 0;

    clip->settings.effort = 0;
    clip->settings.max_latency = 4000 * MS;
    for (guint i = 0; i < 40; i++)
      fill (clip,
          is_busy || i == 0 ? add_noise (clip, 1000 * MS, i)
                            : test_clip_add (clip, 1000 * MS),
          mng_rect_at ((gint32) i, 0, 1, 1), G_MAXUINT64);
    packets = test_round_trip (clip);
    for (guint i = 0; i < packets->len; i++)
      n_keys += g_array_index (packets, MngPacket, i).is_sync;
    g_assert_cmpint (n_keys > 1, ==, is_busy);
  }
}

/* A soft shape that is painted over meets the rule for whole pictures in
 * docs/writers.md, unless the encoder takes care. */
static void
test_is_not_taken_for_whole_pictures (void)
{
  for (guint profile = MNG_ENCODE_LC; profile <= MNG_ENCODE_FULL; profile++) {
    g_autoptr (TestClip) clip = test_clip_new (16, 16);

    clip->settings.profile = profile;
    clip->settings.rate_num = clip->settings.rate_den = 1;
    for (guint i = 0; i < 8; i++) {
      TestShot *shot = add_noise (clip, 1000 * MS, i);

      fill (clip, shot, mng_rect_at (4, 4, 2, 2), 0);
      fill (clip, shot, mng_rect_at (8, 8, 3, 3), 0x8080808080808080);
    }
    g_byte_array_unref (encode (clip));
  }
}

/* Matroska has rounded the times to milliseconds. */
static void
test_rounded_times (void)
{
  g_autoptr (TestClip) clip = test_clip_new (4, 4);
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (GArray) packets = NULL;
  MngProblem problem;

  clip->settings.rate_num = 30;
  clip->settings.rate_den = 1;
  for (guint i = 0; i < 9; i++)
    add_noise (clip, (i % 3 == 1 ? 34 : 33) * MS, i);
  packets = test_clip_encode (clip, &problem);
  file = test_join_packets (packets, 0);
  g_assert_cmpuint (
      mng_read_u32 (test_find_chunk (file, "MHDR", 0).data + 8), ==, 30);
  g_assert_cmpuint (test_count_chunks (file, "FRAM"), ==, 0);
}

/* A frame with no duration lasts as long as the one before it, and not as long
 * as all that were merged with that. */
static void
test_untimed_equal_frames (void)
{
  const MngEncodeSettings settings = { .quality = MNG_LOSSLESS };
  g_autoptr (MngEncoder) encoder = mng_encoder_new (&settings);
  guint8 gray = 0;
  const MngRawFrame frame = { .picture = { .data = &gray,
                                  .stride = 1,
                                  .size = { 1, 1 },
                                  .pixel_size = 1,
                                  .depth = 8 },
    .start = MNG_ENCODE_NO_TIME,
    .duration = MNG_ENCODE_NO_TIME };
  MngProblem problem;
  gboolean is_merged;
  MngPacket packet;

  for (guint n = 0; n < 9; n++) {
    gray = n == 8;
    g_assert_true (mng_encoder_push (encoder, &frame, &is_merged, &problem));
  }
  g_assert_true (mng_encoder_drain (encoder, TRUE, &problem));
  for (guint n = 0; n < 2; n++) {
    g_assert_true (mng_encoder_pull (encoder, &packet, &problem));
    g_assert_cmpuint (packet.duration, ==, (n == 0 ? 800 : 100) * MS);
    g_bytes_unref (packet.chunks);
  }
}

/* With frames of 1 MiB, a group has 16, and one waits for each thread. */
static void
test_bounded_backlog (void)
{
  static guint32 pixels[512 * 512];
  const MngEncodeSettings settings = { .quality = MNG_LOSSLESS,
    .n_threads = 3 };
  g_autoptr (MngEncoder) encoder = mng_encoder_new (&settings);
  MngRawFrame frame = { .picture = { .data = (guint8 *) pixels,
                            .stride = sizeof pixels / 512,
                            .size = { 512, 512 },
                            .pixel_size = 4,
                            .depth = 8,
                            .has_alpha = TRUE,
                            .offsets = { 0, 1, 2, 3 } },
    .start = MNG_ENCODE_NO_TIME,
    .duration = MS };
  guint n_pulled = 0;
  MngProblem problem;
  gboolean is_merged;
  MngPacket packet;

  for (guint n = 1; n <= 150; n++) {
    pixels[n] = G_MAXUINT32;
    g_assert_true (mng_encoder_push (encoder, &frame, &is_merged, &problem));
    for (; mng_encoder_pull (encoder, &packet, &problem) && packet.chunks;
         n_pulled++)
      g_bytes_unref (packet.chunks);
    g_assert_cmpuint (n - n_pulled, <=, 48);
  }
}

static void
assert_refused (const TestClip *clip, const char *reason)
{
  MngProblem problem;

  g_assert_null (test_clip_encode (clip, &problem));
  g_assert_nonnull (strstr (problem.text, reason));
}

static void
test_refusals (void)
{
  g_autoptr (TestClip) fading = test_clip_new (2, 2);
  g_autoptr (TestClip) wide = test_clip_new (65536, 1);
  g_autoptr (TestClip) slow = test_clip_new (1, 1);

  fading->settings.profile = MNG_ENCODE_VLC;
  add_noise (fading, MS, 1);
  fill (fading, test_clip_add (fading, MS), mng_rect_at (1, 1, 1, 1), 0);
  assert_refused (fading, "needs the lc profile");
  test_clip_add (wide, MS);
  assert_refused (wide, "limit on canvas width or height");
  test_clip_add (slow, 3000000000 * MS + MS);
  assert_refused (slow, "lasts longer than MNG can say");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/encoder/only-changes", test_only_changes);
  g_test_add_func ("/encoder/least-depth", test_least_depth);
  g_test_add_func ("/encoder/adds-or-replaces", test_adds_or_replaces);
  g_test_add_func ("/encoder/strip", test_strip);
  g_test_add_func ("/encoder/long-strips", test_long_strips);
  g_test_add_func ("/encoder/key-interval", test_key_interval);
  g_test_add_func ("/encoder/automatic-keys", test_automatic_keys);
  g_test_add_func (
      "/encoder/whole-pictures", test_is_not_taken_for_whole_pictures);
  g_test_add_func ("/encoder/rounded-times", test_rounded_times);
  g_test_add_func ("/encoder/untimed-equal-frames", test_untimed_equal_frames);
  g_test_add_func ("/encoder/bounded-backlog", test_bounded_backlog);
  g_test_add_func ("/encoder/refusals", test_refusals);
  return g_test_run ();
}
