/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tags and tables of contents in the muxer's terms. */
#pragma once

#include <gst/gst.h>

#include "mux/muxer.h"

/* Gives @muxer the texts of @upstream and of the application, merged by @mode.
 * Either list may be NULL. */
void gst_mng_mux_add_tags (MngMuxer *muxer, const GstTagList *upstream,
    const GstTagList *application, GstTagMergeMode mode);

/* The title of the last chapter that starts at or after @from and before @to,
 * to be freed; or NULL. @toc may be NULL. */
gchar *gst_mng_mux_find_chapter (
    const GstToc *toc, GstClockTime from, GstClockTime to);
