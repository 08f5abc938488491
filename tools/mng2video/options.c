/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "options.h"

#include <string.h>
#include <unistd.h>

#include "report.h"
#include "values.h"

#define SEE_HELP "; see mng2video --help"

static const gchar *const dispose_names[] = {
  [MNG_DISPOSE_AUTO] = "auto",
  [MNG_DISPOSE_FILE] = "file",
  [MNG_DISPOSE_BACKGROUND] = "background",
  NULL,
};

static const gchar *const profile_names[] = {
  [MNG_ENCODE_LC] = "lc",
  [MNG_ENCODE_VLC] = "vlc",
  [MNG_ENCODE_FULL] = "full",
  NULL,
};

static gboolean
parse_name (const gchar *text, const gchar *const *names, guint *index)
{
  for (*index = 0; names[*index]; ++*index) {
    if (g_str_equal (text, names[*index]))
      return TRUE;
  }
  return FALSE;
}

static gboolean
take_value (const gchar *name, const gchar *text, gpointer data, GError **error)
{
  Options *options = data;
  const gchar *wanted = "a whole number, 1 or more";
  g_autofree gchar *formats = NULL;
  gboolean ok;

  options->has_values = TRUE;
  if (g_str_equal (name, "--format")) {
    formats = format_list_names ("");
    wanted = formats;
    ok = (options->format = format_find (text)) != NULL;
  } else if (g_str_equal (name, "--fps")) {
    wanted = "a rate up to " G_STRINGIFY (MAX_FPS) ", like 30 or 30000/1001";
    ok = parse_rate (text, &options->fps_n, &options->fps_d);
  } else if (g_str_equal (name, "--background")) {
    wanted = "a colour, like white or '#336699', or transparent";
    options->transparent = g_ascii_strcasecmp (text, "transparent") == 0;
    options->background = 0;
    options->has_background =
        !options->transparent && parse_color (text, &options->background);
    ok = options->transparent || options->has_background;
  } else if (g_str_equal (name, "--start") || g_str_equal (name, "--end")) {
    wanted = "a time, like 2.5 or 1:30";
    ok = parse_time (
        text, g_str_equal (name, "--end") ? &options->end : &options->start);
  } else if (g_str_equal (name, "--loop")) {
    wanted = "a whole number, 1 or more, or forever";
    options->loop = MNG_LOOP_FOREVER;
    ok = g_str_equal (text, "forever") || g_str_equal (text, "0") ||
        parse_count (text, &options->loop);
  } else if (g_str_equal (name, "--size")) {
    wanted = "a size, like 640x480, 640x or x480";
    ok = parse_size (text, &options->width, &options->height);
  } else if (g_str_equal (name, "--crop")) {
    wanted = "a size and its top left corner, like 256x224+0+8";
    ok = parse_rect (text, &options->crop);
  } else if (g_str_equal (name, "--rotate")) {
    wanted = "90, 180 or 270";
    ok = parse_rotation (text, &options->rotation);
  } else if (g_str_equal (name, "--pad")) {
    wanted = "a size, like 1920x1080";
    ok = parse_whole_size (text, &options->pad);
  } else if (g_str_equal (name, "--audio-offset")) {
    wanted = "a time, like 0.25 or -0.25";
    ok = options->has_audio_offset =
        parse_offset (text, &options->audio_offset);
  } else if (g_str_equal (name, "--sheet")) {
    ok = parse_count (text, &options->sheet);
  } else if (g_str_equal (name, "--aspect")) {
    wanted = "a shape, like 4:3";
    ok = parse_aspect (text, &options->aspect_n, &options->aspect_d);
  } else if (g_str_equal (name, "--quality")) {
    wanted = "a whole number from 0 to 100";
    ok = parse_up_to (text, 100, &options->quality);
  } else if (g_str_equal (name, "--effort")) {
    wanted = "a whole number from 0 to " G_STRINGIFY (MAX_EFFORT);
    ok = parse_up_to (text, MAX_EFFORT, &options->effort);
  } else if (g_str_equal (name, "--fragment")) {
    wanted = MNG_FRAGMENT_FORMS;
    options->fragment = mng_fragment_parse (text);
    ok = options->fragment.kind != MNG_FRAGMENT_NONE &&
        options->fragment.kind != MNG_FRAGMENT_MALFORMED;
  } else if (g_str_equal (name, "--dispose")) {
    wanted = "auto, file or background";
    ok = parse_name (text, dispose_names, &options->dispose);
  } else if (g_str_equal (name, "--profile")) {
    wanted = "lc, vlc or full";
    ok = options->has_profile =
        parse_name (text, profile_names, &options->profile);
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
looks_like_input (const gchar *path)
{
  return g_regex_match_simple (
      "\\.(mng|jng|pnf)$", path, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* A pattern that matches two files must not make the second one the output. A
 * name that no file has was not matched. */
static gboolean
is_second_input (const Options *options)
{
  const Format *format = options->format;
  gchar *const *paths = options->inputs;

  if (options->thumbnail || !looks_like_input (paths[1]))
    return FALSE;
  return (format && !format_has (format, FORMAT_IMPORTS)) ||
      (looks_like_input (paths[0]) &&
          g_file_test (paths[1], G_FILE_TEST_EXISTS));
}

static guint
count_paths (gchar **paths, const gchar *wanted)
{
  guint count = 0;

  for (; paths && *paths; paths++)
    count += !wanted || g_str_equal (*paths, wanted);
  return count;
}

static gboolean
check_sounds (const Options *options)
{
  guint n_sounds = count_paths (options->audio, NULL);
  guint n_inputs = count_paths (options->inputs, NULL);

  if (n_sounds == 0)
    return !options->has_audio_offset ||
        report_error ("--audio-offset needs --audio");
  if (n_sounds == count_paths (options->audio, ""))
    return report_error ("--audio needs the name of a file");
  if (n_sounds > 1 && !options->join)
    return report_error ("several sounds need --join");
  return n_sounds == 1 || n_sounds == n_inputs ||
      report_error ("give --audio once, or once for each of the %u inputs; "
                    "--audio '' is no sound",
          n_inputs);
}

static gboolean
check_pipes (const Options *options)
{
  guint n_inputs = count_paths (options->inputs, "-");
  guint n_sounds = count_paths (options->audio, "-");

  if (n_inputs > 0 && !options->output)
    return report_error ("the standard input has no name; give OUT");
  if (n_inputs > 0 && n_sounds > 0)
    return report_error ("IN and --audio cannot both be the standard input");
  if (n_inputs > 1 || n_sounds > 1)
    return report_error ("the standard input can be read only once");
  if (n_sounds > 0 && options_is_batch (options))
    return report_error ("the standard input can serve only one conversion");
  return !is_standard_stream (options->output) || !isatty (STDOUT_FILENO) ||
      report_error ("the standard output is a terminal; use a pipe or a file");
}

/* Takes OUT from among the inputs, if it is there. */
static gboolean
settle_files (Options *options)
{
  guint n_files = options->inputs ? g_strv_length (options->inputs) : 0;

  if (n_files == 0)
    return report_error ("an input file is needed" SEE_HELP);
  if (options->output && options->output_dir)
    return report_error ("--output and --output-dir exclude each other");
  if (options->join)
    return options->output ||
        report_error ("--join writes one file, which --output names");
  if (n_files == 2 && !options->output && !options->output_dir &&
      !is_second_input (options))
    options->output = g_steal_pointer (&options->inputs[--n_files]);
  return n_files == 1 || options->output_dir ||
      report_error ("several inputs need --output-dir or --join, and an MNG "
                    "to overwrite needs --output" SEE_HELP);
}

static gboolean
settle_sheet (Options *options)
{
  const Format *format = options->format;

  if (!format)
    format = options->output ? format_for_path (options->output)
                             : format_find ("png");
  if (is_standard_stream (options->output))
    return report_error ("--sheet writes two files, and so not to a pipe");
  options->format = &sheet_format;
  return format == format_find ("png") ||
      report_error ("--sheet writes PNG, so OUT must end in .png");
}

static gboolean
settle_format (Options *options)
{
  g_autofree gchar *extensions = format_list_names (".");

  if (options->sheet)
    return settle_sheet (options);
  if (options->thumbnail) {
    if (options->format && options->format != format_find ("png"))
      return report_error ("--thumbnail writes PNG, and takes no --format");
    options->format = format_find ("png");
  }
  if (!options->format)
    options->format = options->output ? format_for_path (options->output)
                                      : options->usual_format;
  if (!options->format && is_standard_stream (options->output))
    return report_error ("the standard output needs --format" SEE_HELP);
  return options->format ||
      report_error ("%s: without --format, the name must end in one of %s",
          options->output, extensions);
}

static gboolean
check_padding (MngSize pad, const Format *format)
{
  if (pad.width > 0 && MIN (pad.width, pad.height) < format->min_side)
    return report_error (".%s needs at least %u pixels a side for --pad",
        format->name, format->min_side);
  return !format_has (format, FORMAT_YUV) ||
      (pad.width % 2 == 0 && pad.height % 2 == 0) ||
      report_error (".%s needs even sides for --pad", format->name);
}

/* An option is never ignored in silence. */
static gboolean
check_format (const Options *options)
{
  const Format *format = options->format;

  if (options->audio && !format->sound.name)
    return report_error (".%s cannot hold the sound of --audio", format->name);
  if (options->quality != QUALITY_UNSET && !format_has (format, FORMAT_LOSSY))
    return report_error (".%s has no --quality to choose", format->name);
  if (options->effort != EFFORT_UNSET && !format_has (format, FORMAT_EFFORT))
    return report_error (".%s has no --effort to choose", format->name);
  if (options->has_profile && format != format_find ("mng"))
    return report_error (".%s has no --profile to choose", format->name);
  if (options->transparent &&
      !format_has (format, FORMAT_ALPHA | FORMAT_ALPHA_ON_REQUEST))
    return report_error (
        ".%s has no alpha for --background transparent", format->name);
  if (options->loop == MNG_LOOP_FOREVER &&
      !format_has (format, FORMAT_REPEATS) &&
      !GST_CLOCK_TIME_IS_VALID (options->end))
    return report_error (
        ".%s cannot repeat for ever; give --loop a count, or give an --end",
        format->name);
  return check_padding (options->pad, format);
}

static gboolean
settle_extraction (Options *options)
{
  guint n_files = options->inputs ? g_strv_length (options->inputs) : 0;

  if (options->has_values || options->keeps_samples || options->audio ||
      options->join || options->output)
    return report_error ("--extract converts nothing, and takes only --deltas, "
                         "--strict, --force and --quiet");
  if (n_files == 2 && !options->output_dir)
    options->output_dir = g_steal_pointer (&options->inputs[--n_files]);
  return (n_files == 1 && options->output_dir && *options->output_dir &&
             !is_standard_stream (options->output_dir)) ||
      report_error ("--extract takes one file and a folder" SEE_HELP);
}

static gboolean
check_inspection (const Options *options)
{
  const gchar *name = options->check ? "--check" : "--info";

  if (!options->inputs)
    return report_error ("an input file is needed" SEE_HELP);
  if (options->output || options->output_dir || options->join ||
      options->strict || options->extract)
    return report_error (
        "%s writes nothing, and takes only inputs" SEE_HELP, name);
  if (options->check && (options->has_values || options->audio))
    return report_error ("--check reads all of each input as it is, and takes "
                         "only --info, --json and --quiet");
  return count_paths (options->inputs, "-") <= 1 ||
      report_error ("the standard input can be read only once");
}

static gboolean
check (Options *options)
{
  gboolean has_size = options->width || options->height;

  if (options->deltas && !options->extract)
    return report_error ("--deltas goes only with --extract");
  if (options_inspect (options))
    return check_inspection (options);
  if (options->json)
    return report_error ("--json goes only with --info or --check");
  if (options->extract)
    return settle_extraction (options);
  if (!settle_files (options) || !check_sounds (options) ||
      !check_pipes (options))
    return FALSE;
  if (options->join && options->fragment.kind != MNG_FRAGMENT_NONE)
    return report_error ("--fragment names a part of one file; with --join, "
                         "use --start and --end");
  if (options->thumbnail &&
      (options->join || options->sheet || options->pad.width > 0))
    return report_error ("--thumbnail excludes --join, --pad and --sheet");
  if (options->end <= options->start)
    return report_error ("--end must be after --start");
  if (has_size && (options->scale > 1 || options->thumbnail))
    return report_error ("--size excludes --scale and --thumbnail");
  return settle_format (options) && check_format (options);
}

#define VALUE(name, text, value)                               \
  {                                                            \
    name, 0, 0, G_OPTION_ARG_CALLBACK, take_value, text, value \
  }
#define PATH(name, letter, field, text, value)                           \
  {                                                                      \
    name, letter, 0, G_OPTION_ARG_FILENAME, &options->field, text, value \
  }
#define FLAG(name, letter, flag, text)                   \
  {                                                      \
    name, letter, 0, G_OPTION_ARG_NONE, flag, text, NULL \
  }

static void
add_group (GOptionContext *context, Options *options, const gchar *name,
    const gchar *title, const GOptionEntry *entries)
{
  GOptionGroup *group = g_option_group_new (name, title, "", options, NULL);

  g_option_group_add_entries (group, entries);
  g_option_context_add_group (context, group);
}

static void
add_conversion_groups (GOptionContext *context, Options *options)
{
  const GOptionEntry output[] = {
    PATH (
        "output", 'o', output, "Write to OUT; - is the standard output", "OUT"),
    PATH ("output-dir", 0, output_dir, "Convert each input into this folder",
        "DIR"),
    FLAG ("join", 0, &options->join, "Make one output of all inputs"),
    VALUE ("format", "Write this format, whatever OUT's name", "NAME"),
    VALUE ("quality", "From 0 to 100, for the formats that can be lossy", "N"),
    VALUE (
        "effort", "From 0, the quickest, to 9, the smallest; default 5", "N"),
    VALUE ("profile", "Code an MNG anew, as lc, vlc or full", "NAME"),
    VALUE ("sheet", "Write one PNG of all frames, and a .json", "COLUMNS"),
    VALUE ("thumbnail", "Write one PNG, at most SIZE by SIZE", "SIZE"),
    FLAG ("strict", 0, &options->strict, "Fail at any warning"),
    FLAG ("force", 'f', &options->force, "Overwrite OUT if it exists"),
    FLAG ("yes", 'y', &options->force, "The same, as in FFmpeg"),
    { 0 },
  };
  const GOptionEntry time[] = {
    VALUE ("start", "Start at [[hours:]minutes:]seconds", "TIME"),
    VALUE ("end", "End at this time of the animation", "TIME"),
    VALUE ("fragment", "Take a named part, clock(A-B), frame(N) or frames(M-N)",
        "PART"),
    VALUE ("fps", "Repeat and drop frames to give this rate", "RATE"),
    VALUE ("loop", "Play the animation N times, or forever", "N"),
    { 0 },
  };
  const GOptionEntry picture[] = {
    VALUE ("crop", "Keep only this part of the picture", "WxH+X+Y"),
    VALUE ("rotate", "Then turn it clockwise: 90, 180 or 270", "DEGREES"),
    VALUE ("aspect", "Give the picture this shape, such as 4:3", "W:H"),
    VALUE ("scale", "Enlarge N times, with sharp pixels", "N"),
    VALUE ("size", "Fit into this size; a side may be left out", "WxH"),
    VALUE ("pad", "Last, centre it on a background of this size", "WxH"),
    VALUE ("background", "Blend on a name or #rrggbb, or stay transparent",
        "COLOR"),
    FLAG ("no-color-management", 0, &options->keeps_samples,
        "Keep the stored samples and their colour tags"),
    VALUE ("dispose", "Clear between frames: auto, file or background", "HOW"),
    { 0 },
  };
  const GOptionEntry sound[] = {
    { "audio", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->audio,
        "Add the sound in FILE, such as an emulator's WAV", "FILE" },
    VALUE ("audio-offset", "Start the sound later, or earlier if negative",
        "TIME"),
    { 0 },
  };

  add_group (context, options, "writing", "Output:", output);
  add_group (context, options, "time", "Time:", time);
  add_group (context, options, "picture", "Picture:", picture);
  add_group (context, options, "sound", "Sound:", sound);
}

static void
add_other_groups (GOptionContext *context, Options *options, gboolean *help)
{
  const GOptionEntry reading[] = {
    FLAG ("info", 0, &options->info, "Describe each input"),
    FLAG ("check", 0, &options->check,
        "Decode each input, and report damage and broken rules"),
    FLAG ("json", 0, &options->json, "Print either as JSON, a line for each"),
    FLAG ("extract", 0, &options->extract,
        "Write the PNGs and JNGs in IN to the folder OUT"),
    FLAG ("deltas", 0, &options->deltas,
        "With --extract, also write each Delta-PNG's result"),
    { 0 },
  };
  const GOptionEntry messages[] = {
    FLAG ("quiet", 'q', &options->quiet, "Print nothing but errors"),
    FLAG ("version", 0, &options->version, "Print the version"),
    FLAG ("help", 'h', help, "Print this summary"),
    { "help-all", '?', G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_NONE, help, NULL,
        NULL },
    { 0 },
  };

  add_group (context, options, "reading", "Instead of converting:", reading);
  add_group (context, options, "messages", "Messages:", messages);
}

gboolean
options_parse (Options *options, gint argc, gchar **argv)
{
  static const gchar closing[] =
      "Examples:\n"
      "  mng2video --loop forever logo.mng logo.webp\n"
      "  mng2video --audio game.wav --aspect 4:3 --size x1080 game.mng\n"
      "  mng2video --format gif --output-dir gifs *.mng\n"
      "  mng2video --format y4m game.mng - | mpv -\n"
      "  mng2video --check *.mng\n"
      "\n"
      "Exit status:\n"
      "  0      Success\n"
      "  1      Failure; with --check, an input is damaged or unreadable\n"
      "  2      A wrong command line\n"
      "  3      With --check, an input plays, but breaks a rule\n"
      "  128+N  Ended by signal N";
  const GOptionEntry files[] = {
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->inputs,
        NULL, "IN [OUT]" },
    { 0 },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autofree gchar *program = g_path_get_basename (argv[0]);
  const Format *usual =
      format_find (g_str_equal (program, "video2mng") ? "mng" : "mp4");
  g_autofree gchar *uses = format_list_uses ();
  g_autofree gchar *summary = g_strconcat (
      "Converts an MNG or JNG file. IN and OUT may be -, for a pipe. OUT is\n"
      "IN's name with .",
      usual->name, " unless it is given; its extension picks the format:", uses,
      "\nFor .mng and .jng, IN may also be a GIF, an APNG, a WebP, a video, or "
      "numbered\n"
      "images such as frame%04d.png.",
      NULL);
  g_autoptr (GError) error = NULL;
  gboolean help = FALSE;

  *options = (Options){ .usual_format = usual,
    .scale = 1,
    .quality = QUALITY_UNSET,
    .effort = EFFORT_UNSET,
    .end = GST_CLOCK_TIME_NONE };
  g_option_context_add_main_entries (context, files, NULL);
  add_conversion_groups (context, options);
  add_other_groups (context, options, &help);
  g_option_context_set_summary (context, summary);
  g_option_context_set_description (context, closing);
  /* GLib's own --help exits with 0 even if it could not be printed. */
  g_option_context_set_help_enabled (context, FALSE);
  if (!g_option_context_parse (context, &argc, &argv, &error))
    return report_error ("%s" SEE_HELP, error->message);
  if (help)
    options->help = g_option_context_get_help (context, FALSE, NULL);
  return help || options->version || check (options);
}

void
options_clear (Options *options)
{
  g_strfreev (options->inputs);
  g_free (options->output);
  g_free (options->output_dir);
  g_strfreev (options->audio);
  g_free (options->help);
}

gchar *
options_get_output (const Options *options, const gchar *input)
{
  g_autofree gchar *stem = g_path_get_basename (input), *name = NULL;
  gchar *dot = strrchr (stem, '.');

  if (options->output)
    return g_strdup (options->output);
  if (dot && dot != stem)
    *dot = '\0';
  name = g_strconcat (stem, ".", options->format->name, NULL);
  return g_build_filename (
      options->output_dir ? options->output_dir : "", name, NULL);
}

/* A format with a repeat count holds the animation once. */
gint
options_count_passes (const Options *options)
{
  if (options->loop == 0 ||
      (options->format && format_has (options->format, FORMAT_REPEATS)))
    return 1;
  return options->loop == MNG_LOOP_FOREVER &&
          !GST_CLOCK_TIME_IS_VALID (options->end)
      ? 1
      : options->loop;
}
