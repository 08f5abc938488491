/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The command line. */
#pragma once

#include "format.h"

typedef struct
{
  gchar **files; /* owns the next two */
  const gchar *input, *output;
  const Format *format; /* with the output */
  gchar *audio;
  gint fps_n, fps_d; /* 0 if not given */
  gint loop, scale;
  gint thumbnail; /* its size, or 0 */
  gboolean has_background;
  guint32 background;
  GstClockTime start, end;
  gboolean force, quiet, info, version;
} Options;

/* Reports what is wrong. For --help it prints and exits. */
gboolean options_parse (Options *options, gint argc, gchar **argv);
void options_clear (Options *options);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)
