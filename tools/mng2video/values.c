/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "values.h"

#include <string.h>

#define DIGITS "0123456789"
#define MAX_SECONDS 1e9
#define MAX_ASPECT 1000

static gboolean
parse_integer (const gchar *text, gint least, gint most, gint *result)
{
  gint64 value;

  if (!g_ascii_isdigit (*text) ||
      !g_ascii_string_to_signed (text, 10, least, most, &value, NULL))
    return FALSE;
  *result = (gint) value;
  return TRUE;
}

gboolean
parse_count (const gchar *text, gint *count)
{
  return parse_integer (text, 1, G_MAXINT, count);
}

gboolean
parse_up_to (const gchar *text, gint max, gint *value)
{
  return parse_integer (text, 0, max, value);
}

gboolean
parse_size (const gchar *text, gint *width, gint *height)
{
  g_auto (GStrv) parts = g_strsplit_set (text, "xX", 2);

  *width = *height = 0;
  for (guint i = 0; parts[i]; i++) {
    if (*parts[i] && !parse_count (parts[i], i == 0 ? width : height))
      return FALSE;
  }
  return *width > 0 || *height > 0;
}

gboolean
parse_whole_size (const gchar *text, MngSize *size)
{
  gint width, height;
  gboolean ok = parse_size (text, &width, &height) && width > 0 && height > 0;

  *size = (MngSize){ (guint32) width, (guint32) height };
  return ok;
}

gboolean
parse_rect (const gchar *text, MngRect *rect)
{
  g_auto (GStrv) parts = g_strsplit (text, "+", 3);
  MngSize size;
  gint x, y;

  if (g_strv_length (parts) != 3 || !parse_whole_size (parts[0], &size) ||
      !parse_integer (parts[1], 0, G_MAXINT - (gint) size.width, &x) ||
      !parse_integer (parts[2], 0, G_MAXINT - (gint) size.height, &y))
    return FALSE;
  *rect = mng_rect_at (x, y, size.width, size.height);
  return TRUE;
}

gboolean
parse_rotation (const gchar *text, gint *degrees)
{
  return parse_integer (text, 90, 270, degrees) && *degrees % 90 == 0;
}

/* Without the signs, exponents and words that strtod() takes. */
static gboolean
parse_decimal (const gchar *text, gdouble *value)
{
  gchar *end;

  *value = g_ascii_strtod (text, &end);
  return end != text && !*end && !text[strspn (text, DIGITS ".")];
}

gboolean
parse_time (const gchar *text, GstClockTime *time)
{
  g_auto (GStrv) parts = g_strsplit (text, ":", 3);
  gdouble seconds = 0, part;

  for (guint i = 0; parts[i]; i++) {
    if (!parse_decimal (parts[i], &part) || (i > 0 && part >= 60))
      return FALSE;
    seconds = seconds * 60 + part;
  }
  if (!parts[0] || seconds > MAX_SECONDS)
    return FALSE;
  *time = (GstClockTime) (seconds * 1e6 + 0.5) * GST_USECOND;
  return TRUE;
}

gboolean
parse_offset (const gchar *text, GstClockTimeDiff *offset)
{
  GstClockTime time;

  if (!parse_time (text + (*text == '-' || *text == '+'), &time))
    return FALSE;
  *offset = *text == '-' ? -(GstClockTimeDiff) time : (GstClockTimeDiff) time;
  return TRUE;
}

/* A decimal number, or two whole ones with one of @dividers between them. */
static gboolean
parse_fraction (
    const gchar *text, const gchar *dividers, gint most, gint *num, gint *den)
{
  g_auto (GStrv) parts = g_strsplit_set (text, dividers, 2);
  gdouble value;

  if (g_strv_length (parts) == 2)
    return parse_count (parts[0], num) && parse_count (parts[1], den) &&
        gst_util_fraction_compare (*num, *den, most, 1) <= 0;
  if (!parse_decimal (text, &value) || value < 0.001 || value > most)
    return FALSE;
  gst_util_double_to_fraction (value, num, den);
  return TRUE;
}

gboolean
parse_rate (const gchar *text, gint *num, gint *den)
{
  return parse_fraction (text, "/", MAX_FPS, num, den);
}

gboolean
parse_aspect (const gchar *text, gint *num, gint *den)
{
  return parse_fraction (text, ":/", MAX_ASPECT, num, den);
}

gboolean
parse_color (const gchar *text, guint32 *color)
{
  static const struct
  {
    const gchar *name;
    guint32 color;
  } names[] = {
    { "black", 0x000000 },
    { "white", 0xffffff },
    { "gray", 0x808080 },
    { "grey", 0x808080 },
    { "red", 0xff0000 },
    { "green", 0x008000 },
    { "lime", 0x00ff00 },
    { "blue", 0x0000ff },
    { "yellow", 0xffff00 },
    { "cyan", 0x00ffff },
    { "magenta", 0xff00ff },
  };
  const gchar *digits = text + (*text == '#');
  gsize length = strlen (digits);

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    *color = names[i].color;
    if (g_ascii_strcasecmp (text, names[i].name) == 0)
      return TRUE;
  }
  if ((length != 3 && length != 6) ||
      strspn (digits, DIGITS "abcdefABCDEF") != length)
    return FALSE;
  *color = 0;
  for (gsize i = 0; i < 6; i++)
    *color = *color << 4 | g_ascii_xdigit_value (digits[i * length / 6]);
  return TRUE;
}
