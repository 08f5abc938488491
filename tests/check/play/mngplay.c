/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The public functions, through the shared library. */

#include <glib/gstdio.h>
#include <mngplay.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "abi.h"
#include "dialect/samples.h"
#include "elements/film.h"
#include "support/random.h"

#define MS(n) ((guint64) (n) *1000000)
#define N_RANDOM_FILES 30

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngplayPlayer, mngplay_free)

#define expect(call, result) g_assert_cmpint (call, ==, MNGPLAY_##result)

static MngplayPlayer *
open_with (const GByteArray *file, MngplayOption option, gint64 value)
{
  MngplayPlayer *player = mngplay_new ();

  expect (mngplay_set_option (player, option, value), OK);
  expect (mngplay_open_memory (player, file->data, file->len), OK);
  return player;
}

static MngplayPlayer *
open_plain (const GByteArray *file)
{
  return open_with (file, MNGPLAY_OPTION_THREADS, 1);
}

static const MngplayFrame *
next (MngplayPlayer *player)
{
  const MngplayFrame *frame;

  expect (mngplay_next_frame (player, &frame), OK);
  return frame;
}

static MngplayResult
play_rest (MngplayPlayer *player, guint *n_frames)
{
  const MngplayFrame *frame;
  MngplayResult result;

  for (*n_frames = 0; (result = mngplay_next_frame (player, &frame)) == 0;)
    ++*n_frames;
  g_assert_null (frame);
  return result;
}

static guint32
get_pixel (const MngplayFrame *frame, gsize x, gsize y)
{
  guint32 pixel;

  memcpy (&pixel, frame->pixels + y * frame->stride + 4 * x, sizeof pixel);
  return GUINT32_FROM_BE (pixel);
}

static void
expect_film_frame (const MngplayFrame *frame, guint number)
{
  for (guint y = 0; y < frame->height; y++) {
    for (guint x = 0; x < frame->width; x++)
      g_assert_cmphex (get_pixel (frame, x, y), ==, film_pixel (number, x, y));
  }
}

static const MngplayFacts *
get_facts (MngplayPlayer *player)
{
  const MngplayFacts *facts;

  expect (mngplay_get_facts (player, &facts), OK);
  return facts;
}

static void
test_frames (void)
{
  static const guint times[] = { 0, 100, 600, 700, 2700 };
  g_autoptr (GByteArray) file = film_new_uneven (7, 4);
  g_autoptr (MngplayPlayer) player = open_plain (file);
  const MngplayFacts *facts = get_facts (player);
  const MngplayFrame *frame;

  g_assert_cmpint (facts->file_type, ==, MNGPLAY_FILE_TYPE_MNG);
  g_assert_true (facts->width == 7 && facts->height == 4);
  g_assert_cmpuint (facts->play_count, ==, 1);
  g_assert_cmpuint (facts->n_frames, ==, 4);
  g_assert_cmpuint (facts->duration, ==, MS (2700));
  for (guint n = 0; n < 4; n++) {
    frame = next (player);
    g_assert_true (frame->width == 7 && frame->height == 4);
    g_assert_true (frame->aspect_num == 1 && frame->aspect_den == 1);
    g_assert_cmpuint (frame->number, ==, n);
    g_assert_cmpuint (frame->time, ==, MS (times[n]));
    g_assert_cmpuint (frame->duration, ==, MS (times[n + 1] - times[n]));
    expect_film_frame (frame, n);
  }
  expect (mngplay_next_frame (player, &frame), END);
  expect (mngplay_next_frame (player, &frame), END);
  g_assert_null (mngplay_get_problem (player, 0));
  g_assert_null (mngplay_get_error (player));
}

static void
test_stills (void)
{
  const struct
  {
    GByteArray *file;
    MngplayFileType type;
  } stills[] = { { film_new_still ("MNG"), MNGPLAY_FILE_TYPE_MNG },
    { film_new_still ("PNG"), MNGPLAY_FILE_TYPE_PNG },
    { film_new_jng (), MNGPLAY_FILE_TYPE_JNG } };

  for (guint i = 0; i < G_N_ELEMENTS (stills); i++) {
    g_autoptr (GByteArray) file = stills[i].file;
    g_autoptr (MngplayPlayer) player = open_plain (file);

    g_assert_cmpint (get_facts (player)->file_type, ==, stills[i].type);
    g_assert_cmpuint (get_facts (player)->n_frames, ==, 1);
    g_assert_cmpuint (get_facts (player)->duration, ==, MNGPLAY_UNKNOWN);
    g_assert_cmpuint (next (player)->duration, ==, MNGPLAY_UNKNOWN);
    expect (mngplay_seek_time (player, 0), OK);
    g_assert_cmpuint (next (player)->number, ==, 0);
  }
}

