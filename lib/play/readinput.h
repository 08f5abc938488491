/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An input that is read through a function or from a file. It keeps a few
 * windows of it, since a loop reads from several places in turn. */
#pragma once

#include "include/mngplay.h"
#include "play/input.h"

typedef struct
{
  guint8 *data;
  guint64 start, end;
} MngReadWindow;

typedef struct
{
  MngInput input;
  guint64 size;
  MngProblem problem; /* why a read last gave MNG_STOPPED */

  /*< private >*/
  MngplayReadFunc read;
  gpointer read_data;
  gboolean has_fd;
  int fd;
  MngReadWindow windows[16];
  guint n_reads;
} MngReadInput;

/* The input must not move after either of these. */
void mng_read_input_init (
    MngReadInput *input, MngplayReadFunc read, gpointer data, guint64 size);
/* Sets `problem` if it fails, as it does for all but a regular file. */
gboolean mng_read_input_open (MngReadInput *input, const char *path);

/* @input may be zeroed. */
void mng_read_input_clear (MngReadInput *input);
