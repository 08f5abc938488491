/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Problems as messages on the bus. */
#pragma once

#include <gst/gst.h>

#include "base/problem.h"

#define GST_MNG_MAX_WARNINGS 8

/* The warnings that one stream has had. Starts zeroed. */
typedef struct
{
  guint count;
  gboolean has_truncation;
  guint64 offsets[GST_MNG_MAX_WARNINGS];
} GstMngWarnings;

void gst_mng_post_error (GstElement *element, const MngProblem *problem);
/* Posts once for each file offset, up to GST_MNG_MAX_WARNINGS. @outcome is a
 * sentence that tells the user what happens next. */
void gst_mng_post_warning (GstElement *element, GstMngWarnings *warnings,
    const MngProblem *problem, const gchar *outcome);