/* Three frames of 0.1 s, and a TERM that asks for @count passes. */
static GByteArray *
make_repeating (guint32 count)
{
  GByteArray *file = film_begin (&(Film){ 0 });

  test_chunk (file, "TERM", "bbww", 3, 0, 0, count);
  for (guint n = 0; n < 3; n++)
    film_add (file, &(Film){ 0 }, n);
  return film_end (file);
}

static void
test_repeats (void)
{
  g_autoptr (GByteArray) twice = make_repeating (2);
  g_autoptr (GByteArray) endless = make_repeating (0x7fffffff);
  g_autoptr (MngplayPlayer) once = open_plain (endless);
  g_autoptr (MngplayPlayer) as_asked =
      open_with (twice, MNGPLAY_OPTION_LOOP_COUNT, 0);
  g_autoptr (MngplayPlayer) for_ever =
      open_with (endless, MNGPLAY_OPTION_LOOP_COUNT, 0);
  guint n_frames;

  g_assert_cmpuint (get_facts (once)->play_count, ==, 0);
  g_assert_cmpuint (get_facts (once)->n_frames, ==, 3);
  g_assert_cmpuint (get_facts (as_asked)->play_count, ==, 2);
  g_assert_cmpuint (get_facts (as_asked)->duration, ==, MS (600));
  expect (play_rest (as_asked, &n_frames), END);
  g_assert_cmpuint (n_frames, ==, 6);
  g_assert_cmpuint (get_facts (for_ever)->n_frames, ==, MNGPLAY_UNKNOWN);
  g_assert_cmpuint (get_facts (for_ever)->duration, ==, MNGPLAY_UNKNOWN);
  expect (mngplay_seek_time (for_ever, MS (3000250)), OK);
  expect_film_frame (next (for_ever), 2);
  g_assert_cmpuint (next (for_ever)->time, ==, MS (3000300));
}

/* The sync points are so far apart that snapshots come into use. */
static void
test_seeks (gconstpointer n_threads)
{
  g_autoptr (GByteArray) file = film_new (&(Film){ 300, .segment = 150 });
  g_autoptr (MngplayPlayer) player =
      open_with (file, MNGPLAY_OPTION_THREADS, GPOINTER_TO_INT (n_threads));
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  const MngplayFrame *frame;

  for (guint i = 0; i < 60; i++) {
    guint number = (guint) g_rand_int_range (rand, 0, 299);

    expect (i % 2 ? mngplay_seek_frame (player, number)
                  : mngplay_seek_time (player, MS (100 * number + i)),
        OK);
    frame = next (player);
    g_assert_cmpuint (frame->time, ==, MS (100 * number));
    g_assert_true (frame->changed_width == 5 && frame->changed_height == 3);
    expect_film_frame (frame, number);
    expect_film_frame (next (player), number + 1);
    if (i % 10 == 0) {
      expect (mngplay_seek_frame (player, i ? 300 : G_MAXUINT64), OK);
      expect (mngplay_next_frame (player, &frame), END);
    }
  }
}

static void
test_seek_in_endless_loop_gives_up (void)
{
  g_autoptr (GByteArray) file = film_begin (&(Film){ 0 });
  g_autoptr (MngplayPlayer) player = NULL;
  const MngplayFrame *frame;

  test_chunk (file, "LOOP", "bw", 0, 0x7fffffff);
  for (guint n = 0; n < 2; n++)
    film_add (file, &(Film){ 0 }, n);
  test_chunk (file, "ENDL", "b", 0);
  player = open_with (film_end (file), MNGPLAY_OPTION_LOOP_COUNT, 0);
  expect (mngplay_seek_frame (player, MNGPLAY_UNKNOWN - 1), OK);
  expect (mngplay_next_frame (player, &frame), FAILED);
  g_assert_cmpint (mngplay_get_error (player)->code, ==, MNGPLAY_PROBLEM_LIMIT);
  expect (mngplay_seek_frame (player, 1001), OK);
  expect_film_frame (next (player), 1);
}

