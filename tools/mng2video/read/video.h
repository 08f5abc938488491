/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames of the input, decoded and timed as the plan says. */
#pragma once

#include "module/shared.h"
#include "picture.h"
#include "plan.h"
#include "read/feed.h"
#include "read/footage/projector.h"
#include "read/leadin.h"

/* A file may be decoded more than once, but a problem is reported once. */
typedef enum
{
  VIDEO_REPORTS_ALL,
  VIDEO_REPORTS_ERRORS,
  VIDEO_REPORTS_NOTHING,
} VideoReports;

typedef struct
{
  Feed feed;
  guint64 n_decoded; /* frames of the input */
  GstClockTime reached; /* where the last frame of the output ends */

  /*< private >*/
  const Plan *plan;
  VideoReports reports;
  Pacer pacer;
  Projector
      *projector; /* in the place of the feed, for a clip that is no MNG */
  const Clip *clip; /* that the feed decodes */
  guint64 turn, first_turn; /* in the playlist */
  GstClockTime decoded; /* where the latest frame ends there */
  Frame *latest; /* of the input, or NULL */
  LeadIn *lead_in; /* until the first frame of a clip that may be copied */
  gboolean has_output;
  guint64 n_images, n_damaged_images; /* of this turn */
} Video;

/* @video starts zeroed. */
gboolean video_open (Video *video, const Plan *plan, VideoReports reports)
    SHARED (video_open);
void video_clear (Video *video) SHARED (video_clear);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Video, video_clear)

/* FALSE after an error, which is reported. @frame is NULL at the end, which a
 * signal brings about at once unless there has been no frame yet. */
gboolean video_read (Video *video, Frame **frame) SHARED (video_read);
/* Reports it if this clip's frames so far had images, and none could be
 * decoded. */
gboolean video_check_images (const Video *video);
