/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libmngplay gives the frames and times of the elements, bit for bit. */

#include <mngplay.h>

#include "dialect/samples.h"
#include "elements/rig.h"
#include "support/play.h"
#include "support/random.h"

#define N_RANDOM_FILES 40

typedef struct
{
  const gchar *demuxer, *decoder, *format;
  gint64 options[3][2];
} Setup;

static const Setup setups[] = {
  { "", "background=transparent", "RGBA", { { 0 } } },
  { "loop-count=2", "background=file", "BGRA",
      { { MNGPLAY_OPTION_LOOP_COUNT, 2 },
          { MNGPLAY_OPTION_BACKGROUND, MNGPLAY_BACKGROUND_FILE },
          { MNGPLAY_OPTION_PIXEL_FORMAT, MNGPLAY_PIXEL_FORMAT_BGRA } } },
  { "", "background=color background-color=0x336699", "RGB",
      { { MNGPLAY_OPTION_BACKGROUND, MNGPLAY_BACKGROUND_COLOR },
          { MNGPLAY_OPTION_BACKGROUND_COLOR, 0x336699 },
          { MNGPLAY_OPTION_PIXEL_FORMAT, MNGPLAY_PIXEL_FORMAT_RGB } } },
  { "dispose=background", "background=transparent color-management=false",
      G_BYTE_ORDER == G_LITTLE_ENDIAN ? "RGBA64_LE" : "RGBA64_BE",
      { { MNGPLAY_OPTION_DISPOSE, MNGPLAY_DISPOSE_BACKGROUND },
          { MNGPLAY_OPTION_COLOR_MANAGEMENT, 0 },
          { MNGPLAY_OPTION_PIXEL_FORMAT, MNGPLAY_PIXEL_FORMAT_RGBA64 } } },
  { "dispose=file", "background=transparent", "RGBA",
      { { MNGPLAY_OPTION_DISPOSE, MNGPLAY_DISPOSE_FILE },
          { MNGPLAY_OPTION_THREADS, 3 } } },
};

static gboolean
is_same_frame (const Shot *shot, const MngplayFrame *frame)
{
  GstVideoFrame video;
  GstVideoInfo info;
  gboolean same;

  fail_unless (gst_video_info_from_caps (&info, shot->caps) &&
      gst_video_frame_map (&video, &info, shot->buffer, GST_MAP_READ));
  same = shot->pts == frame->time && shot->duration == frame->duration &&
      (guint) info.width == frame->width &&
      (guint) info.height == frame->height &&
      (guint64) info.par_n * frame->aspect_den ==
          (guint64) info.par_d * frame->aspect_num;
  for (gsize y = 0; same && y < frame->height; y++)
    same = memcmp ((guint8 *) video.data[0] + y * video.info.stride[0],
               frame->pixels + y * frame->stride,
               (gsize) frame->width * info.finfo->pixel_stride[0]) == 0;
  gst_video_frame_unmap (&video);
  return same;
}

typedef struct
{
  const gchar *name;
  MngplayPlayer *player;
} Comparison;

/* Each frame is compared as it comes, so that none has to be kept. */
static void
compare_shot (Rig *rig)
{
  const Comparison *comparison = rig->data;
  const MngplayFrame *frame;

  fail_unless (mngplay_next_frame (comparison->player, &frame) == MNGPLAY_OK,
      "%s: the player lacks a frame", comparison->name);
  fail_unless (is_same_frame (rig_shot (rig, 0), frame),
      "%s: frame %" G_GUINT64_FORMAT " differs", comparison->name,
      frame->number);
  g_array_set_size (rig->shots, 0);
}

