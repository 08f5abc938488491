/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Recognises inputs that are not what their name says. */
#pragma once

#include "chunk/source.h"

/* For a file that has no signature of ours: what it is and what to do with it,
 * as a clause. NULL if that is not known. */
gchar *filetype_describe (MngSource *source);

/* Whether a file with PNG's signature is an animation. */
gboolean filetype_is_apng (MngSource *source);
