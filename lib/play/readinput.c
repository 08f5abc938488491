/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "play/readinput.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef G_OS_WIN32
#define OPEN_FLAGS (O_RDONLY | O_BINARY | O_NOINHERIT)
#else
/* Without O_NONBLOCK, opening a FIFO would wait for its writer. */
#define OPEN_FLAGS (O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY)
#endif

#define MIN_READ 4096

/* The system's text is in the user's language, and a problem's is ASCII. */
static gboolean
fail_with_errno (MngReadInput *self)
{
  int number = errno;
  const char *text = g_strerror (number);

  if (g_str_is_ascii (text))
    return mng_problem_set (&self->problem, MNG_PROBLEM_READ, "%s", text);
  return mng_problem_set (
      &self->problem, MNG_PROBLEM_READ, "the system reports error %d", number);
}

static gboolean
fill_window (
    MngReadInput *self, MngReadWindow *window, guint64 offset, gsize size)
{
  gint64 n = 1;

  g_free (window->data);
  *window = (MngReadWindow){ g_try_malloc (size), offset, offset };
  if (!window->data)
    return mng_problem_set (&self->problem, MNG_PROBLEM_MEMORY,
        "there is not enough memory to read %" G_GSIZE_FORMAT " bytes", size);
  for (gsize done = 0; done < size && n > 0; done += (gsize) n) {
    n = self->read (
        self->read_data, window->end, window->data + done, size - done);
    if (n < 0 || (guint64) n > size - done)
      return self->has_fd ? fail_with_errno (self)
                          : mng_problem_set (&self->problem, MNG_PROBLEM_READ,
                                "reading it has failed");
    window->end += (guint64) n;
  }
  return TRUE;
}

static MngStatus
read_input (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  MngReadInput *self = (MngReadInput *) source;
  const guint n_windows = G_N_ELEMENTS (self->windows);
  MngReadWindow *window = NULL;

  if (offset > self->size || size > self->size - offset)
    return MNG_END;
  if (size == 0) {
    *data = (const guint8 *) "";
    return MNG_OK;
  }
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
    if (!fill_window (self, window, offset,
            (gsize) MIN (MAX (size, MIN_READ), self->size - offset)) &&
        offset + size > window->end) {
      self->problem.offset = window->end;
      return MNG_STOPPED;
    }
  }
  *data = window->data + (offset - window->start);
  return offset + size <= window->end ? MNG_OK : MNG_END;
}

static guint64
get_size (MngInput *input)
{
  return ((MngReadInput *) input)->size;
}

void
mng_read_input_init (
    MngReadInput *self, MngplayReadFunc read, gpointer data, guint64 size)
{
  *self = (MngReadInput){ .input = { .source.read = read_input,
                              .get_size = get_size },
    .size = MIN (size, G_MAXINT64),
    .read = read,
    .read_data = data };
}

static int64_t
read_fd (void *data, uint64_t offset, void *buffer, size_t size)
{
  const MngReadInput *self = data;
  gssize n;

  do {
#ifdef G_OS_WIN32
    n = _lseeki64 (self->fd, (gint64) offset, SEEK_SET) < 0
        ? -1
        : read (self->fd, buffer, (unsigned) MIN (size, G_MAXINT));
#else
    n = pread (self->fd, buffer, size, (off_t) offset);
#endif
  } while (n < 0 && errno == EINTR);
  return n;
}

gboolean
mng_read_input_open (MngReadInput *self, const char *path)
{
  int fd = g_open (path, OPEN_FLAGS, 0);
  struct stat status;

  mng_read_input_init (self, read_fd, self, 0);
  self->has_fd = fd >= 0;
  self->fd = fd;
  if (fd < 0 || fstat (fd, &status) != 0)
    return fail_with_errno (self);
  if (!S_ISREG (status.st_mode))
    return mng_problem_set (
        &self->problem, MNG_PROBLEM_READ, "it is not a regular file");
  self->size = (guint64) status.st_size;
  return TRUE;
}

void
mng_read_input_clear (MngReadInput *self)
{
  if (self->has_fd)
    close (self->fd);
  for (guint i = 0; i < G_N_ELEMENTS (self->windows); i++)
    g_free (self->windows[i].data);
}
