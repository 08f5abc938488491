/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What each kind of footage implements, and what it may call. */
#pragma once

#include "module/shared.h"
#include "picture.h"
#include "read/footage/footage.h"

/* That is over three days at 60 frames a second. */
#define FOOTAGE_MAX_FRAMES (1 << 24)

/* The start of a kind's own struct, which is zeroed. */
typedef struct
{
  const Footage *footage;
  gboolean hides_warnings;
  guint64 n_decoded, n_damaged; /* images */

  /* What is still to be done to the picture that was given last. */
  gint rotation; /* clockwise, in degrees */
  GBytes *profile; /* an ICC profile, or NULL */
} Decoder;

struct FootageKind
{
  gboolean (*scan) (Footage *footage);

  gsize size;
  /* The picture of @frame, in the footage's depth; NULL after a report. Each
   * call asks for a later frame than the one before. */
  Picture *(*decode) (Decoder *decoder, guint64 frame);
  void (*clear) (Decoder *decoder);
};

extern const FootageKind apng_footage, film_footage, gif_footage, image_footage,
    webp_footage;

/* Whether libavformat takes @input for a video. */
gboolean film_is_known (const Input *input);

/* For a scan: the next frame lasts @num / @den seconds. Neither is 0. */
gboolean footage_add_frame (Footage *footage, guint64 num, guint32 den)
    SHARED (footage_add_frame);
/* For a scan that cannot read on. The frames so far are converted. */
void footage_warn_of_end (const Footage *footage) SHARED (footage_warn_of_end);
/* The most that a picture may have. */
guint64 footage_get_max_pixels (void) SHARED (footage_get_max_pixels);
/* Reports it unless a picture of @size is within the limits. */
gboolean footage_check_size (const Footage *footage, MngSize size);
/* A transparent picture in the footage's depth, or NULL after a report. */
Picture *footage_make_picture (const Footage *footage, MngSize size)
    SHARED (footage_make_picture);

/* Counts a damaged image, and warns of the first. */
void decoder_note_damage (Decoder *decoder, guint64 frame, const gchar *why)
    SHARED (decoder_note_damage);
