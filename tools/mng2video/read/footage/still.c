/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/footage/still.h"

#include <mngplay.h>

#include "chunk/writer.h"
#include "mux/wrap.h"
#include "read/footage/pixels.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngplayPlayer, mngplay_free)

/* The player takes a JPEG as the one frame of an MNG. */
static gboolean
feed_jpeg (MngplayPlayer *player, GBytes *file, MngProblem *problem)
{
  g_autoptr (GBytes) frame = mng_wrap_image (file, &(MngSize){ 0 }, problem);
  g_autoptr (GByteArray) end = g_byte_array_new ();

  if (!frame)
    return FALSE;
  mng_write_empty (end, MNG_MEND);
  mngplay_open_feed (player);
  mngplay_feed (
      player, mng_signature_get_bytes (MNG_SIGNATURE_MNG), MNG_SIGNATURE_SIZE);
  mngplay_feed (
      player, g_bytes_get_data (frame, NULL), g_bytes_get_size (frame));
  mngplay_feed (player, end->data, end->len);
  mngplay_end_feed (player);
  return TRUE;
}

/* FALSE if the image is not shown. */
static gboolean
take_problems (const MngplayPlayer *player, MngProblem *problem)
{
  const MngplayProblem *each;

  for (gsize i = 0; (each = mngplay_get_problem (player, i)); i++) {
    mng_problem_fill (problem,
        each->code == MNGPLAY_PROBLEM_MEMORY ? MNG_PROBLEM_MEMORY
                                             : MNG_PROBLEM_DAMAGED,
        "%s", each->text);
    if (each->effect != MNGPLAY_EFFECT_NONE)
      return FALSE;
  }
  return TRUE;
}

Picture *
still_decode (const Footage *footage, GBytes *file, MngProblem *problem)
{
  g_autoptr (MngplayPlayer) player = mngplay_new ();
  const MngplayFrame *frame = NULL;
  gsize size;
  const guint8 *data = g_bytes_get_data (file, &size);
  Picture *picture;

  *problem = (MngProblem){ 0 };
  mngplay_set_option (player, MNGPLAY_OPTION_PIXEL_FORMAT,
      footage->deep ? MNGPLAY_PIXEL_FORMAT_RGBA64 : MNGPLAY_PIXEL_FORMAT_RGBA);
  mngplay_set_option (player, MNGPLAY_OPTION_COLOR_MANAGEMENT,
      !footage->options->keeps_samples);
  if (size == 0 || data[0] != 0xff)
    mngplay_open_memory (player, data, size);
  else if (!feed_jpeg (player, file, problem))
    return NULL;
  mngplay_next_frame (player, &frame);
  if (!take_problems (player, problem))
    return NULL;
  if (!frame) {
    mng_problem_fill (problem, MNG_PROBLEM_DAMAGED, "it cannot be decoded");
    return NULL;
  }
  /* The player has held the size to the limits. */
  picture =
      footage_make_picture (footage, (MngSize){ frame->width, frame->height });
  if (!picture) {
    mng_problem_fill (
        problem, MNG_PROBLEM_MEMORY, "there is not enough memory");
    return NULL;
  }
  pixels_draw (picture, picture_get_rect (picture),
      &(MngPixels){ .data = frame->pixels,
          .stride = frame->stride,
          .size = picture_get_size (picture),
          .pixel_size = (guint8) picture_get_pixel_size (picture) },
      FALSE);
  pixels_swap_order (picture);
  return picture;
}
