/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstmngmessage.h"

#include "chunk/chunk.h"

static void
post (GstElement *element, GstMessageType type, const MngProblem *problem,
    gchar *text)
{
  MngChunkName name = mng_chunk_name (problem->chunk);
  GstStructure *details = gst_structure_new (
      "details", "offset", G_TYPE_UINT64, problem->offset, NULL);
  GQuark domain = GST_STREAM_ERROR;
  gint code = GST_STREAM_ERROR_DECODE;
  gchar *debug;

  if (problem->kind == MNG_PROBLEM_NOT_MNG) {
    code = GST_STREAM_ERROR_WRONG_TYPE;
  } else if (problem->kind == MNG_PROBLEM_MEMORY) {
    domain = GST_RESOURCE_ERROR;
    code = GST_RESOURCE_ERROR_NO_SPACE_LEFT;
  }
  if (problem->chunk) {
    gst_structure_set (details, "chunk", G_TYPE_STRING, name.text, NULL);
    debug = g_strdup_printf ("%s chunk at byte offset %" G_GUINT64_FORMAT,
        name.text, problem->offset);
  } else {
    debug =
        g_strdup_printf ("at byte offset %" G_GUINT64_FORMAT, problem->offset);
  }
  gst_element_message_full_with_details (element, type, domain, code, text,
      debug, __FILE__, GST_FUNCTION, __LINE__, details);
}

void
gst_mng_post_error (GstElement *element, const MngProblem *problem)
{
  post (element, GST_MESSAGE_ERROR, problem,
      g_strdup_printf ("The file %s: %s.",
          problem->kind == MNG_PROBLEM_DAMAGED ? "is damaged"
                                               : "cannot be played",
          problem->text));
}

void
gst_mng_post_warning (GstElement *element, GstMngWarnings *warnings,
    const MngProblem *problem, const gchar *outcome)
{
  /* Truncation is reported even after the maximum number of warnings. */
  gboolean truncated = problem->kind == MNG_PROBLEM_TRUNCATED;
  const gchar *state = problem->kind == MNG_PROBLEM_UNSUPPORTED
      ? "cannot be played in full"
      : "is damaged";

  for (guint i = 0; !truncated && i < warnings->count; i++) {
    if (warnings->offsets[i] == problem->offset)
      return;
  }
  if (truncated ? warnings->has_truncation
                : warnings->count == GST_MNG_MAX_WARNINGS)
    return;
  if (truncated)
    warnings->has_truncation = TRUE;
  else
    warnings->offsets[warnings->count++] = problem->offset;
  post (element, GST_MESSAGE_WARNING, problem,
      g_strdup_printf ("The file %s: %s. %s%s",
          truncated ? "is truncated" : state, problem->text, outcome,
          !truncated && warnings->count == GST_MNG_MAX_WARNINGS
              ? " Further damage is not reported."
              : ""));
}
