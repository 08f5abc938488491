/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Recognises inputs that are not what their name says. */
#pragma once

#include "chunk/source.h"

#define APNG_acTL MNG_TYPE ('a', 'c', 'T', 'L')
#define APNG_fcTL MNG_TYPE ('f', 'c', 'T', 'L')
#define APNG_fdAT MNG_TYPE ('f', 'd', 'A', 'T')

/* For a file that has no signature of ours: what it is and what to do with it,
 * as a clause. NULL if that is not known. */
gchar *filetype_describe (MngSource *source);

gboolean filetype_has_bytes (
    MngSource *source, guint64 offset, const gchar *bytes);
/* Whether it starts as the common containers of video do. */
gboolean filetype_is_video (MngSource *source);
/* Whether a file with PNG's signature is an animation. */
gboolean filetype_is_apng (MngSource *source);
