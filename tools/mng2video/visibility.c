/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "visibility.h"

#include "image/format.h"
#include "read/video.h"

/* The dark greys of symbolic icons are below this. */
#define MAX_DARK_SAMPLE 64
/* Any other picture shows what it is in its first frames. */
#define MAX_FRAMES 1000

typedef enum
{
  LOOK_EMPTY,
  LOOK_DARK_SHAPE,
  LOOK_FINE_ON_BLACK, /* it is light somewhere, or needs no background */
} Look;

static Look
look_at (const Picture *picture)
{
  gboolean has_shape = FALSE, has_gap = FALSE;

  for (gint y = 0; y < picture->info.height; y++) {
    for (gint x = 0; x < picture->info.width; x++) {
      const guint8 *pixel = picture_at (picture, x, y);
      guint light = MAX (pixel[0], MAX (pixel[1], pixel[2])), alpha = pixel[3];

      if (light * alpha > MAX_DARK_SAMPLE * 255)
        return LOOK_FINE_ON_BLACK;
      /* A faint white shape would be lost on white. */
      has_shape |= (255 - light) * alpha > MAX_DARK_SAMPLE * 255;
      has_gap |= alpha < MIN_OPAQUE_ALPHA;
    }
  }
  if (!has_gap)
    return LOOK_FINE_ON_BLACK;
  return has_shape ? LOOK_DARK_SHAPE : LOOK_EMPTY;
}

static gboolean
may_blend_on_black (const Plan *plan, const Survey *survey)
{
  return !format_has (plan->format, FORMAT_ALPHA) && !plan->alpha &&
      !plan->options->has_background && !survey->inventory.has_background &&
      survey->inventory.plain_type != MNG_RGB;
}

gboolean
visibility_is_lost_on_black (const Plan *plan, guint index)
{
  Plan whole = plan_for_looking (plan, index);
  g_auto (Video) video = { 0 };
  gboolean has_dark_shape = FALSE;

  /* The conversion reports the problems that concern it. */
  if (!may_blend_on_black (
          plan, &playlist_at (plan->playlist, index)->survey) ||
      !video_open (&video, &whole, VIDEO_REPORTS_NOTHING))
    return FALSE;
  for (guint i = 0; i < MAX_FRAMES; i++) {
    g_autoptr (Frame) frame = NULL;
    Look look;

    if (!video_read (&video, &frame) || !frame)
      break;
    if ((look = look_at (frame->picture)) == LOOK_FINE_ON_BLACK)
      return FALSE;
    has_dark_shape |= look == LOOK_DARK_SHAPE;
  }
  return has_dark_shape;
}

void
coverage_add (Coverage *coverage, const Picture *picture)
{
  guint64 all = 0, lost = 0;

  for (gint y = 0; y < picture->info.height; y++) {
    const guint32 *row = picture_get_row (picture, y);

    for (gint x = 0; x < picture->info.width; x++) {
      guint alpha = pixel_get_alpha (row[x]);

      all += alpha;
      lost += alpha < MIN_OPAQUE_ALPHA ? alpha : 0;
    }
  }
  coverage->kept += all - lost;
  coverage->lost += lost;
}
