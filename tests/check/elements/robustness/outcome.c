/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "outcome.h"

static const GError *
get_error (GstMessage *message)
{
  return g_value_get_boxed (
      gst_structure_get_value (gst_message_get_structure (message), "gerror"));
}

static GstMessage *
expect_words (GstMessage *message, const gchar *words)
{
  const gchar *text = get_error (message)->message;

  fail_unless (strstr (text, words), "\"%s\" lacks \"%s\"", text, words);
  return message;
}

static GstMessage *
find_last_warning (Rig *rig)
{
  for (guint i = rig->messages->len; i-- > 0;) {
    if (GST_MESSAGE_TYPE (rig->messages->pdata[i]) == GST_MESSAGE_WARNING)
      return rig->messages->pdata[i];
  }
  return NULL;
}

void
outcome_expect_eos (Rig *rig, guint n_warnings)
{
  GstMessage *end = rig_play_until (rig, GST_MESSAGE_EOS);
  guint count = rig_count_messages (rig, GST_MESSAGE_WARNING);

  fail_unless (GST_MESSAGE_TYPE (end) == GST_MESSAGE_EOS,
      "a file of %u bytes: %s", rig->feed.file->len, get_error (end)->message);
  fail_unless (count == n_warnings,
      "a file of %u bytes has %u warnings, not %u: %s", rig->feed.file->len,
      count, n_warnings,
      count ? get_error (find_last_warning (rig))->message : "");
}

GstMessage *
outcome_expect_error (Rig *rig, const gchar *words)
{
  GstMessage *end = rig_play_until (rig, GST_MESSAGE_EOS);

  fail_unless (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR,
      "there is no error with \"%s\"", words);
  return expect_words (end, words);
}

GstMessage *
outcome_expect_warning (Rig *rig, const gchar *words)
{
  GstMessage *warning = find_last_warning (rig);

  fail_unless (warning, "there is no warning with \"%s\"", words);
  return expect_words (warning, words);
}

void
outcome_expect_place (GstMessage *message, const gchar *chunk, guint64 offset)
{
  g_autofree gchar *place =
      g_strdup_printf ("%s%sat byte offset %" G_GUINT64_FORMAT,
          chunk ? chunk : "", chunk ? " chunk " : "", offset);
  const gchar *debug =
      gst_structure_get_string (gst_message_get_structure (message), "debug");
  const GstStructure *details;
  guint64 found;

  fail_unless (
      g_str_has_suffix (debug, place), "\"%s\" is not \"%s\"", debug, place);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error_details (message, &details);
  else
    gst_message_parse_warning_details (message, &details);
  fail_unless (gst_structure_get_uint64 (details, "offset", &found));
  fail_unless_equals_uint64 (found, offset);
  if (chunk)
    fail_unless_equals_string (
        gst_structure_get_string (details, "chunk"), chunk);
}
