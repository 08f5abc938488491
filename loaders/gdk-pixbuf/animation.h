/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A GdkPixbufAnimation that decodes each frame when it is due, and so takes as
 * little memory for a long or an endless file as for a short one. */
#pragma once

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <mngplay.h>

/* A copy of @frame at that size; NULL if memory is short. */
GdkPixbuf *mngplay_pixbuf_new (
    const MngplayFrame *frame, gint width, gint height);

/* Takes @player, whose last frame is @first, and which may still be fed.
 * @pixbuf shows that frame, and has the size that all frames get. */
GdkPixbufAnimation *mngplay_animation_new (
    MngplayPlayer *player, const MngplayFrame *first, GdkPixbuf *pixbuf);
