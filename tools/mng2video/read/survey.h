/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the one scan of the input tells, before anything is decoded. The demuxer
 * takes over its index. */
#pragma once

#include "options.h"
#include "read/footage/footage.h"
#include "read/input.h"
#include "timeline/index.h"

#define PLAYS_FOREVER 0

typedef struct
{
  Input input;
  /* NULL for an MNG. Otherwise the index has only the texts of a PNG, and the
   * summary and the schedule say only what a plan needs. */
  Footage *footage;
  MngIndex *index;
  MngSummary summary;
  MngSchedule schedule;
  MngInventory inventory; /* zeroed for --thumbnail */
  guint64 next_file; /* where another follows it in the input, or 0 */
  MngSize size; /* the one that is on screen longest */
  /* Of all passes. Without @has_totals they are of the part that was read. */
  gboolean has_totals;
  guint64 duration, frames;
} Survey;

/* @survey starts zeroed. Reports an input that cannot be read, or has no frame.
 */
gboolean survey_take (
    Survey *survey, const Options *options, const gchar *path);
/* The same for the file that follows @before, which must outlive @survey. */
gboolean survey_take_next (
    Survey *survey, const Options *options, const Survey *before);
/* How often the file asks to be played. */
guint survey_count_plays (const Survey *survey);
void survey_clear (Survey *survey);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Survey, survey_clear)
