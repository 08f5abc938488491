/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The input's texts, for the formats that can keep them. */
#pragma once

#include "module/shared.h"
#include "read/playlist.h"

/* Both strings are UTF-8. */
typedef void (*TextFunc) (
    MngTextKind kind, const gchar *keyword, const gchar *text, gpointer data);

/* In the order of the files. A text that they repeat, as some writers do in
 * each image, comes once. */
void texts_foreach (const Playlist *playlist, TextFunc func, gpointer data)
    SHARED (texts_foreach);