static void
test_frame_outlives_seek (void)
{
  g_autoptr (GByteArray) file = film_new_uneven (64, 64);
  g_autoptr (MngplayPlayer) player = open_plain (file);
  const MngplayFrame *frame = next (player);

  expect (mngplay_seek_frame (player, 2), OK);
  get_facts (player);
  expect_film_frame (frame, 0);
}

static void
test_changed_rectangle (void)
{
  g_autoptr (GByteArray) file = test_mng_new (400, 300, 10);
  g_autoptr (MngplayPlayer) player = NULL;
  const MngplayFrame *frame;

  test_solid (file, 400, 300, 0x102030ff);
  test_chunk (file, "DEFI", "hbbww", 0, 0, 0, 200, 100);
  test_solid (file, 8, 4, 0xff0000ff);
  player = open_plain (film_end (file));
  frame = next (player);
  g_assert_true (frame->changed_width == 400 && frame->changed_height == 300);
  frame = next (player);
  g_assert_true (frame->changed_x <= 200 && frame->changed_y <= 100);
  g_assert_cmpuint (frame->changed_x + frame->changed_width, >=, 208);
  g_assert_cmpuint (frame->changed_y + frame->changed_height, >=, 104);
  g_assert_true (frame->changed_width < 100 && frame->changed_height < 50);
}

/* Ways to open */

static void
describe_frame (GString *text, const MngplayFrame *frame)
{
  g_string_append_printf (text,
      "%" G_GUINT64_FORMAT " at %" G_GUINT64_FORMAT " for %" G_GUINT64_FORMAT
      ": %ux%u %08lx\n",
      frame->number, frame->time, frame->duration, frame->width, frame->height,
      crc32_z (0, frame->pixels, frame->stride * frame->height));
}

/* All that a player gives. It is fed with @file, @step bytes at a time. */
static char *
transcribe (MngplayPlayer *player, const GByteArray *file, guint step)
{
  GString *text = g_string_new (NULL);
  const MngplayProblem *problem;
  const MngplayFacts *facts;
  const MngplayFrame *frame;
  MngplayResult result;
  guint fed = 0;

  while ((result = mngplay_next_frame (player, &frame)) == MNGPLAY_OK ||
      result == MNGPLAY_NEED_DATA) {
    guint size = MIN (step, file->len - fed);

    if (frame)
      describe_frame (text, frame);
    else
      expect (size ? mngplay_feed (player, file->data + fed, size)
                   : mngplay_end_feed (player),
          OK);
    fed += frame ? 0 : size;
  }
  g_string_append_printf (text, "result %d\n", result);
  for (gsize i = 0; (problem = mngplay_get_problem (player, i)); i++)
    g_string_append_printf (text, "%d %d %s at %" G_GUINT64_FORMAT ": %s\n",
        problem->code, problem->effect, problem->chunk, problem->offset,
        problem->text);
  if (result == MNGPLAY_END && mngplay_get_facts (player, &facts) == MNGPLAY_OK)
    g_string_append_printf (text, "%" G_GUINT64_FORMAT " frames of %ux%u\n",
        facts->n_frames, facts->width, facts->height);
  mngplay_free (player);
  return g_string_free (text, FALSE);
}

/* Its reads are short, as those of a socket may be. */
static int64_t
read_array (void *data, uint64_t offset, void *buffer, size_t size)
{
  const GByteArray *file = data;

  size = MIN (MIN (size, 100), file->len - MIN (offset, file->len));
  if (size > 0)
    memcpy (buffer, file->data + offset, size);
  return (int64_t) size;
}

static char *
write_temporary (const GByteArray *file)
{
  char *path;
  int fd = g_file_open_tmp (NULL, &path, NULL);

  g_assert_cmpint (write (fd, file->data, file->len), ==, file->len);
  close (fd);
  return path;
}

