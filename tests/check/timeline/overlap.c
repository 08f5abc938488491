/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How the look at a file's first images reads. The pictures that result are in
 * cases/whole-pictures.txt. */

#include "support/writer.h"
#include "timeline/index.h"

/* A file of which only the first bytes have arrived. */
typedef struct
{
  MngSource source;
  const GByteArray *file;
  guint64 arrived;
} Trickle;

static MngStatus
read_trickle (
    MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  const Trickle *trickle = (const Trickle *) source;

  if (offset + size > trickle->arrived)
    return trickle->arrived < trickle->file->len ? MNG_AGAIN : MNG_END;
  *data = trickle->file->data + offset;
  return MNG_OK;
}

/* Frames of two pixels, the first of which has @alpha. */
static void
add_frames (GByteArray *file, guint n, guint16 alpha)
{
  while (n--)
    test_png (file,
        &(TestImage){ .width = 2,
            .height = 1,
            .depth = 8,
            .color_type = 4,
            .samples = (guint16[]){ 255, alpha, 0, 0 } });
}

/* Returns the bytes that had arrived when the first frame came. */
static guint64
parse_first_frame (MngIndex *index, const GByteArray *file, guint step)
{
  g_autoptr (MngParser) parser = mng_index_find (index, (MngPosition){ 0 });
  Trickle trickle = { { .read = read_trickle }, file, 0 };
  MngFrame frame = { 0 };
  MngStatus status;

  while ((status = mng_index_parse (index, parser, &trickle.source, &frame)) ==
      MNG_AGAIN)
    trickle.arrived = MIN (trickle.arrived + step, file->len);
  g_assert_cmpint (status, ==, MNG_OK);
  return trickle.arrived;
}

static MngClearing
get_clearing (MngIndex *index)
{
  MngSummary summary;

  mng_index_get_summary (index, &summary);
  return summary.clearing;
}

static void
test_waits_no_longer_than_it_must (void)
{
  for (guint soft = 0; soft < 2; soft++) {
    MngPlaySettings settings = mng_play_settings_default ();
    g_autoptr (MngIndex) index = mng_index_new (&settings);
    g_autoptr (GByteArray) file = test_mng_new (2, 1, 10);
    guint first, needed;

    add_frames (file, 1, soft ? 128 : 255);
    first = file->len;
    add_frames (file, soft ? 7 : 0, 128);
    needed = file->len;
    add_frames (file, 10, 128);
    g_assert_cmpuint (parse_first_frame (index, file, 1), ==, needed);
    g_assert_cmpint (get_clearing (index), ==,
        soft ? MNG_CLEARING_BY_RULE : MNG_CLEARING_NONE);
    /* A second parser does not look again. */
    g_assert_cmpuint (parse_first_frame (index, file, 1), ==, first);
  }
}

static void
test_reads_up_to_the_limit (void)
{
  const guint step = 1 << 20, limit = mng_limit (MNG_LIMIT_OVERLAP_BYTES);
  guint8 *padding = g_malloc0 (limit + 2 * step);

  for (guint before = 3; before <= 4; before++) {
    MngPlaySettings settings = mng_play_settings_default ();
    g_autoptr (MngIndex) index = mng_index_new (&settings);
    g_autoptr (GByteArray) file = test_mng_new (2, 1, 10);

    add_frames (file, before, 128);
    test_chunk_data (file, "paDd", padding, limit + 2 * step);
    add_frames (file, 4, 128);
    g_assert_cmpuint (parse_first_frame (index, file, step), <=, limit);
    g_assert_cmpint (get_clearing (index), ==,
        before == 4 ? MNG_CLEARING_BY_RULE : MNG_CLEARING_NONE);
  }
  g_free (padding);
}

static gboolean
wants_debug (gpointer data, MngLogLevel level)
{
  return level == MNG_LOG_LEVEL_DEBUG;
}

static void G_GNUC_PRINTF (6, 0)
    append_line (gpointer text, MngLogLevel level, const char *file,
        const char *function, int line, const char *format, va_list args)
{
  g_string_append_vprintf (text, format, args);
}

/* Each index has a logger of its own. */
static void
test_logs_the_decision_once (void)
{
  for (guint soft = 0; soft < 2; soft++) {
    g_autoptr (GString) text = g_string_new (NULL);
    const MngLogger logger = { wants_debug, append_line, text };
    MngPlaySettings settings = mng_play_settings_default ();
    g_autoptr (GByteArray) file = test_mng_new (2, 1, 10);
    g_autoptr (MngIndex) index = NULL;

    settings.logger = &logger;
    index = mng_index_new (&settings);
    add_frames (file, 4, soft ? 128 : 255);
    parse_first_frame (index, file, 1);
    parse_first_frame (index, file, 1);
    g_assert_cmpuint (
        g_string_replace (text, "whole pictures replace", "", 0), ==, soft);
    g_assert_cmpuint (g_string_replace (text, "disposal:", "", 0), ==, 1);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  g_test_add_func ("/overlap/waits-no-longer-than-it-must",
      test_waits_no_longer_than_it_must);
  g_test_add_func (
      "/overlap/reads-up-to-the-limit", test_reads_up_to_the_limit);
  g_test_add_func (
      "/overlap/logs-the-decision-once", test_logs_the_decision_once);
  return g_test_run ();
}
