/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mng2video: converts an MNG or JNG file to a video, an animation or images. */

#include <errno.h>
#include <locale.h>
#include <stdlib.h>

#include "config.h"
#include "convert.h"
#include "elements.h"
#include "extract.h"
#include "inspect/inspect.h"
#include "report.h"
#include "signals.h"

#define EXIT_USAGE 2
#define EXIT_BREAKS_RULE 3
#define EXIT_SIGNAL 128

static gboolean
print_text (const Options *options)
{
  if (options->help)
    g_print ("%s", options->help);
  else
    g_print ("mng2video %s\n", VERSION);
  return report_check_printed ();
}

typedef struct
{
  guint converted, warned, failed;
} Tally;

static void
report_tally (const Tally *tally, guint n_inputs)
{
  guint n_left = n_inputs - tally->converted - tally->failed;
  g_autofree gchar *left =
      n_left > 0 ? g_strdup_printf (", %u not begun", n_left) : NULL;

  report_result ("%u converted, %u of them with warnings, %u failed%s",
      tally->converted, tally->warned, tally->failed, left ? left : "");
}

/* An input that fails does not stop the others, but a signal does. */
static gboolean
convert_all (const Options *options)
{
  g_autoptr (Guard) guard = guard_new (options);
  Tally tally = { 0 };

  if (!format_load_writer (options->format))
    return FALSE;
  if (options->output_dir &&
      g_mkdir_with_parents (options->output_dir, 0777) != 0)
    return report_error ("%s: %s", options->output_dir, g_strerror (errno));

  if (options->join)
    return convert (options, guard, (const gchar *const *) options->inputs,
        options->output);
  for (gchar **input = options->inputs; *input && !signals_get_first ();
       input++) {
    g_autofree gchar *output = options_get_output (options, *input);
    guint64 n_warnings = report_count_warnings ();

    if (convert (options, guard, (const gchar *[]){ *input, NULL }, output)) {
      tally.converted++;
      tally.warned += report_count_warnings () > n_warnings;
    } else {
      tally.failed++;
    }
  }
  if (options_is_batch (options))
    report_tally (&tally, g_strv_length (options->inputs));
  return tally.failed == 0;
}

static int
run (const Options *options, gchar **argv)
{
  static const int statuses[] = { [VERDICT_SOUND] = EXIT_SUCCESS,
    [VERDICT_BREAKS_RULES] = EXIT_BREAKS_RULE,
    [VERDICT_DAMAGED] = EXIT_FAILURE };
  gboolean ok;

  if (options->help || options->version)
    ok = print_text (options);
  else if (options_inspect (options))
    return statuses[inspect (options)];
  else if (options->extract)
    ok = extract (options) && report_check_strict (options->inputs[0], 0);
  else
    ok = elements_register (argv, options->audio != NULL) &&
        convert_all (options);
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

int
main (int argc, char **argv)
{
  g_auto (Options) options = { 0 };
  g_auto (GStrv) words = g_strdupv (argv);
  int status;

  /* Only the character set: numbers are read and printed with a point. */
  setlocale (LC_CTYPE, "");
  if (!options_parse (&options, argc, argv))
    return EXIT_USAGE;
  report_set_quiet (options.quiet);
  report_set_strict (options.strict);
  signals_ignore_write_errors ();
  status = run (&options, words);
  return signals_get_first () ? EXIT_SIGNAL + signals_get_first () : status;
}
