/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the chunk headers of the input tell, before anything is decoded. */
#pragma once

#include "options.h"
#include "timeline/index.h"

typedef struct
{
  MngIndex *index;
  MngSummary summary;
  MngSchedule schedule;
  /* Of all passes. Without @has_totals they are of the part that was read. */
  gboolean has_totals;
  guint64 duration, frames;
} Survey;

/* Reports an input that cannot be read, or has no frame. */
gboolean survey_take (Survey *survey, const Options *options);
void survey_clear (Survey *survey);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Survey, survey_clear)

/* Reports it unless @path is a regular file that can be read. */
gboolean survey_check_readable (const gchar *path);
