/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Paints every frame of a file as RGBA with libmng, without waiting between
 * them, and prints how many there were: libmng-play [-s] FILE.
 *
 * -s turns off libmng's playback cache. That is its fastest mode, in which it
 * refuses files with a LOOP. */

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libmng.h>

typedef struct
{
  FILE *file;
  mng_uint8 *pixels;
  size_t stride;
  mng_uint32 clock_ms;
  unsigned long n_frames;
  bool uncounted_paint;
} Playback;

/* libmng expects zeroed memory. */
static mng_ptr
allocate (mng_size_t size)
{
  return calloc (size, 1);
}

static void
release (mng_ptr memory, mng_size_t size)
{
  free (memory);
}

/* libmng insists on callbacks for this, but main() owns the file. */
static mng_bool
open_or_close (mng_handle mng)
{
  return MNG_TRUE;
}

static mng_bool
read_bytes (mng_handle mng, mng_ptr buffer, mng_uint32 size, mng_uint32p n_read)
{
  const Playback *playback = mng_get_userdata (mng);

  *n_read = fread (buffer, 1, size, playback->file);
  return ferror (playback->file) ? MNG_FALSE : MNG_TRUE;
}

static mng_bool
make_canvas (mng_handle mng, mng_uint32 width, mng_uint32 height)
{
  Playback *playback = mng_get_userdata (mng);

  playback->stride = (size_t) 4 * width;
  playback->pixels = calloc (height, playback->stride);
  mng_set_canvasstyle (mng, MNG_CANVAS_RGBA8);
  return playback->pixels ? MNG_TRUE : MNG_FALSE;
}

static mng_ptr
find_row (mng_handle mng, mng_uint32 y)
{
  const Playback *playback = mng_get_userdata (mng);

  return playback->pixels + y * playback->stride;
}

static mng_bool
note_paint (mng_handle mng, mng_uint32 x, mng_uint32 y, mng_uint32 width,
    mng_uint32 height)
{
  Playback *playback = mng_get_userdata (mng);

  playback->uncounted_paint = true;
  return MNG_TRUE;
}

static mng_uint32
read_clock (mng_handle mng)
{
  const Playback *playback = mng_get_userdata (mng);

  return playback->clock_ms;
}

static mng_bool
end_frame (mng_handle mng, mng_uint32 delay_ms)
{
  Playback *playback = mng_get_userdata (mng);

  playback->clock_ms += delay_ms;
  playback->n_frames++;
  playback->uncounted_paint = false;
  return MNG_TRUE;
}

static mng_retcode
play (Playback *playback, bool cache)
{
  mng_handle mng = mng_initialize (playback, allocate, release, MNG_NULL);
  mng_retcode result;

  if (!mng)
    return MNG_OUTOFMEMORY;
  mng_set_cacheplayback (mng, cache ? MNG_TRUE : MNG_FALSE);
  mng_set_doprogressive (mng, MNG_FALSE);
  mng_set_storechunks (mng, MNG_FALSE);

  mng_setcb_openstream (mng, open_or_close);
  mng_setcb_readdata (mng, read_bytes);
  mng_setcb_closestream (mng, open_or_close);
  mng_setcb_gettickcount (mng, read_clock);
  mng_setcb_settimer (mng, end_frame);
  mng_setcb_processheader (mng, make_canvas);
  mng_setcb_getcanvasline (mng, find_row);
  mng_setcb_refresh (mng, note_paint);

  result = mng_readdisplay (mng);
  while (result == MNG_NEEDTIMERWAIT)
    result = mng_display_resume (mng);
  /* No mng_cleanup(): freeing the cache would be charged to libmng's time. */
  return result;
}

int
main (int argc, char **argv)
{
  const bool streaming = argc == 3 && strcmp (argv[1], "-s") == 0;
  const char *path = argv[argc - 1];
  Playback playback = { 0 };

  if (argc != 2 && !streaming) {
    fputs ("usage: libmng-play [-s] FILE\n", stderr);
    return 2;
  }
  playback.file = fopen (path, "rb");
  if (!playback.file) {
    perror (path);
    return 1;
  }

  const mng_retcode result = play (&playback, !streaming);

  fclose (playback.file);
  free (playback.pixels);
  if (result != MNG_NOERROR) {
    fprintf (stderr, "%s: libmng error %d\n", path, result);
    return 1;
  }
  printf ("%lu\n", playback.n_frames + playback.uncounted_paint);
  return 0;
}
