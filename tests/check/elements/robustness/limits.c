/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Files that ask for much. With the argument "heavy" it runs the cases that
 * take seconds or a gigabyte, or limit the address space, and otherwise the
 * rest. */

#include "config.h"

#include "excess.h"
#include "mux/muxer.h"
#include "outcome.h"
#include "support/parts.h"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#define MIB (1u << 20)

static gboolean heavy;

GST_START_TEST (test_error_names_the_limit)
{
  const Excess *excess = &excesses[__i__];
  g_autofree gchar *words = excess_words (excess);
  g_autoptr (Rig) rig = rig_new (excess_make (excess),
      excess->flags & EXCESS_PUSHED ? FEED_STREAM : FEED_PULL, RIG_DECODE);

  /* Filling the default's gigabyte is left to scripts/check-limits. */
  if (excess->limit == EXCESS_MEMORY)
    g_object_set (
        rig_get (rig, "mngdec"), "max-memory", (guint64) 400 * MIB, NULL);
  rig->drops_buffers = TRUE;
  if (excess->flags & EXCESS_IGNORED)
    rig_play (rig);
  else
    outcome_expect_error (rig, words);
}
GST_END_TEST

static void
check_largest_frame (Rig *rig)
{
  static const guint32 corners[][2] = { { 0x000000ff, 0x000000ff },
    { 0xff0000ff, 0x000000ff }, { 0xffffffff, 0xffffffff } };
  guint n = rig->shots->len - 1;
  Shot *shot = &g_array_index (rig->shots, Shot, n);

  fail_unless (n < G_N_ELEMENTS (corners));
  fail_unless_equals_int_hex (shot_pixel (shot, 0, 0), corners[n][0]);
  fail_unless_equals_int_hex (shot_pixel (shot, 8191, 8191), corners[n][1]);
  gst_clear_buffer (&shot->buffer);
}

GST_START_TEST (test_largest_animation_plays)
{
  g_autoptr (Rig) rig = rig_new (excess_make_largest_animation (), FEED_PULL,
      RIG_DECODE " ! video/x-raw,format=%s", __i__ ? "BGRx" : "RGBA");

  rig->on_shot = check_largest_frame;
  rig_play (rig);
  fail_unless_equals_int (rig->shots->len, 3);
}
GST_END_TEST

static void
limit_address_space (guint64 room)
{
  g_autofree gchar *sizes = NULL;
  struct rlimit limit;

  /* Each further arena would reserve 64 MiB. */
  mallopt (M_ARENA_MAX, 1);
  fail_unless (g_file_get_contents ("/proc/self/statm", &sizes, NULL, NULL));
  limit.rlim_cur = limit.rlim_max =
      g_ascii_strtoull (sizes, NULL, 10) * getpagesize () + room;
  fail_unless_equals_int (setrlimit (RLIMIT_AS, &limit), 0);
}

/* The room is such that another allocation fails in each. */
static const struct
{
  const gchar *name;
  guint room; /* in MiB */
} shortages[] = {
  { "objects-beside-a-canvas", 160 }, /* the canvas */
  { "objects-beside-a-canvas", 500 }, /* an object, after the first frame */
  { "clones", 160 },
  { "large-scans", 340 }, /* libjpeg's coefficients */
  { "interpolation", 80 },
  { "promotion", 100 },
  { "inflating", 200 },
  { "profile-copies", 100 },
#ifdef HAVE_PNF
  { "pnf-corrections", 200 },
#endif
};

static void
expect_lack_of_memory (Rig *rig, guint room)
{
  g_autoptr (GError) error = NULL;

  rig->drops_buffers = TRUE;
  limit_address_space ((guint64) room * MIB);
  gst_message_parse_error (outcome_expect_error (rig, "memory"), &error, NULL);
  fail_unless (error->domain == GST_RESOURCE_ERROR, "%s", error->message);
}