static void
expect_same_in_all_ways (GByteArray *file)
{
  static const guint steps[] = { 7, 1000 };
  g_autofree char *path = write_temporary (file);
  g_autofree char *wanted = NULL;

  for (guint way = 0; way < 4 + G_N_ELEMENTS (steps); way++) {
    MngplayPlayer *player = mngplay_new ();
    g_autofree char *text = NULL;

    mngplay_set_option (player, MNGPLAY_OPTION_THREADS, way % 2 ? 3 : 1);
    if (way < 2)
      mngplay_open_memory (player, file->data, file->len);
    else if (way == 2)
      mngplay_open_file (player, path);
    else if (way == 3)
      mngplay_open_callback (player, read_array, file, file->len);
    else
      mngplay_open_feed (player);
    text = transcribe (player, file, way < 4 ? 0 : steps[way - 4]);
    if (way == 0)
      wanted = g_steal_pointer (&text);
    else
      g_assert_cmpstr (text, ==, wanted);
  }
  g_unlink (path);
}

static void
test_ways_to_open (void)
{
  g_autoptr (GPtrArray) files = test_dialect_samples ();
  GByteArray *jngs = film_new_jng ();
  g_autoptr (GByteArray) jng = film_new_jng ();

  g_ptr_array_add (files, film_new_jng ());
  g_ptr_array_add (files, g_byte_array_append (jngs, jng->data, jng->len));
  for (guint32 seed = 0; seed < N_RANDOM_FILES; seed++) {
    GByteArray *file = test_random_mng (seed, 0);

    if (seed % 3 == 1)
      g_byte_array_set_size (file, file->len * seed / N_RANDOM_FILES);
    else if (seed % 3 == 2)
      file->data[file->len * seed / N_RANDOM_FILES] ^= 0x40;
    g_ptr_array_add (files, file);
  }
  for (guint i = 0; i < files->len; i++)
    expect_same_in_all_ways (files->pdata[i]);
}

static void
test_frames_come_while_fed (void)
{
  g_autoptr (GByteArray) file = film_new (&(Film){ .n_frames = 20 });
  g_autoptr (MngplayPlayer) player = mngplay_new ();
  const MngplayFacts *facts;
  guint half = file->len / 2, early, late;

  expect (mngplay_open_feed (player), OK);
  expect (mngplay_get_facts (player, &facts), NEED_DATA);
  expect (mngplay_seek_frame (player, 0), NEED_DATA);
  expect (mngplay_feed (player, file->data, half), OK);
  g_assert_cmpuint (get_facts (player)->width, ==, 5);
  g_assert_cmpuint (get_facts (player)->n_frames, ==, MNGPLAY_UNKNOWN);
  expect (play_rest (player, &early), NEED_DATA);
  g_assert_cmpuint (early, >=, 8);
  expect (mngplay_seek_frame (player, 15), OK);
  expect (play_rest (player, &late), NEED_DATA);
  g_assert_cmpuint (late, ==, 0);
  expect (mngplay_feed (player, file->data + half, file->len - half), OK);
  expect_film_frame (next (player), 15);
  expect (mngplay_end_feed (player), OK);
  g_assert_cmpuint (get_facts (player)->n_frames, ==, 20);
  expect (play_rest (player, &late), END);
  g_assert_cmpuint (late, ==, 4);
}

/* Problems */

static void
expect_problem (const MngplayProblem *problem, MngplayProblemCode code,
    MngplayEffect effect)
{
  g_assert_nonnull (problem);
  g_assert_cmpint (problem->code, ==, code);
  g_assert_cmpint (problem->effect, ==, effect);
  g_assert_cmpstr (problem->text, !=, "");
}

/* Adds an image whose IDAT has a bad CRC, and gives that chunk's offset. */
static guint
add_damaged_image (GByteArray *file)
{
  const guint ihdr_size = 25, iend_size = 12;
  guint start = file->len;

  test_solid (file, 5, 3, 0xff0000ff);
  file->data[file->len - iend_size - 1] ^= 1;
  return start + ihdr_size;
}

