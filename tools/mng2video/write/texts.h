/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The input's texts, for the formats that can keep them. */
#pragma once

#include "read/survey.h"

/* Both strings are UTF-8. */
typedef void (*TextFunc) (
    MngTextKind kind, const gchar *keyword, const gchar *text, gpointer data);

/* In the order of the file. A text that it repeats, as some writers do in each
 * image, comes once. */
void texts_foreach (const Survey *survey, TextFunc func, gpointer data);
