/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "survey.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"

#define MIN_READ 4096

typedef struct
{
  MngSource source;
  gint fd;
  guint64 size;
  gint error;
  /* Loops come back to the same bytes, so the last reads are kept. */
  struct Window
  {
    guint8 *data;
    guint64 start, end;
  } windows[16];
  guint n_reads;
} FileSource;

static MngStatus
fill_window (
    FileSource *self, struct Window *window, guint64 offset, gsize size)
{
  gssize n = 1;

  g_free (window->data);
  *window = (struct Window){ g_try_malloc (size), offset, offset };
  for (gsize done = 0; window->data && done < size && n > 0; done += n) {
    n = pread (self->fd, window->data + done, size - done, (off_t) window->end);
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
  FileSource *self = (FileSource *) source;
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

gboolean
survey_check_readable (const gchar *path)
{
  struct stat status;

  if (stat (path, &status) != 0 || access (path, R_OK) != 0)
    return report_error ("%s: %s", path, g_strerror (errno));
  return S_ISREG (status.st_mode) ||
      report_error ("%s: not a regular file", path);
}

static gboolean
scan (MngIndex *index, const gchar *path, gboolean whole)
{
  FileSource source = { .source.read = read_file, .fd = open (path, O_RDONLY) };
  struct stat status;

  if (source.fd < 0 || fstat (source.fd, &status) != 0) {
    source.error = errno;
  } else {
    source.size = (guint64) status.st_size;
    if (whole)
      mng_index_scan (index, &source.source);
    else
      mng_index_probe (index, &source.source);
  }
  if (source.fd >= 0)
    close (source.fd);
  for (guint i = 0; i < G_N_ELEMENTS (source.windows); i++)
    g_free (source.windows[i].data);
  return !source.error ||
      report_error ("%s: %s", path, g_strerror (source.error));
}

gboolean
survey_take (Survey *survey, const Options *options)
{
  const MngSummary *summary = &survey->summary;
  MngPlaySettings settings = mng_play_settings_default ();

  settings.loop_count = options->loop;
  survey->index = mng_index_new (&settings);
  if (!survey_check_readable (options->input) ||
      !scan (survey->index, options->input, !options->thumbnail))
    return FALSE;
  mng_index_get_summary (survey->index, &survey->summary);
  mng_index_get_schedule (survey->index, &survey->schedule);
  if (summary->end.frame == 0)
    return report_error ("%s: cannot be played: %s", options->input,
        summary->problem.kind == MNG_PROBLEM_NONE ? "it has no frame"
                                                  : summary->problem.text);

  survey->has_totals = mng_schedule_get_totals (
      &survey->schedule, &survey->duration, &survey->frames);
  if (!survey->has_totals) {
    survey->duration = mng_rate_time (summary->rate, summary->end.ticks);
    survey->frames = summary->end.frame;
  }
  return TRUE;
}

void
survey_clear (Survey *survey)
{
  if (survey->index)
    mng_index_unref (survey->index);
}
