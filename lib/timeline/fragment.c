/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/fragment.h"

#include <string.h>

#include "timeline/clock.h"

#define MAX_LISTED_NAMES 100

/* Digits with an optional fraction. Returns what follows them, or NULL. */
static const char *
parse_decimal (const char *text, double *value)
{
  size_t length = strspn (text, "0123456789.");
  char *end;

  *value = g_ascii_strtod (text, &end);
  return length > 0 && end == text + length ? end : NULL;
}

/* A clock value of SMIL: [[hours:]minutes:]seconds, or a number with a unit. */
static gboolean
parse_clock (const char *text, guint64 *time)
{
  static const struct
  {
    const char *name;
    double seconds;
  } units[] = { { "", 1 }, { "s", 1 }, { "ms", 0.001 }, { "min", 60 },
    { "h", 3600 } };
  double total = 0, value;
  guint n_colons = 0;

  while ((text = parse_decimal (text, &value)) && *text == ':' &&
      ++n_colons <= 2) {
    total = (total + value) * 60;
    text++;
  }
  for (guint i = 0; text && i < (n_colons ? 1 : G_N_ELEMENTS (units)); i++) {
    if (g_str_equal (text, units[i].name)) {
      total = (total + value) * units[i].seconds;
      *time = (guint64) (MIN (total, (double) mng_limit (MNG_LIMIT_PLAY_TIME)) *
              MNG_SECOND +
          0.5);
      return TRUE;
    }
  }
  return FALSE;
}

static gboolean
parse_number (const char *text, guint64 *number)
{
  return g_ascii_string_to_unsigned (text, 10, 0, G_MAXINT64, number, NULL);
}

/* @text is what follows the opening parenthesis. */
static gboolean
parse_range (MngFragment *fragment, const char *text)
{
  g_auto (GStrv) ends = NULL;
  g_autofree char *inside = NULL;

  if (!g_str_has_suffix (text, ")"))
    return FALSE;
  inside = g_strndup (text, strlen (text) - 1);
  if (fragment->kind == MNG_FRAGMENT_FRAME)
    return parse_number (inside, &fragment->first) &&
        parse_number (inside, &fragment->last);
  ends = g_strsplit (inside, "-", 2);
  if (g_strv_length (ends) != 2)
    return FALSE;
  if (fragment->kind == MNG_FRAGMENT_CLOCK)
    return parse_clock (ends[0], &fragment->first) &&
        parse_clock (ends[1], &fragment->last) &&
        fragment->first < fragment->last;
  return parse_number (ends[0], &fragment->first) &&
      parse_number (ends[1], &fragment->last) &&
      fragment->first <= fragment->last;
}

MngFragment
mng_fragment_parse (const char *text)
{
  static const char *const prefixes[] = {
    [MNG_FRAGMENT_CLOCK] = "clock(",
    [MNG_FRAGMENT_FRAME] = "frame(",
    [MNG_FRAGMENT_FRAMES] = "frames(",
  };
  MngFragment fragment = { 0 };
  g_autofree char *clean = text ? mng_text_make_printable (text) : NULL;

  if (!clean)
    return fragment;
  fragment.kind = MNG_FRAGMENT_MALFORMED;
  if (strlen (clean) >= sizeof fragment.text)
    return fragment;
  g_strlcpy (fragment.text, clean, sizeof fragment.text);
  fragment.kind = MNG_FRAGMENT_NAME;
  for (guint kind = MNG_FRAGMENT_CLOCK; kind <= MNG_FRAGMENT_FRAMES; kind++) {
    gsize length = strlen (prefixes[kind]);

    if (g_ascii_strncasecmp (clean, prefixes[kind], length) != 0)
      continue;
    fragment.kind = kind;
    if (!parse_range (&fragment, clean + length))
      fragment.kind = MNG_FRAGMENT_MALFORMED;
  }
  return fragment;
}

typedef struct
{
  const char *wanted;
  gboolean has_wanted;
  GString *list;
  guint count;
} Names;

static void
add_name (const MngMetadataEntry *entry, gpointer data)
{
  Names *names = data;

  if (!mng_text_is_name (entry->kind))
    return;
  names->has_wanted |= g_str_equal (entry->text, names->wanted);
  if (++names->count <= MAX_LISTED_NAMES)
    g_string_append_printf (
        names->list, "%s\"%s\"", names->count > 1 ? ", " : "", entry->text);
}

char *
mng_fragment_describe_missing (
    const MngFragment *fragment, MngMetadata *metadata)
{
  g_autoptr (GString) list = g_string_new (NULL);
  Names names = { .wanted = fragment->text, .list = list };

  if (fragment->kind != MNG_FRAGMENT_NAME)
    return g_strdup_printf ("it ends before %s", fragment->text);
  mng_metadata_foreach (metadata, add_name, &names);
  if (names.has_wanted)
    return g_strdup_printf ("its part \"%s\" has no picture", fragment->text);
  if (names.count > MAX_LISTED_NAMES)
    g_string_append_printf (
        list, " and %u more", names.count - MAX_LISTED_NAMES);
  return g_strdup_printf ("it has no part named \"%s\"; %s%s", fragment->text,
      names.count ? "its names are " : "it has no names at all", list->str);
}