/* Two images of one frame are damaged, in a file that follows another. */
static void
test_every_problem_is_listed_once (void)
{
  g_autoptr (GByteArray) file = film_new_uneven (5, 3);
  g_autoptr (GByteArray) second = test_mng_new (5, 3, 10);
  g_autoptr (MngplayPlayer) player = NULL;
  guint offsets[2], n_frames;

  g_byte_array_append (file, second->data, second->len);
  test_fram (file, 2, 1);
  for (guint i = 0; i < 2; i++)
    offsets[i] = add_damaged_image (file);
  test_fram (file, 1, 1);
  test_solid (file, 5, 3, 0x00ff00ff);
  player = open_with (file, MNGPLAY_OPTION_LOOP_COUNT, 2);
  for (guint round = 0; round < 2; round++) {
    expect (play_rest (player, &n_frames), END);
    g_assert_cmpuint (n_frames, ==, 2 * 4 + 2 * 2);
    expect (mngplay_seek_frame (player, 0), OK);
  }
  for (guint i = 0; i < 2; i++) {
    const MngplayProblem *problem = mngplay_get_problem (player, i);

    expect_problem (problem, MNGPLAY_PROBLEM_DAMAGED, MNGPLAY_EFFECT_SKIPPED);
    g_assert_cmpstr (problem->chunk, ==, "IDAT");
    g_assert_cmpuint (problem->offset, ==, offsets[i]);
  }
  expect_problem (mngplay_get_problem (player, 2), MNGPLAY_PROBLEM_TRUNCATED,
      MNGPLAY_EFFECT_SKIPPED);
  g_assert_null (mngplay_get_problem (player, 3));
  g_assert_null (mngplay_get_error (player));
}

/* After a seek, the chunks before SAVE reach the renderer as a copy. */
static void
test_problem_in_prologue (void)
{
  g_autoptr (GByteArray) file = test_mng_new (5, 3, 10);
  g_autoptr (MngplayPlayer) player = NULL;
  guint offset, n_frames;

  test_chunk (file, "tEXt", "zs", "Title", "Not for the renderer");
  test_chunk (file, "DEFI", "hbb", 7, 1, 1);
  offset = add_damaged_image (file);
  test_chunk (file, "SAVE", "");
  for (guint n = 0; n < 4; n++)
    film_add (file, &(Film){ .segment = 2 }, n);
  player = open_plain (film_end (file));
  for (guint round = 0; round < 2; round++) {
    expect (mngplay_seek_frame (player, round ? 0 : 2), OK);
    expect (play_rest (player, &n_frames), END);
    g_assert_cmpuint (mngplay_get_problem (player, 0)->offset, ==, offset);
    g_assert_null (mngplay_get_problem (player, 1));
  }
}

static void
test_list_is_bounded (void)
{
  g_autoptr (GByteArray) file = test_mng_new (5, 3, 10);
  g_autoptr (MngplayPlayer) player = NULL;
  guint n_frames;

  for (guint i = 0; i < 4200; i++)
    add_damaged_image (file);
  test_chunk (file, "XXXX", "");
  player = open_plain (file);
  expect (play_rest (player, &n_frames), FAILED);
  expect_problem (mngplay_get_problem (player, 4096), MNGPLAY_PROBLEM_LIMIT,
      MNGPLAY_EFFECT_NONE);
  g_assert_true (
      mngplay_get_problem (player, 4097) == mngplay_get_error (player));
  g_assert_null (mngplay_get_problem (player, 4098));
}

static void
test_failure_follows_good_frames (gconstpointer n_threads)
{
  const Film film = { .width = 80, .height = 80 };
  g_autoptr (GByteArray) file = film_begin (&film);
  g_autoptr (MngplayPlayer) player = NULL;
  guint offset, n_frames;

  for (guint n = 0; n < 5; n++)
    film_add (file, &film, n);
  offset = file->len;
  test_chunk (file, "XXXX", "");
  player = open_with (
      film_end (file), MNGPLAY_OPTION_THREADS, GPOINTER_TO_INT (n_threads));
  for (guint round = 0; round < 2; round++) {
    expect (play_rest (player, &n_frames), FAILED);
    g_assert_cmpuint (n_frames, ==, round ? 0 : 5);
  }
  expect_problem (mngplay_get_error (player), MNGPLAY_PROBLEM_UNSUPPORTED,
      MNGPLAY_EFFECT_FAILED);
  g_assert_cmpstr (mngplay_get_error (player)->chunk, ==, "XXXX");
  g_assert_cmpuint (mngplay_get_error (player)->offset, ==, offset);
  expect (mngplay_seek_frame (player, 3), OK);
  expect_film_frame (next (player), 3);
}

static void
test_cropping_is_listed (void)
{
  g_autoptr (GByteArray) file = test_mng_new (5, 3, 10);
  g_autoptr (MngplayPlayer) player = NULL;
  guint n_frames;

  test_solid (file, 9, 9, 0xff0000ff);
  test_solid (file, 8, 8, 0xff0000ff);
  player = open_plain (film_end (file));
  expect (play_rest (player, &n_frames), END);
  expect_problem (mngplay_get_problem (player, 0), MNGPLAY_PROBLEM_SIZE,
      MNGPLAY_EFFECT_NONE);
  g_assert_null (mngplay_get_problem (player, 1));
}

