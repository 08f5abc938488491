/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "compare.h"

#include <mngplay.h>

#include "check/check.h"

/* At this quality, JPEG has no subsampling and nearly no quantisation. */
#define HIGH_QUALITY 99
#define HIGH_QUALITY_ERROR (10 * 257)

TestClip *
test_decode_start (const GByteArray *file, gsize max_pixels)
{
  MngplayPlayer *player = mngplay_new ();
  const MngplayFrame *frame;
  TestClip *play = NULL;
  MngplayResult result = MNGPLAY_OK;

  mngplay_set_option (
      player, MNGPLAY_OPTION_PIXEL_FORMAT, MNGPLAY_PIXEL_FORMAT_RGBA64);
  mngplay_set_option (player, MNGPLAY_OPTION_THREADS, 1);
  mngplay_open_memory (player, file->data, file->len);
  while ((!play || play->shots->len * test_clip_get_area (play) < max_pixels) &&
      (result = mngplay_next_frame (player, &frame)) == MNGPLAY_OK) {
    const gsize row = (gsize) frame->width * 8;
    TestShot *shot;

    if (!play)
      play = test_clip_new (frame->width, frame->height);
    g_assert_cmpuint (frame->width, ==, play->format.size.width);
    g_assert_cmpuint (frame->height, ==, play->format.size.height);
    play->settings.aspect = (MngAspect){ frame->aspect_num, frame->aspect_den };
    shot = test_clip_add (play, frame->duration);
    for (gsize y = 0; y < frame->height; y++)
      memcpy ((guint8 *) shot->pixels + y * row,
          frame->pixels + y * frame->stride, row);
  }
  for (gsize i = 0; mngplay_get_problem (player, i); i++) {
    const MngplayProblem *problem = mngplay_get_problem (player, i);

    /* VLC may overhang the canvas, to keep players from clearing it. */
    if (problem->code != MNGPLAY_PROBLEM_SIZE)
      g_error ("%s chunk: %s", problem->chunk, problem->text);
  }
  g_assert_cmpint (result, !=, MNGPLAY_FAILED);
  mngplay_free (player);
  return play;
}

void
test_assert_picture (const guint16 *shown, const TestClip *clip, guint index,
    gboolean is_shallow)
{
  const guint16 *wanted = test_clip_get (clip, index)->pixels;
  const guint quality = clip->settings.quality;
  const gint rounding = is_shallow ? 255 : 0;
  gint color_error = quality >= HIGH_QUALITY ? HIGH_QUALITY_ERROR : 0xffff;

  if (quality == MNG_LOSSLESS)
    color_error = rounding;
  for (gsize i = 0; i < 4 * test_clip_get_area (clip); i++) {
    gint error = i % 4 == 3 ? rounding : color_error;

    if (ABS (shown[i] - wanted[i]) > error &&
        !(is_shallow && i % 4 < 3 && wanted[i | 3] <= 255))
      g_error ("frame %u has %04x for %04x in sample %u of pixel %u, %u", index,
          shown[i], wanted[i], (guint) (i % 4),
          (guint) (i / 4 % clip->format.size.width),
          (guint) (i / 4 / clip->format.size.width));
  }
}

static guint64
get_distance (guint64 a, guint64 b)
{
  return MAX (a, b) - MIN (a, b);
}

/* Both lists of frames are walked together. Frames that overlap by more than
 * the error in time must have one picture. */
void
test_assert_shows (const TestClip *play, const TestClip *clip, guint first)
{
  const guint64 origin = test_clip_get (clip, first)->start;
  /* VLC rounds an NTSC rate, and takes an uneven one from the first frames. */
  const gboolean is_rounded = clip->settings.profile == MNG_ENCODE_VLC &&
      (clip->settings.rate_num == 0 || clip->settings.rate_den > 1);
  guint shown = 0, wanted = first;

  g_assert_true (mng_size_equal (play->format.size, clip->format.size));
  while (shown < play->shots->len && wanted < clip->shots->len) {
    const guint64 end = test_clip_get (play, shown)->end + origin;
    const guint64 wanted_end = test_clip_get (clip, wanted)->end;
    const gboolean meet =
        get_distance (end, wanted_end) <= 2 + (is_rounded ? 5000000 : 0);

    test_assert_picture (
        test_clip_get (play, shown)->pixels, clip, wanted, FALSE);
    shown += meet || end < wanted_end;
    wanted += meet || end > wanted_end;
  }
  g_assert_cmpuint (shown, ==, play->shots->len);
  g_assert_cmpuint (wanted, ==, clip->shots->len);
}

static gboolean
is_opaque (const TestClip *clip)
{
  for (guint n = 0; n < clip->shots->len; n++) {
    for (gsize i = 0; i < test_clip_get_area (clip); i++) {
      if (test_clip_get (clip, n)->pixels[4 * i + 3] != 0xffff)
        return FALSE;
    }
  }
  return TRUE;
}

static void
assert_last_sync_point (const TestClip *clip, const GArray *packets)
{
  guint index = packets->len - 1;
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (TestClip) play = NULL;

  g_assert_true (g_array_index (packets, MngPacket, 0).is_sync);
  while (!g_array_index (packets, MngPacket, index).is_sync)
    index--;
  if (index == 0)
    return;
  file = test_join_packets (packets, index);
  play = test_decode (file);
  test_assert_shows (
      play, clip, (guint) g_array_index (packets, MngPacket, index).id);
}

void
test_assert_standard (const GByteArray *file)
{
  g_autoptr (MngFindings) findings = NULL;
  MngMemorySource memory;

  mng_memory_source_init (&memory, file->data, file->len);
  findings = mng_check (&memory.source, file->len);
  if (mng_findings_get_length (findings) > 0)
    g_error ("the checker says: %s", mng_findings_get (findings, 0)->text);
}

static void
assert_muxed (const TestClip *clip, const GArray *packets)
{
  g_autoptr (GByteArray) file = test_mux_packets (clip, packets);
  g_autoptr (TestClip) play = test_decode (file);

  test_assert_shows (play, clip, 0);
  test_assert_standard (file);
}

GArray *
test_round_trip (const TestClip *clip)
{
  TestClip serial = *clip;
  MngProblem problem;
  GArray *packets = test_clip_encode (clip, &problem);
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (TestClip) play = NULL;

  if (!packets) {
    g_assert_cmpint (clip->settings.profile, ==, MNG_ENCODE_VLC);
    g_assert_cmpint (problem.kind, ==, MNG_PROBLEM_UNSUPPORTED);
    g_assert_false (is_opaque (clip));
    return NULL;
  }
  file = test_join_packets (packets, 0);
  play = test_decode (file);
  test_assert_shows (play, clip, 0);
  g_assert_cmpuint (play->shots->len, ==, packets->len);
  assert_muxed (clip, packets);
  g_assert_cmpuint (
      play->settings.aspect.num, ==, MAX (clip->settings.aspect.num, 1));
  assert_last_sync_point (clip, packets);

  serial.settings.n_threads = 1;
  if (clip->settings.n_threads > 1) {
    g_autoptr (GArray) others = test_clip_encode (&serial, &problem);
    g_autoptr (GByteArray) other = test_join_packets (others, 0);

    g_assert_cmpmem (other->data, other->len, file->data, file->len);
  }
  return packets;
}
