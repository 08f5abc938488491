/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/input.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fileio.h"
#include "options.h"
#include "report.h"

#define MIN_READ 4096

/* Without O_NONBLOCK, opening a FIFO would wait for its writer. */
static gint
open_for_reading (const gchar *path)
{
  return open (path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
}

static MngStatus
fill_window (Input *self, struct Window *window, guint64 offset, gsize size)
{
  gssize n = 1;

  if (self->fd < 0)
    self->fd = open_for_reading (self->path);
  g_free (window->data);
  *window = (struct Window){ g_try_malloc (size), offset, offset };
  for (gsize done = 0; window->data && done < size && n > 0; done += n) {
    n = pread (self->fd, window->data + done, size - done,
        (off_t) (self->base + window->end));
    window->end += MAX (n, 0);
  }
  if (window->data && n >= 0)
    return MNG_OK;
  self->error = errno;
  return MNG_STOPPED;
}

static MngStatus
read_file (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  Input *self = (Input *) source;
  const guint n_windows = G_N_ELEMENTS (self->windows);
  struct Window *window = NULL;

  if (offset > self->size || size > self->size - offset)
    return MNG_END;
  for (guint i = 0; i < n_windows; i++) {
    if (self->windows[i].start <= offset &&
        offset + size <= self->windows[i].end)
      window = &self->windows[i];
  }
  if (!window) {
    /* Large reads share one, which bounds the memory. */
    window =
        &self->windows[size > MIN_READ ? 0
                                       : 1 + self->n_reads++ % (n_windows - 1)];
    if (fill_window (self, window, offset, MAX (size, MIN_READ)) != MNG_OK)
      return MNG_STOPPED;
  }
  *data = window->data + (offset - window->start);
  return offset + size <= window->end ? MNG_OK : MNG_END;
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

void
input_release (Input *input)
{
  if (input->name && input->fd >= 0 && !input->is_spooled) {
    close (input->fd);
    input->fd = -1;
  }
  for (guint i = 0; i < G_N_ELEMENTS (input->windows); i++) {
    g_free (input->windows[i].data);
    input->windows[i] = (struct Window){ 0 };
  }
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
