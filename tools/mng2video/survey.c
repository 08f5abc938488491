/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "survey.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"

/* As mngdemux's defaults, which the conversion leaves alone. */
#define ENDLESS_TIME (10 * GST_SECOND)
#define FALLBACK_RATE 10

typedef struct
{
  MngSource source;
  FILE *file;
  guint64 size;
  guint8 *data;
  gint error;
} FileSource;

static MngStatus
read_file (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  FileSource *self = (FileSource *) source;

  if (offset > self->size || size > self->size - offset)
    return MNG_END;
  g_free (self->data);
  *data = self->data = g_try_malloc (MAX (size, 1));
  if (self->data && fseeko (self->file, (off_t) offset, SEEK_SET) == 0) {
    if (fread (self->data, 1, size, self->file) == size)
      return MNG_OK;
    if (feof (self->file))
      return MNG_END;
  }
  self->error = errno;
  return MNG_STOPPED;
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
  FileSource source = { .source.read = read_file, .file = fopen (path, "rb") };
  struct stat status;

  if (!source.file || fstat (fileno (source.file), &status) != 0) {
    source.error = errno;
  } else {
    source.size = (guint64) status.st_size;
    if (whole)
      mng_index_scan (index, &source.source);
    else
      mng_index_probe (index, &source.source);
  }
  if (source.file)
    fclose (source.file);
  g_free (source.data);
  return !source.error ||
      report_error ("%s: %s", path, g_strerror (source.error));
}

gboolean
survey_take (Survey *survey, const Options *options)
{
  const MngSummary *summary = &survey->summary;

  survey->index = mng_index_new (&(MngPlaySettings){
      .loop_count = options->loop,
      .endless_time = ENDLESS_TIME,
      .fallback_num = FALLBACK_RATE,
      .fallback_den = 1,
  });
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
