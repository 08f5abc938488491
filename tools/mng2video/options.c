/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "options.h"

#include "report.h"
#include "values.h"

static gboolean
take_value (const gchar *name, const gchar *text, gpointer data, GError **error)
{
  Options *options = data;
  const gchar *wanted = "a whole number, 1 or more";
  gboolean ok;

  if (g_str_equal (name, "--fps")) {
    wanted = "a rate up to " G_STRINGIFY (MAX_FPS) ", like 30 or 30000/1001";
    ok = parse_rate (text, &options->fps_n, &options->fps_d);
  } else if (g_str_equal (name, "--background")) {
    wanted = "a colour, like white or '#336699'";
    ok = options->has_background = parse_color (text, &options->background);
  } else if (g_str_equal (name, "--start") || g_str_equal (name, "--end")) {
    wanted = "a time, like 2.5 or 1:30";
    ok = parse_time (
        text, g_str_equal (name, "--end") ? &options->end : &options->start);
  } else if (g_str_equal (name, "--loop")) {
    ok = parse_count (text, &options->loop);
  } else {
    ok = parse_count (text,
        g_str_equal (name, "--scale") ? &options->scale : &options->thumbnail);
  }
  if (!ok)
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
        "%s takes %s, not '%s'", name, wanted, text);
  return ok;
}

static gboolean
check (Options *options)
{
  guint n_files = options->files ? g_strv_length (options->files) : 0;

  if (n_files != (options->info ? 1 : 2))
    return report_error ("%s; see mng2video --help",
        options->info ? "--info takes one file"
                      : "an input and an output file are needed");
  options->input = options->files[0];
  options->output = options->files[1];
  if (options->info)
    return TRUE;

  options->format =
      format_for_name (options->thumbnail ? ".png" : options->output);
  if (!options->format)
    return report_error (
        "%s: the name must end in .mp4, .webm, .mkv or .png", options->output);
  if (options->audio && !options->format->audio.factory)
    return report_error ("PNG files cannot hold the sound of --audio");
  if (options->end <= options->start)
    return report_error ("--end must be after --start");
  return TRUE;
}

#define VALUE(name, text, value)                               \
  {                                                            \
    name, 0, 0, G_OPTION_ARG_CALLBACK, take_value, text, value \
  }
#define FLAG(name, letter, text)                                    \
  {                                                                 \
#name, letter, 0, G_OPTION_ARG_NONE, &options->name, text, NULL \
  }

gboolean
options_parse (Options *options, gint argc, gchar **argv)
{
  const GOptionEntry entries[] = {
    { "audio", 0, 0, G_OPTION_ARG_FILENAME, &options->audio,
        "Add the sound in FILE, such as an emulator's WAV", "FILE" },
    VALUE ("fps", "Repeat and drop frames to give this rate", "RATE"),
    VALUE ("loop", "Play the animation N times", "N"),
    VALUE ("scale", "Enlarge N times, with sharp pixels", "N"),
    VALUE ("background", "Blend on a colour: a name or #rrggbb", "COLOR"),
    VALUE ("start", "Start at [[hours:]minutes:]seconds", "TIME"),
    VALUE ("end", "End at this time of the animation", "TIME"),
    VALUE ("thumbnail", "Write one PNG, at most SIZE by SIZE", "SIZE"),
    FLAG (force, 'f', "Overwrite OUT if it exists"),
    FLAG (quiet, 'q', "Print nothing but errors"),
    FLAG (info, 0, "Describe IN, and convert nothing"),
    FLAG (version, 0, "Print the version"),
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->files,
        NULL, "IN OUT" },
    { 0 },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  GOptionGroup *group = g_option_group_new ("", "", "", options, NULL);
  g_autoptr (GError) error = NULL;

  *options = (Options){ .loop = 1, .scale = 1, .end = GST_CLOCK_TIME_NONE };
  g_option_group_add_entries (group, entries);
  g_option_context_set_main_group (context, group);
  g_option_context_set_summary (context,
      "Converts an MNG or JNG file. The extension of OUT picks the format:\n"
      "  .mp4   H.264, for phones and browsers\n"
      "  .webm  VP9\n"
      "  .mkv   FFV1: lossless, with alpha\n"
      "  .png   a file for each frame: OUT-0001.png and so on");
  if (!g_option_context_parse (context, &argc, &argv, &error))
    return report_error ("%s; see mng2video --help", error->message);
  return options->version || check (options);
}

void
options_clear (Options *options)
{
  g_strfreev (options->files);
  g_free (options->audio);
}
