/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An input file. The standard input is first copied to a temporary file with no
 * name, since it is read more than once. */
#pragma once

#include "play/readinput.h"

typedef struct
{
  MngSource source; /* for the main thread */
  const gchar *name; /* for messages; NULL until the file is open */
  gchar *path; /* that opens it again */
  guint64 base, size; /* of the part that the source reads */

  /*< private >*/
  gint fd, error;
  gboolean is_spooled;
  MngReadInput cache; /* zeroed until the first read; it points back here */
} Input;

/* @input starts zeroed. Reports anything but a regular file that can be read.
 */
gboolean input_open (Input *input, const gchar *path);
/* The bytes of @whole from @offset on. @whole must outlive @input. */
void input_open_rest (Input *input, const Input *whole, guint64 offset);
/* NULL unless the input has these bytes, and they are no more than a frame may
 * have. They last until the next read. */
const guint8 *input_read (Input *input, guint64 offset, guint64 size);
/* Closes the file until it is read again, since there may be thousands. */
void input_release (Input *input);
/* Reports it if a read from the source has failed. */
gboolean input_check (const Input *input);
void input_clear (Input *input);
