/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Text from a file comes out as valid UTF-8 with no control codes. */

#include "chunk/text.h"
#include "support/writer.h"

typedef struct
{
  const char *name;
  const char *type;
  const char *head; /* with '|' for each null */
  const char *deflated; /* follows it, unless NULL */
  MngTextKind kind;
  const char *text;
} TextCase;

static const TextCase cases[] = {
  { "title", "tEXt", "Title|A", NULL, MNG_TEXT_TITLE, "A" },
  { "author", "tEXt", "Author|A", NULL, MNG_TEXT_AUTHOR, "A" },
  { "description", "tEXt", "Description|A", NULL, MNG_TEXT_DESCRIPTION, "A" },
  { "copyright", "tEXt", "Copyright|A", NULL, MNG_TEXT_COPYRIGHT, "A" },
  { "software", "tEXt", "Software|A", NULL, MNG_TEXT_SOFTWARE, "A" },
  { "lower-case", "tEXt", "comment|A", NULL, MNG_TEXT_COMMENT, "A" },
  { "creation", "tEXt", "Creation Time|2001", NULL, MNG_TEXT_CREATED, "2001" },
  { "other", "tEXt", "Sy\033stem|A", NULL, MNG_TEXT_OTHER, "System=A" },
  { "latin-1", "tEXt", "Title|caf\351", NULL, MNG_TEXT_TITLE, "caf\303\251" },
  { "controls", "tEXt", "Title|a\033[2J\a\177\233b|c", NULL, MNG_TEXT_TITLE,
      "a[2Jbc" },
  { "white-space", "tEXt", "Title|a\tb\r\nc", NULL, MNG_TEXT_TITLE, "a b\nc" },
  { "format-string", "tEXt", "Title|%s%n ! x", NULL, MNG_TEXT_TITLE,
      "%s%n ! x" },
  { "compressed", "zTXt", "Title||", "\351\033x", MNG_TEXT_TITLE, "\303\251x" },
  { "utf-8", "iTXt", "Title|||fr|Titre|\342\202\254", NULL, MNG_TEXT_TITLE,
      "\342\202\254" },
  { "compressed-utf-8", "iTXt", "Title|\1|||", "\342\202\254", MNG_TEXT_TITLE,
      "\342\202\254" },
  { "invalid-utf-8", "iTXt", "Title|||||a\377b\342", NULL, MNG_TEXT_TITLE,
      "a\303\277b\303\242" },
  { "reordering", "iTXt", "Title|||||a\342\200\256b\342\200\254\302\233", NULL,
      MNG_TEXT_TITLE, "ab" },
  { "time", "tIME", "\7\321\2\3\4\5\6", NULL, MNG_TEXT_MODIFIED,
      "2001-02-03T04:05:06Z" },
  { "leap-second", "tIME", "\7\316\14\37\27\73\74", NULL, MNG_TEXT_MODIFIED,
      "1998-12-31T23:59:59Z" },
  { "chapter", "SEEK", "a\nb\033\351", NULL, MNG_TEXT_CHAPTER, "a b\303\251" },
  { "no-such-day", "tIME", "\7\321\2\36\4\5\6", NULL, 0, NULL },
  { "no-separator", "tEXt", "Title", NULL, 0, NULL },
  { "no-keyword", "tEXt", "|A", NULL, 0, NULL },
  { "only-controls", "tEXt", "Title|\033\a", NULL, 0, NULL },
  { "not-deflated", "zTXt", "Title||plain", NULL, 0, NULL },
  { "short-itxt", "iTXt", "Title|||fr", NULL, 0, NULL },
  { "metadata", "zTXt", "Raw profile type exif||", "0a1b", 0, NULL },
};

static void
test_text (gconstpointer data)
{
  const TextCase *c = data;
  g_autoptr (GString) body = g_string_new (c->head);
  g_autoptr (GByteArray) file = g_byte_array_new ();
  g_autofree char *text = NULL;
  MngProblem problem = { 0 };
  MngTextKind kind = MNG_TEXT_OTHER;
  guint64 spent = 0;
  MngChunk chunk;

  for (gsize i = 0; i < body->len; i++) {
    if (body->str[i] == '|')
      body->str[i] = 0;
  }
  if (c->deflated) {
    g_autoptr (GBytes) rest = test_deflate (c->deflated, strlen (c->deflated));

    g_string_append_len (
        body, g_bytes_get_data (rest, NULL), (gssize) g_bytes_get_size (rest));
  }
  test_chunk_data (file, c->type, body->str, body->len);
  g_assert_true (mng_chunk_iter_next (
      &(MngChunkIter){ file->data, file->len, 0 }, &chunk));
  text = mng_text_parse (&chunk, &kind, &spent, &problem);
  g_assert_cmpstr (text, ==, c->text);
  g_assert_cmpint (problem.kind, ==, MNG_PROBLEM_NONE);
  if (c->text)
    g_assert_cmpint (kind, ==, c->kind);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *path = g_strconcat ("/text/", cases[i].name, NULL);

    g_test_add_data_func (path, &cases[i], test_text);
  }
  return g_test_run ();
}
