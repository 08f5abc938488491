/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sends a file's text as tags, which upstream's override, and its named
 * segments and subframes as a table of contents. */
#pragma once

#include <gst/gst.h>

#include "play/headers.h"

/* Starts zeroed, but for the element. */
typedef struct
{
  GstElement *element;

  /*< private >*/
  /* Under the element's object lock. */
  GstTagList *upstream[2]; /* by GstTagScope */
  gboolean upstream_is_new;
} GstMngTagger;

void gst_mng_tagger_take_upstream (GstMngTagger *tagger, GstTagList *tags);
void gst_mng_tagger_forget_upstream (GstMngTagger *tagger);
/* Whether tags have come from upstream since the last call. */
gboolean gst_mng_tagger_check_upstream (GstMngTagger *tagger);
/* For the holder of @srcpad's stream lock. */
void gst_mng_tagger_push (
    GstMngTagger *tagger, GstPad *srcpad, const MngHeaders *headers);