GST_START_TEST (test_failed_allocation_is_an_error)
{
  const Excess *excess = excesses;
  g_autoptr (Rig) rig = NULL;

  while (!g_str_equal (excess->name, shortages[__i__].name))
    excess++;
  rig = rig_new (excess_make (excess), FEED_PULL, RIG_DECODE " n-threads=2");
  expect_lack_of_memory (rig, shortages[__i__].room);
}
GST_END_TEST

GST_START_TEST (test_failed_allocation_in_the_demuxer)
{
  const Film film = { .n_frames = 1, .padding = (gsize) 100 * MIB };
  g_autoptr (Rig) rig =
      rig_new (film_new (&film), __i__ ? FEED_STREAM : FEED_PULL, RIG_DECODE);

  expect_lack_of_memory (rig, 64);
}
GST_END_TEST

/* Gives @chunks to a muxer so many times, and drops its output. Only the first
 * time is there a header. */
static MngProblemKind
mux (GBytes *chunks, gboolean is_image, guint n_frames)
{
  g_autoptr (MngMuxer) muxer =
      mng_muxer_new (&(MngMuxSettings){ .can_seek = TRUE });
  g_autoptr (GBytes) rest =
      g_bytes_new_from_bytes (chunks, 40, g_bytes_get_size (chunks) - 40);
  MngProblem problem = { 0 };

  for (guint n = 0; n < n_frames; n++) {
    if (!mng_muxer_add (muxer,
            &(MngMuxFrame){ .data = n == 0 ? chunks : rest,
                .is_image = is_image,
                .time = MNG_TIME_NONE,
                .duration = MNG_SECOND,
                .time_left = MNG_TIME_NONE },
            &problem))
      return problem.kind;
    for (MngMuxBlock block; mng_muxer_pop_block (muxer, &block);)
      g_bytes_unref (block.bytes);
  }
  return mng_muxer_finish (muxer, &problem) ? MNG_PROBLEM_NONE : problem.kind;
}

/* Takes @file, and leaves out its signature. */
static GBytes *
get_chunks (GByteArray *file)
{
  return g_byte_array_free_to_bytes (
      g_byte_array_remove_range (file, 0, MNG_SIGNATURE_SIZE));
}

static const struct
{
  const gchar *type, *start; /* of the large chunk */
  gboolean is_in_image, is_wrapped;
  guint size, n_frames; /* the first in MiB */
} burdens[] = {
  { "IDAT", "", TRUE, TRUE, 40, 1 }, { "IDAT", "", TRUE, FALSE, 40, 1 },
  { "tEXt", "XML:com.adobe.xmp", FALSE, FALSE, 40, 1 },
  { "sAFe", "", FALSE, FALSE, 40, 1 }, { "eXPI", "", FALSE, FALSE, 40, 1 },
  { "IDAT", "", TRUE, FALSE, 1, 30 }, /* the start of the file is kept */
};

GST_START_TEST (test_failed_allocation_in_the_muxer)
{
  const gboolean is_in_image = burdens[__i__].is_in_image;
  const gsize size = (gsize) burdens[__i__].size * MIB;
  g_autofree gchar *data = g_strnfill (size, 'x');
  GByteArray *file = burdens[__i__].is_wrapped ? test_file_new ("PNG")
                                               : test_mng_new (2, 2, 1);
  g_autoptr (GBytes) chunks = NULL;

  g_strlcpy (data, burdens[__i__].start, size);
  /* With an object, no frame is a sync point. */
  if (!burdens[__i__].is_wrapped)
    test_chunk (file, "DEFI", "h", 1);
  test_solid (file, 1, 1, 0xff);
  if (is_in_image)
    g_byte_array_set_size (file, file->len - MNG_CHUNK_OVERHEAD);
  test_chunk_data (file, burdens[__i__].type, data, size);
  if (is_in_image)
    test_chunk (file, "IEND", "");
  chunks = get_chunks (file);
  fail_unless_equals_int (
      mux (chunks, burdens[__i__].is_wrapped, burdens[__i__].n_frames),
      MNG_PROBLEM_NONE);
  malloc_trim (0);
  limit_address_space ((guint64) 16 * MIB);
  fail_unless_equals_int (
      mux (chunks, burdens[__i__].is_wrapped, burdens[__i__].n_frames),
      MNG_PROBLEM_MEMORY);
}
GST_END_TEST

