/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes the place of loader.c where there is no file to load: in tests and
 * fuzzers, which have the module's code linked in, and in a build without
 * FFmpeg. */

#include "config.h"
#include "module/module.h"

const Module *
module_load (const gchar *job)
{
#ifdef HAVE_LIBAV
  return &mng2video_module;
#else
  report_error ("%s needs FFmpeg, which this build lacks", job);
  return NULL;
#endif
}
