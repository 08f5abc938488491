/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plays an application that mixes seeks, rates, steps, new caps, settings,
 * states and EOS, and compares each frame with the straight play.
 *
 *   application [FIRST_SEED [COUNT [PATIENCE]]]
 *
 * A seed decides the file, the pipeline and the actions. How far the threads
 * have come at each action is up to them, so a fault may need several tries. */

#include <stdlib.h>

#include "actions.h"
#include "base/lock.h"
#include "elements/checker/checker.h"
#include "judge.h"

#define DEFAULT_COUNT 150
/* A run takes a fraction of a second. After so many seconds it has hung. */
#define DEFAULT_PATIENCE 120

/* For the log handler and the watchdog. */
static struct
{
  GMutex lock;
  GCond changed;
  const gchar *program;
  gint64 patience;
  guint32 seed;
  Diary *diary; /* NULL between runs */
  gboolean finished;
} current;

static void
set_current (guint32 seed, Diary *diary, gboolean finished)
{
  g_mutex_lock (&current.lock);
  current.seed = seed;
  current.diary = diary;
  current.finished = finished;
  g_cond_signal (&current.changed);
  g_mutex_unlock (&current.lock);
}

static void
report (const gchar *fault, guint n_entries)
{
  diary_print (current.diary, n_entries);
  g_print ("FAULT in run %u: %s\nTo repeat it: %s %u 1\n\n", current.seed,
      fault, current.program, current.seed);
}

static gpointer
watch (gpointer data)
{
  g_mutex_lock (&current.lock);
  while (!current.finished) {
    if (!g_cond_wait_until (&current.changed, &current.lock,
            g_get_monotonic_time () + current.patience * G_TIME_SPAN_SECOND) &&
        current.diary) {
      report ("it hangs", G_MAXUINT);
      abort ();
    }
  }
  g_mutex_unlock (&current.lock);
  return NULL;
}

static void
take_log (const gchar *domain, GLogLevelFlags level, const gchar *message,
    gpointer data)
{
  MNG_HOLD (&current.lock);

  if (!(level & (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING)))
    g_log_default_handler (domain, level, message, data);
  else if (current.diary)
    diary_say (current.diary, ENTRY_FAULT, "%s", message);
  else
    g_error ("%s", message);
}

static Layout
draw_layout (GRand *rand)
{
  static const FeedKind feeds[] = { FEED_PULL, FEED_PULL, FEED_PULL, FEED_PULL,
    FEED_PULL, FEED_SEEKABLE, FEED_SEEKABLE, FEED_STREAM };
  Layout layout = {
    .feed = feeds[g_rand_int_range (rand, 0, G_N_ELEMENTS (feeds))]
  };

  layout.queue_before_demuxer = g_rand_int_range (rand, 0, 5) == 0;
  layout.queue_before_decoder = g_rand_int_range (rand, 0, 3) == 0;
  layout.queue_after_decoder = g_rand_int_range (rand, 0, 3) == 0;
  layout.has_converter = g_rand_int_range (rand, 0, 6) == 0;
  layout.has_pool = g_rand_int_range (rand, 0, 4) == 0;
  return layout;
}

static Settings
draw_settings (GRand *rand, const Subject *subject, Diary *diary)
{
  g_autoptr (GString) text = g_string_new ("set");
  Settings settings = { 0 };

  for (Knob knob = 0; knob < N_KNOBS; knob++) {
    if (g_rand_int_range (rand, 0, 3) == 0)
      settings.of[knob] = knob_draw (knob, rand, subject->is_film);
    if (settings.of[knob] != 0)
      g_string_append_printf (text, " %s=%s", knob_name (knob),
          knob_value (knob, settings.of[knob]));
  }
  diary_say (diary, ENTRY_REMARK, "%s", text->str);
  return settings;
}

/* From a start of the pipeline to its stop. */
static gboolean
play (Stage *stage, const Subject *subject, const Layout *layout, GRand *rand)
{
  guint at = stage->diary->entries->len;
  Settings settings = draw_settings (rand, subject, stage->diary);
  Straight *straight =
      straight_new (subject->file, layout, &settings, stage->diary);
  GstState state = g_rand_boolean (rand) ? GST_STATE_READY : GST_STATE_NULL;
  g_autofree gchar *fault = NULL;

  if (straight) {
    act_at_random (stage, subject, straight, &settings, rand);
    diary_say (stage->diary, ENTRY_STOPS, "go to %s",
        gst_element_state_get_name (state));
    stage_stop (stage, state);
  }
  fault = judge_diary (stage->diary, &at, subject, &settings, straight);
  if (fault)
    report (fault, at);
  g_clear_pointer (&straight, straight_free);
  return fault == NULL;
}

static gboolean
run (guint32 seed)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  Layout layout = draw_layout (rand);
  Subject subject;
  Stage *stage;
  Diary diary;
  gboolean ok;

  /* In case it crashes. */
  g_print ("Run %u\n", seed);
  diary_init (&diary);
  set_current (seed, &diary, FALSE);
  subject_draw (&subject, rand);
  diary_say (&diary, ENTRY_REMARK, "%s", subject.description->str);
  stage = stage_new (subject.file, &layout, &diary);
  do
    ok = play (stage, &subject, &layout, rand);
  while (ok && g_rand_int_range (rand, 0, 4) == 0);
  set_current (seed, NULL, FALSE);
  stage_free (stage);
  subject_clear (&subject);
  diary_clear (&diary);
  return ok;
}

int
main (int argc, char **argv)
{
  g_autoptr (GString) failed = g_string_new (NULL);
  guint32 first, count;
  const gchar *missing;
  GThread *watchdog;

  gst_init (&argc, &argv);
  first = argc > 1 ? g_ascii_strtoull (argv[1], NULL, 10) : 0;
  count = argc > 2 ? g_ascii_strtoull (argv[2], NULL, 10) : DEFAULT_COUNT;
  current.patience =
      argc > 3 ? g_ascii_strtoll (argv[3], NULL, 10) : DEFAULT_PATIENCE;
  if ((missing = knobs_find_missing ())) {
    g_print ("The property %s is neither drawn nor out of scope.\n", missing);
    return EXIT_FAILURE;
  }
  checker_install ();
  /* A critical fails its run, which is then printed. */
  g_log_set_always_fatal (G_LOG_FATAL_MASK);
  g_log_set_default_handler (take_log, NULL);
  current.program = argv[0];
  watchdog = g_thread_new ("watchdog", watch, NULL);
  for (guint32 n = 0; n < count; n++) {
    if (!run (first + n))
      g_string_append_printf (failed, " %u", first + n);
  }
  set_current (0, NULL, TRUE);
  g_thread_join (watchdog);
  g_print ("Of %u runs, these failed:%s\n", count,
      failed->len > 0 ? failed->str : " none");
  return failed->len > 0 || count == 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