/* The profile is written again with each new gamma, which makes gigabytes. */
GST_START_TEST (test_frame_that_grows_in_the_muxer)
{
  g_autofree gchar *profile = g_strnfill (MIB, 'x');
  GByteArray *file = test_mng_new (2, 2, 1);
  g_autoptr (GBytes) chunks = NULL;

  test_chunk (file, "iCCP", "zbs", "name", 0, profile);
  for (guint n = 1; n <= 5000; n++) {
    test_chunk (file, "gAMA", "w", n);
    test_chunk (file, "MOVE", "hhbww", 1, 1, 0, 0, 0);
  }
  test_solid (file, 2, 2, 0xff);
  chunks = get_chunks (file);
  limit_address_space ((guint64) 1024 * MIB);
  fail_unless_equals_int (mux (chunks, FALSE, 1), MNG_PROBLEM_LIMIT);
}
GST_END_TEST

/* The canvas and one object need 2 MiB, and a second object does not fit. */
GST_START_TEST (test_max_memory_property)
{
  GByteArray *file = test_mng_new (512, 512, 10);
  g_autoptr (Rig) rig = NULL;
  guint offset;

  part_basis (file, 1, 512, 512, TRUE);
  offset = file->len + 16;
  part_basis (file, 2, 512, 512, TRUE);
  rig = rig_new (film_end (file), FEED_PULL,
      RIG_DECODE " max-memory=2500000 n-threads=%d", __i__);
  outcome_expect_place (
      outcome_expect_error (rig, "(max-memory, 2500000 bytes)"), "BASI",
      offset);
  fail_unless_equals_int (rig->shots->len, 1);
}
GST_END_TEST

GST_START_TEST (test_loop_too_long_to_scan)
{
  GByteArray *file = film_begin (&(Film){ 0 });
  g_autoptr (Rig) rig = NULL;

  test_chunk (file, "LOOP", "bw", 0, 0x7ffffffe);
  film_add (file, &(Film){ 0 }, 7);
  test_chunk (file, "ENDL", "b", 0);
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE);
  rig_pause (rig);
  fail_if (gst_element_query_duration (rig->pipeline, GST_FORMAT_TIME, NULL));
  rig_seek (rig, 0, MS (5000), MS (5200));
  rig_play (rig);
  rig_expect (rig, "7@5000+100 7@5100+100");
}
GST_END_TEST

GST_START_TEST (test_surplus_tags_and_chapters_are_dropped)
{
  GByteArray *file = film_begin (&(Film){ 0 });
  g_autoptr (GstToc) toc = NULL;
  g_autoptr (Rig) rig = NULL;
  GstTagList *tags;

  for (guint n = 0; n < 5000; n++) {
    g_autofree gchar *name = g_strdup_printf ("%u", n);

    test_chunk (file, "SEEK", "s", name);
    test_chunk (file, "tEXt", "zs", "Comment", name);
  }
  film_add (file, &(Film){ 0 }, 0);
  rig = rig_new (film_end (file), FEED_PULL, "mngdemux");
  rig_play (rig);
  gst_event_parse_toc (rig_last_event (rig, GST_EVENT_TOC), &toc, NULL);
  fail_unless_equals_int (g_list_length (gst_toc_get_entries (toc)),
      mng_limit (MNG_LIMIT_CHAPTERS));
  gst_event_parse_tag (rig_last_event (rig, GST_EVENT_TAG), &tags);
  fail_unless_equals_int (gst_tag_list_get_tag_size (tags, GST_TAG_COMMENT),
      mng_limit (MNG_LIMIT_TAGS));
}
GST_END_TEST

