/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chapters of an output: one for each joined input, and those that the
 * files name themselves. */
#pragma once

#include "module/shared.h"
#include "read/playlist.h"

typedef struct
{
  Interval span;
  gchar *title; /* UTF-8 */
  gboolean is_input; /* and not one that a file names */
} Chapter;

/* Each Chapter that reaches into @part, cut to it and timed from its start. */
GArray *chapters_list (const Playlist *playlist, Interval part)
    SHARED (chapters_list);