/* Takes @file. */
static void
compare (GByteArray *file, const gchar *name, const Setup *setup)
{
  g_autoptr (Rig) rig = rig_new (file, FEED_PULL,
      "mngdemux %s ! mngdec repeat-frames=never %s ! video/x-raw,format=%s",
      setup->demuxer, setup->decoder, setup->format);
  Comparison comparison = { name, mngplay_new () };
  g_autoptr (GstMessage) end = NULL;
  const MngplayFrame *frame;

  for (guint i = 0; i < G_N_ELEMENTS (setup->options) && setup->options[i][0];
       i++)
    fail_unless (mngplay_set_option (comparison.player,
                     (MngplayOption) setup->options[i][0],
                     setup->options[i][1]) == MNGPLAY_OK);
  mngplay_open_memory (comparison.player, file->data, file->len);
  rig->data = &comparison;
  rig->on_shot = compare_shot;
  end = gst_message_ref (rig_play_until (rig, GST_MESSAGE_EOS));
  gst_element_set_state (rig->pipeline, GST_STATE_READY);
  fail_unless (mngplay_next_frame (comparison.player, &frame) ==
          (end->type == GST_MESSAGE_EOS ? MNGPLAY_END : MNGPLAY_FAILED),
      "%s: the player ends in another way", name);
  mngplay_free (comparison.player);
}

GST_START_TEST (test_random_files)
{
  for (guint32 seed = 0; seed < N_RANDOM_FILES; seed++) {
    g_autofree gchar *name = g_strdup_printf ("seed %u", seed);

    compare (test_random_mng (seed, seed % 8 ? 0 : TEST_RANDOM_LARGE), name,
        &setups[__i__]);
  }
}
GST_END_TEST

GST_START_TEST (test_dialects)
{
  g_autoptr (GPtrArray) files = test_dialect_samples ();

  for (guint i = 0; i < files->len; i++) {
    g_autofree gchar *name = g_strdup_printf ("sample %u", i);

    compare (g_byte_array_ref (files->pdata[i]), name, &setups[0]);
  }
}
GST_END_TEST

/* Takes @other. */
static GByteArray *
join (GByteArray *file, GByteArray *other)
{
  g_byte_array_append (file, other->data, other->len);
  g_byte_array_unref (other);
  return file;
}

GST_START_TEST (test_several_files)
{
  const Setup *setup = &setups[__i__];

  compare (join (join (film_new_uneven (4, 2), film_new_jng ()),
               film_new_uneven (7, 5)),
      "two films and a JNG", setup);
  compare (join (film_new_jng (), film_new_jng ()), "two JNGs", setup);
}
GST_END_TEST

GST_START_TEST (test_cut_files)
{
  g_autoptr (GByteArray) whole =
      film_new (&(Film){ 6, .delays = "12", .segment = 2 });

  for (guint size = whole->len / 3; size < whole->len; size += 23)
    compare (g_byte_array_append (g_byte_array_new (), whole->data, size),
        "a cut film", &setups[size % 2]);
}
GST_END_TEST

/* Each file with the defaults, and each fourth with another setup too. */
GST_START_TEST (test_corpus)
{
  g_autoptr (GPtrArray) paths = test_corpus_files ();

  for (guint i = 0; i < paths->len; i++) {
    compare (test_read_file (paths->pdata[i]), paths->pdata[i], &setups[0]);
    if (i % 4 == 0)
      compare (test_read_file (paths->pdata[i]), paths->pdata[i],
          &setups[1 + i / 4 % (G_N_ELEMENTS (setups) - 1)]);
  }
}
GST_END_TEST

static Suite *
player_suite (void)
{
  Suite *suite = suite_create ("player");
  TCase *tcase = rig_add_case (suite);
  g_autoptr (GPtrArray) corpus = test_corpus_files ();

  tcase_add_loop_test (tcase, test_random_files, 0, G_N_ELEMENTS (setups));
  tcase_add_test (tcase, test_dialects);
  tcase_add_loop_test (tcase, test_several_files, 0, G_N_ELEMENTS (setups));
  tcase_add_test (tcase, test_cut_files);
  if (corpus)
    tcase_add_test (tcase, test_corpus);
  return suite;
}

GST_CHECK_MAIN (player)
