/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"
#include "module/module.h"

const Module mng2video_module = {
  .stamp = module_stamp,
  .movie_writer = &movie_writer,
  .sound_open = sound_open,
  .sound_clear = sound_clear,
  .sound_find_end = sound_find_end,
#ifdef HAVE_SWSCALE
  .film_footage = &film_footage,
  .film_is_known = film_is_known,
#endif
};
