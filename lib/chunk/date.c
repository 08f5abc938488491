/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chunk/date.h"

#include <string.h>

/* PNG recommends RFC 1123: "Mon, 21 Dec 2026 15:04:05 +0100". */
static GDateTime *
parse_mail_date (const char *text)
{
  static const char months[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
  const char *comma = strstr (text, ", "), *month;
  g_auto (GStrv) words = g_strsplit (comma ? comma + 2 : text, " ", 5);
  g_autofree char *iso = NULL;

  if (g_strv_length (words) != 5 || strlen (words[1]) != 3 ||
      !(month = strstr (months, words[1])))
    return NULL;
  iso = g_strdup_printf ("%s-%02d-%s%sT%s%s", words[2],
      (gint) (month - months) / 3 + 1, strlen (words[0]) == 1 ? "0" : "",
      words[0], words[3],
      words[4][0] == '+' || words[4][0] == '-' ? words[4] : "Z");
  return g_date_time_new_from_iso8601 (iso, NULL);
}

GDateTime *
mng_date_parse (const char *text, gboolean *has_time)
{
  g_autoptr (GTimeZone) utc = g_time_zone_new_utc ();
  g_autofree char *midnight = g_strconcat (text, "T00:00:00", NULL);
  GDateTime *date = g_date_time_new_from_iso8601 (text, utc);

  if (!date)
    date = parse_mail_date (text);
  *has_time = date != NULL;
  return date ? date : g_date_time_new_from_iso8601 (midnight, utc);
}