static void
test_memory_limit (void)
{
  g_autoptr (GByteArray) file = test_mng_new (9000, 9000, 10);
  g_autoptr (MngplayPlayer) player = NULL;
  const MngplayFrame *frame;

  test_solid (file, 1, 1, 0xff0000ff);
  player = open_with (film_end (file), MNGPLAY_OPTION_MAX_MEMORY, 64 << 20);
  g_assert_cmpuint (get_facts (player)->width, ==, 9000);
  expect (mngplay_next_frame (player, &frame), FAILED);
  expect_problem (
      mngplay_get_error (player), MNGPLAY_PROBLEM_LIMIT, MNGPLAY_EFFECT_FAILED);
}

/* Takes @player, whose opening has given @result. */
static void
expect_unplayable (
    MngplayPlayer *player, MngplayResult result, MngplayProblemCode code)
{
  const MngplayFacts *facts;
  const MngplayFrame *frame;

  expect (result, FAILED);
  expect (mngplay_get_facts (player, &facts), FAILED);
  expect (mngplay_seek_frame (player, 0), FAILED);
  expect (mngplay_next_frame (player, &frame), FAILED);
  g_assert_cmpint (mngplay_get_error (player)->code, ==, code);
  g_assert_null (mngplay_get_problem (player, 1));
  mngplay_free (player);
}

static int64_t
read_too_much (void *data, uint64_t offset, void *buffer, size_t size)
{
  return (int64_t) size + 1;
}

static void
test_unplayable (void)
{
  g_autoptr (GByteArray) film = film_new_uneven (5, 3);
  g_autofree char *folder = g_dir_make_tmp (NULL, NULL);
  g_autofree char *fifo = g_build_filename (folder, "fifo", NULL);
  MngplayPlayer *player;

  player = mngplay_new ();
  expect_unplayable (player, mngplay_open_memory (player, "GIF89a.....", 11),
      MNGPLAY_PROBLEM_NOT_MNG);
  player = mngplay_new ();
  expect_unplayable (
      player, mngplay_open_memory (player, NULL, 0), MNGPLAY_PROBLEM_NOT_MNG);
  player = mngplay_new ();
  expect_unplayable (player, mngplay_open_memory (player, film->data, 70),
      MNGPLAY_PROBLEM_TRUNCATED);
  player = mngplay_new ();
  expect_unplayable (player,
      mngplay_open_callback (player, read_too_much, NULL, 1000),
      MNGPLAY_PROBLEM_READ);
  for (guint i = 0; i < 3; i++) {
    if (i == 1)
      g_assert_cmpint (mkfifo (fifo, 0600), ==, 0);
    player = mngplay_new ();
    expect_unplayable (player,
        mngplay_open_file (player, i < 2 ? fifo : folder),
        MNGPLAY_PROBLEM_READ);
  }
  g_unlink (fifo);
  g_rmdir (folder);
}

typedef struct
{
  GByteArray *file;
  guint64 good_bytes;
  MngplayPlayer *player; /* that it tries to use */
} FaultyInput;

static int64_t
read_faulty (void *data, uint64_t offset, void *buffer, size_t size)
{
  FaultyInput *input = data;
  const MngplayFrame *frame;

  expect (mngplay_next_frame (input->player, &frame), MISUSE);
  expect (mngplay_open_feed (input->player), MISUSE);
  if (offset >= input->good_bytes)
    return -1;
  return read_array (
      input->file, offset, buffer, MIN (size, input->good_bytes - offset));
}

/* The play goes on if the input recovers. */
static void
test_read_error (void)
{
  g_autoptr (GByteArray) file = film_new (&(Film){ 20, .padding = 5000 });
  g_autoptr (MngplayPlayer) player = mngplay_new ();
  FaultyInput input = { file, file->len, player };
  guint early, late;

  expect (mngplay_open_callback (player, read_faulty, &input, file->len), OK);
  input.good_bytes = file->len / 2;
  expect (play_rest (player, &early), FAILED);
  expect_problem (
      mngplay_get_error (player), MNGPLAY_PROBLEM_READ, MNGPLAY_EFFECT_FAILED);
  g_assert_cmpuint (early, >=, 9);
  input.good_bytes = file->len;
  expect (mngplay_seek_frame (player, early), OK);
  expect (play_rest (player, &late), END);
  g_assert_cmpuint (early + late, ==, 20);
}

