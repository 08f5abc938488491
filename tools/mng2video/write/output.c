/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/output.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "fileio.h"
#include "report.h"

static gboolean
fail (const gchar *name)
{
  return report_error ("%s: %s", name, g_strerror (errno));
}

gboolean
output_open (Output *output, Target *target, gboolean rewrites)
{
  g_autofree gchar *path = NULL;

  *output = (Output){ .fd = STDOUT_FILENO,
    .is_staged = rewrites || !target->is_stream };
  if (output->is_staged) {
    if (!(path = target_stage_file (target)))
      return FALSE;
    output->fd = open (path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (output->fd < 0)
      return fail (target->name);
  }
  output->name = target->name;
  return TRUE;
}

gboolean
output_write (Output *output, gconstpointer data, gsize size)
{
  output->size += size;
  return write_all (output->fd, data, size, output->name);
}

gboolean
output_write_bytes (Output *output, GBytes *bytes)
{
  return output_write (
      output, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes));
}

gboolean
output_seek (Output *output, guint64 offset)
{
  return lseek (output->fd, (off_t) offset, SEEK_SET) >= 0 ||
      fail (output->name);
}

gboolean
output_rewrite (Output *output, gconstpointer data, gsize size)
{
  return output_seek (output, 0) &&
      write_all (output->fd, data, size, output->name);
}

gboolean
output_close (Output *output)
{
  const gchar *name = g_steal_pointer (&output->name);

  return !output->is_staged || close (output->fd) == 0 || fail (name);
}

void
output_clear (Output *output)
{
  if (g_steal_pointer (&output->name) && output->is_staged)
    close (output->fd);
}
