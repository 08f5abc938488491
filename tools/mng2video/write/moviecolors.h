/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* States the colour space of a movie. */
#pragma once

#include "read/colors.h"
#include "write/libav.h"

/* Sets the primaries and the transfer. FALSE if these, which have a code for
 * only a few values, do not say all that @colors do. */
gboolean movie_state_colors (
    AVCodecParameters *parameters, const Colors *colors);

/* Keeps the exact values in a Matroska file, as tags and an attachment. Call it
 * after the tracks are added. FALSE if memory runs out. */
gboolean movie_attach_colors (AVFormatContext *muxer, const Colors *colors);
