/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/input.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/limit.h"
#include "fileio.h"
#include "options.h"
#include "report.h"

/* Without O_NONBLOCK, opening a FIFO would wait for its writer. */
static gint
open_for_reading (const gchar *path)
{
  return open (path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
}

static int64_t
read_part (void *data, uint64_t offset, void *buffer, size_t size)
{
  Input *self = data;
  gssize n;

  if (self->fd < 0)
    self->fd = open_for_reading (self->path);
  n = self->fd < 0
      ? -1
      : pread (self->fd, buffer, size, (off_t) (self->base + offset));
  if (n < 0)
    self->error = errno;
  return n;
}

static MngStatus
read_file (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  Input *self = (Input *) source;
  MngSource *cached = &self->cache.input.source;
  MngStatus status;

  if (!cached->read)
    mng_read_input_init (&self->cache, read_part, self, self->size);
  status = cached->read (cached, offset, size, data);
  if (status == MNG_STOPPED && self->cache.problem.kind == MNG_PROBLEM_MEMORY)
    self->error = ENOMEM;
  return status;
}

static gboolean
spool_standard_input (Input *input)
{
  g_autofree gchar *path = NULL;
  g_autoptr (GError) error = NULL;

  input->name = "standard input";
  input->fd = -1;
  if (isatty (STDIN_FILENO))
    return report_error ("the standard input is a terminal");
  if ((input->fd = g_file_open_tmp ("mng2video-XXXXXX", &path, &error)) < 0)
    return report_error ("%s", error->message);
  unlink (path);
  input->is_spooled = TRUE;
  input->path = g_strdup_printf ("/dev/fd/%d", input->fd);
  return copy_all (STDIN_FILENO, input->name, input->fd, g_get_tmp_dir ());
}

static gboolean
open_file (Input *input, const gchar *path)
{
  input->name = path;
  input->path = g_strdup (path);
  input->fd = open_for_reading (path);
  return input->fd >= 0 || report_error ("%s: %s", path, g_strerror (errno));
}

gboolean
input_open (Input *input, const gchar *path)
{
  struct stat status;

  if (!(is_standard_stream (path) ? spool_standard_input (input)
                                  : open_file (input, path)))
    return FALSE;
  if (fstat (input->fd, &status) != 0 || !S_ISREG (status.st_mode))
    return report_error ("%s: not a regular file", input->name);
  input->size = (guint64) status.st_size;
  input->source.read = read_file;
  return TRUE;
}

void
input_open_rest (Input *input, const Input *whole, guint64 offset)
{
  *input = (Input){ .source.read = read_file,
    .name = whole->name,
    .path = g_strdup (whole->path),
    .base = whole->base + offset,
    .size = whole->size - offset,
    .fd = -1 };
}

const guint8 *
input_read (Input *input, guint64 offset, guint64 size)
{
  const guint8 *data;

  return size > 0 && size <= mng_limit (MNG_LIMIT_FRAME_BYTES) &&
          read_file (&input->source, offset, size, &data) == MNG_OK
      ? data
      : NULL;
}

void
input_release (Input *input)
{
  if (input->name && input->fd >= 0 && !input->is_spooled) {
    close (input->fd);
    input->fd = -1;
  }
  mng_read_input_clear (&input->cache);
  input->cache = (MngReadInput){ 0 };
}

gboolean
input_check (const Input *input)
{
  return !input->error ||
      report_error ("%s: %s", input->name, g_strerror (input->error));
}

void
input_clear (Input *input)
{
  input->is_spooled = FALSE;
  input_release (input);
  g_free (input->path);
}
