/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sends the tags and the table of contents, each when it has changed. */
#pragma once

#include <gst/gst.h>

#include "play/file.h"

typedef struct _GstMngTagger GstMngTagger;

GstMngTagger *gst_mng_tagger_new (GstElement *element, GstPad *srcpad);
void gst_mng_tagger_free (GstMngTagger *tagger);

/* These three are for any thread. Upstream's tags override the file's. */
void gst_mng_tagger_take_upstream (GstMngTagger *tagger, GstTagList *tags);
void gst_mng_tagger_forget_upstream (GstMngTagger *tagger);
gboolean gst_mng_tagger_find_chapter (
    GstMngTagger *tagger, const gchar *uid, gint64 *start);

/* The rest is for the holder of the source pad's stream lock. */

void gst_mng_tagger_forget_file (GstMngTagger *tagger);
/* For tags that a flush may have dropped. */
void gst_mng_tagger_resend (GstMngTagger *tagger);
/* Takes the texts inside the images of the next frame. @buffer is NULL if they
 * have none. */
void gst_mng_tagger_note_frame (GstMngTagger *tagger, GstBuffer *buffer);
/* @source serves to read the file's thumbnail. */
void gst_mng_tagger_push (GstMngTagger *tagger, const MngFile *file,
    const MngSummary *summary, const MngSchedule *schedule,
    const MngFileSource *source);
