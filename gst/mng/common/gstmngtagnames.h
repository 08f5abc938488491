/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which tag stands for which of a file's texts, both when it is read and when
 * it is written. */
#pragma once

#include <gst/gst.h>

#include "play/tags.h"

/* NULL for the time of a change, which has no tag of its own. */
static inline const gchar *
gst_mng_get_tag_name (MngTextKind kind)
{
  static const gchar *const names[MNG_N_TAG_KINDS] = {
    [MNG_TEXT_TITLE] = GST_TAG_TITLE,
    [MNG_TEXT_AUTHOR] = GST_TAG_ARTIST,
    [MNG_TEXT_DESCRIPTION] = GST_TAG_DESCRIPTION,
    [MNG_TEXT_COPYRIGHT] = GST_TAG_COPYRIGHT,
    [MNG_TEXT_SOFTWARE] = GST_TAG_APPLICATION_NAME,
    [MNG_TEXT_COMMENT] = GST_TAG_COMMENT,
    [MNG_TEXT_CREATED] = GST_TAG_DATE_TIME,
    [MNG_TEXT_OTHER] = GST_TAG_EXTENDED_COMMENT,
  };

  return names[kind];
}
