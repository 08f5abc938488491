/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The rate, span and pixels of the output, from the options and the input. */
#pragma once

#include "module/shared.h"
#include "shape.h"
#include "timing.h"

typedef struct
{
  const Options *options;
  const Format *format;
  const Playlist *playlist;
  const Survey *survey; /* of its main clip */

  gint fps_n, fps_d; /* 0 for a frame out for each frame in */
  gboolean one_picture; /* an image file that needs no number */
  gboolean held; /* a still, shown for as long as the video lasts */
  Timing timing;
  /* Where the cuts have moved to. The stop is GST_CLOCK_TIME_NONE if it is not
   * known. */
  GstClockTime start, stop;
  gboolean reads_to_end; /* what ends the file is of concern, even an error */
  guint64 n_frames; /* 0 if it is not known */
  guint plays; /* for a format with a repeat count */

  gboolean alpha, deep;
  gboolean pads_clear; /* padding is transparent, and not of @padding */
  guint32 padding; /* 0xRRGGBB */
  gboolean copies; /* a clip's PNG images may be taken as they are */
  gboolean remuxes; /* no option keeps its chunks from going into an MNG */
  GstVideoFormat decoded_format, written_format;
  Shape shape; /* made later, as it depends on the first frame */
} Plan;

gboolean plan_make (
    Plan *plan, const Options *options, const Playlist *playlist);

/* For decoding each frame of one of @plan's clips once, as RGBA. */
Plan plan_for_looking (const Plan *plan, guint index);

/* Whether the PNG images of @clip may be taken as they are. */
gboolean plan_copies (const Plan *plan, const Clip *clip);
/* Whether the chunks of @clip may be copied into the MNG. */
gboolean plan_remuxes (const Plan *plan, const Clip *clip);
/* Those of the output, as playlist_count_frames() gives them. */
guint64 plan_count_frames (const Plan *plan);
/* GST_CLOCK_TIME_NONE if it is not known. */
GstClockTime plan_get_duration (const Plan *plan) SHARED (plan_get_duration);
/* 0/1 unless all frames last equally long, but for a cut at either end. */
MngRate plan_get_rate (const Plan *plan) SHARED (plan_get_rate);