/* With so many objects, only a few of the demuxer's states fit the index. */
GST_START_TEST (test_seeks_with_a_thinned_index)
{
  const Film film = { 0 };
  GByteArray *file = film_begin (&film);
  g_autoptr (Rig) rig = NULL;

  for (guint id = 6000; id-- > 0;)
    test_chunk (file, "DEFI", "h", id);
  for (guint n = 0; n < 600; n++)
    film_add (file, &film, n);
  rig = rig_new (film_end (file), FEED_PULL, RIG_DECODE);
  rig_pause (rig);
  for (guint n = 599; n > 0; n /= 3) {
    rig_seek (rig, 0, MS (100 * n), -1);
    rig_pause (rig);
    fail_unless_equals_int (shot_number (rig_shot (rig, 0)), n);
  }
}
GST_END_TEST

static gchar *
format_value (const MngLimitInfo *info)
{
  GString *text = g_string_new (NULL);

  if (g_str_equal (info->unit, "bytes") && info->most % MIB == 0) {
    g_string_printf (text, "%" G_GUINT64_FORMAT " MiB", info->most / MIB);
  } else {
    g_string_printf (text, "%" G_GUINT64_FORMAT, info->most);
    for (gssize at = (gssize) text->len - 3; at > 0; at -= 3)
      g_string_insert_c (text, at, ',');
    g_string_append_printf (text, " %s", info->unit);
  }
  return g_string_free (text, FALSE);
}

GST_START_TEST (test_manual_lists_every_limit)
{
  g_autofree gchar *page = NULL;
  g_auto (GStrv) rows = NULL;

  fail_unless (g_file_get_contents (LIMITS_PAGE, &page, NULL, NULL));
  for (const MngLimitInfo *info = mng_limits; info < mng_limits + MNG_N_LIMITS;
       info++) {
    g_autofree gchar *value = format_value (info);
    g_autofree gchar *row =
        g_strdup_printf ("\n| %s | %s |", info->name, value);

    fail_unless (strstr (page, row), "the manual lacks%s", row);
  }
  /* No row is left over. */
  rows = g_regex_split_simple (
      "^\\| [^|`]+ \\| [0-9,]+ [A-Za-z ]+ \\|", page, G_REGEX_MULTILINE, 0);
  fail_unless_equals_int (g_strv_length (rows) - 1, MNG_N_LIMITS);
}
GST_END_TEST

static Suite *
limits_suite (void)
{
  Suite *suite = suite_create ("limits");
  TCase *tcase = rig_add_case (suite);

  for (gint n = 0; n < (gint) n_excesses; n++) {
    if (heavy == ((excesses[n].flags & EXCESS_HEAVY) != 0))
      tcase_add_loop_test (tcase, test_error_names_the_limit, n, n + 1);
  }
  if (heavy) {
    tcase_add_loop_test (tcase, test_largest_animation_plays, 0, 2);
    tcase_add_loop_test (
        tcase, test_failed_allocation_is_an_error, 0, G_N_ELEMENTS (shortages));
    tcase_add_loop_test (tcase, test_failed_allocation_in_the_demuxer, 0, 2);
    tcase_add_loop_test (
        tcase, test_failed_allocation_in_the_muxer, 0, G_N_ELEMENTS (burdens));
    tcase_add_test (tcase, test_frame_that_grows_in_the_muxer);
  } else {
    tcase_add_loop_test (tcase, test_max_memory_property, 1, 4);
    tcase_add_test (tcase, test_loop_too_long_to_scan);
    tcase_add_test (tcase, test_surplus_tags_and_chapters_are_dropped);
    tcase_add_test (tcase, test_seeks_with_a_thinned_index);
    tcase_add_test (tcase, test_manual_lists_every_limit);
  }
  return suite;
}

int
main (int argc, char **argv)
{
  gst_check_init (&argc, &argv);
  heavy = argc > 1 && g_str_equal (argv[1], "heavy");
  return gst_check_run_suite (limits_suite (), "limits", __FILE__);
}
