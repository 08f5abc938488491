/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fileio.h"

#include <errno.h>
#include <unistd.h>

#include "report.h"
#include "signals.h"

#define COPY_SIZE (256 << 10)

gboolean
write_all (gint fd, gconstpointer data, gsize size, const gchar *name)
{
  for (gsize done = 0; done < size;) {
    gssize n;

    if (!signals_allow_finishing ())
      return FALSE;
    n = write (fd, (const guint8 *) data + done, size - done);
    if (n < 0 && errno == EAGAIN)
      g_poll (&(GPollFD){ fd, G_IO_OUT, 0 }, 1, -1);
    else if (n < 0 && errno != EINTR)
      return report_error ("%s: %s", name, g_strerror (errno));
    done += MAX (n, 0);
  }
  return TRUE;
}

gboolean
copy_all (gint from, const gchar *from_name, gint to, const gchar *to_name)
{
  g_autofree guint8 *buffer = g_malloc (COPY_SIZE);
  gssize n;

  while ((n = read (from, buffer, COPY_SIZE)) != 0) {
    if (n < 0 && errno == EAGAIN)
      g_poll (&(GPollFD){ from, G_IO_IN, 0 }, 1, -1);
    else if (n < 0 && errno != EINTR)
      return report_error ("%s: %s", from_name, g_strerror (errno));
    if (n > 0 && !write_all (to, buffer, (gsize) n, to_name))
      return FALSE;
  }
  return TRUE;
}
