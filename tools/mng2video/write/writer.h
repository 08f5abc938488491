/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What each output format implements. A writer's struct starts with Writer and
 * is zeroed. Calls that return FALSE have reported why. */
#pragma once

#include "picture.h"
#include "read/sound.h"
#include "report.h"
#include "target.h"
#include "write/jobs.h"

typedef struct
{
  const Plan *plan;
  Target *target;
  Sound *sound; /* or NULL */
  GstClockTime start_time; /* of the work */

  /* The writer sets the rest. */
  gboolean codes; /* frames are to go through code() */
  /* What code() makes depends on the picture alone, so a repeat is not coded
   * again. If the frame has chunks, it only copies them, up to the
   * usual effort. */
  gboolean frames_stand_alone;
  gboolean keeps_colors; /* it has a place for the playlist's colour tags */
  gboolean reports_progress; /* itself, since it holds many frames back */
  /* The last frames, if a signal made it give them up, and their length. */
  guint64 n_dropped;
  GstClockTime dropped_time;
  /* What the output holds when it is finished, and by how much its clock may
   * round that length. */
  guint64 n_frames;
  GstClockTime duration, tolerance;

  /*< private >*/
  const WriterClass *class;
  Jobs *jobs;
  GBytes *last_coded;
} Writer;

struct WriterClass
{
  gsize size;
  gboolean (*open) (Writer *writer);
  /* Only if open() has set `codes`. On any thread, for several frames at once.
   * It leaves the frame's coded data NULL if memory runs out. */
  void (*code) (const Writer *writer, Frame *frame);
  /* On the main thread, in order. */
  gboolean (*write) (Writer *writer, const Frame *frame);
  /* After at least one frame. */
  gboolean (*finish) (Writer *writer);
  /* In any state. */
  void (*clear) (Writer *writer);
};

extern const WriterClass apng_writer, framemd5_writer, gif_writer, mng_writer,
    movie_writer, sequence_writer, sheet_writer, webp_writer, y4m_writer;

/* Opens the writer of @plan's format. NULL on a failure. @sound may be NULL. */
Writer *writer_new (const Plan *plan, Target *target, Sound *sound);
void writer_free (Writer *writer);
/* Takes @frame, and codes and writes it in due course. */
gboolean writer_add (Writer *writer, Frame *frame);
gboolean writer_finish (Writer *writer);

/* --quality, or the format's own default. */
static inline gint
writer_get_quality (const Writer *writer, gint usual)
{
  gint quality = writer->plan->options->quality;

  return quality == QUALITY_UNSET ? usual : quality;
}

static inline void
writer_report_progress (const Writer *writer, GstClockTime reached)
{
  report_progress (reached, plan_get_duration (writer->plan),
      gst_util_get_timestamp () - writer->start_time);
}

/* In whole @units, to the nearest. */
static inline guint64
round_time (GstClockTime time, GstClockTime unit)
{
  return (time + unit / 2) / unit;
}
