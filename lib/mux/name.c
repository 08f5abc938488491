/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mux/name.h"

#include <string.h>

MngName
mng_name_from_latin1 (const guint8 *text, gsize length)
{
  MngName name = { "" };
  gsize n = 0;

  for (gsize i = 0; i < length && text[i] && n < MNG_MAX_NAME; i++) {
    if ((text[i] > ' ' && text[i] < 0x7f) || text[i] > 0xa0)
      name.text[n++] = (char) text[i];
    else if (n > 0 && name.text[n - 1] != ' ')
      name.text[n++] = ' ';
  }
  g_strchomp (name.text);
  return name;
}

MngName
mng_name_from_utf8 (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  g_autoptr (GString) latin1 = g_string_new (NULL);

  for (const char *at = valid; *at; at = g_utf8_next_char (at)) {
    gunichar c = g_utf8_get_char (at);

    g_string_append_c (latin1, c <= G_MAXUINT8 ? (char) c : '?');
  }
  return mng_name_from_latin1 ((const guint8 *) latin1->str, latin1->len);
}