static void
test_misuse (void)
{
  g_autoptr (GByteArray) file = film_new_uneven (5, 3);
  g_autoptr (MngplayPlayer) player = mngplay_new ();
  MngplayPlayer *const not_open[] = { NULL, player };
  const MngplayFacts *facts;
  const MngplayFrame *frame;

  for (guint i = 0; i < G_N_ELEMENTS (not_open); i++) {
    expect (mngplay_get_facts (not_open[i], &facts), MISUSE);
    expect (mngplay_next_frame (not_open[i], &frame), MISUSE);
    expect (mngplay_seek_frame (not_open[i], 0), MISUSE);
    expect (mngplay_seek_time (not_open[i], 0), MISUSE);
    expect (mngplay_feed (not_open[i], "", 1), MISUSE);
    expect (mngplay_end_feed (not_open[i]), MISUSE);
    expect (mngplay_open_memory (not_open[i], NULL, 1), MISUSE);
    expect (mngplay_open_file (not_open[i], NULL), MISUSE);
    expect (mngplay_open_callback (not_open[i], NULL, NULL, 1), MISUSE);
    g_assert_null (mngplay_get_problem (not_open[i], 0));
    g_assert_null (mngplay_get_error (not_open[i]));
  }
  mngplay_free (NULL);
  expect (mngplay_open_feed (NULL), MISUSE);
  expect (mngplay_set_option (NULL, MNGPLAY_OPTION_THREADS, 1), MISUSE);
  for (gint option = -1; option < 12; option++)
    expect (mngplay_set_option (player, (MngplayOption) option, -2), MISUSE);
  expect (mngplay_set_option (player, MNGPLAY_OPTION_PIXEL_FORMAT, 4), MISUSE);
  expect (mngplay_set_option (player, MNGPLAY_OPTION_DISPOSE, 3), MISUSE);

  expect (mngplay_open_memory (player, file->data, file->len), OK);
  expect (mngplay_open_memory (player, file->data, file->len), MISUSE);
  expect (mngplay_set_option (player, MNGPLAY_OPTION_THREADS, 1), MISUSE);
  expect (mngplay_feed (player, "", 1), MISUSE);
  expect (mngplay_get_facts (player, NULL), MISUSE);
  expect (mngplay_next_frame (player, NULL), MISUSE);
  expect_film_frame (next (player), 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/mngplay/frames", test_frames);
  g_test_add_func ("/mngplay/stills", test_stills);
  g_test_add_func ("/mngplay/repeats", test_repeats);
  g_test_add_data_func ("/mngplay/seeks/1", GINT_TO_POINTER (1), test_seeks);
  g_test_add_data_func ("/mngplay/seeks/4", GINT_TO_POINTER (4), test_seeks);
  g_test_add_func (
      "/mngplay/seeks/endless", test_seek_in_endless_loop_gives_up);
  g_test_add_func ("/mngplay/frame-outlives-seek", test_frame_outlives_seek);
  g_test_add_func ("/mngplay/changed-rectangle", test_changed_rectangle);
  g_test_add_func ("/mngplay/ways-to-open", test_ways_to_open);
  g_test_add_func ("/mngplay/feed", test_frames_come_while_fed);
  g_test_add_func ("/mngplay/problems/all", test_every_problem_is_listed_once);
  g_test_add_func ("/mngplay/problems/bounded", test_list_is_bounded);
  g_test_add_data_func ("/mngplay/problems/failure/1", GINT_TO_POINTER (1),
      test_failure_follows_good_frames);
  g_test_add_data_func ("/mngplay/problems/failure/4", GINT_TO_POINTER (4),
      test_failure_follows_good_frames);
  g_test_add_func ("/mngplay/problems/cropping", test_cropping_is_listed);
  g_test_add_func ("/mngplay/problems/memory", test_memory_limit);
  g_test_add_func ("/mngplay/problems/read", test_read_error);
  g_test_add_func ("/mngplay/misuse", test_misuse);
  g_test_add_func ("/mngplay/problems/unplayable", test_unplayable);
  g_test_add_func ("/mngplay/problems/prologue", test_problem_in_prologue);
  return g_test_run ();
}
