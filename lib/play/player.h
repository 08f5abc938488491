/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gives the pictures of a stream one after another, from any place. It does for
 * a caller what the two elements do in a pipeline: it follows the planner, and
 * has the renderer paint. mngplay.c is its public face. */
#pragma once

#include "play/queue.h"

typedef struct _MngPlayer MngPlayer;

typedef struct
{
  MngPlaySettings play;
  MngRenderSettings render;
  guint n_threads;
} MngPlayerSettings;

typedef enum
{
  MNG_PLAYER_OK,
  MNG_PLAYER_END,
  MNG_PLAYER_FAILED, /* for the error in the list of problems */
  MNG_PLAYER_STOPPED, /* by the input; the call can be made again */
} MngPlayerStatus;

typedef struct
{
  MngSignature signature;
  MngSize size; /* of the first frame */
  guint32 play_count; /* that the file asks for; 0 is for ever */
  MngPoint length; /* as mng_series_measure() gives it */
} MngPlayerFacts;

/* Those of the elements, with RGBA and one thread. */
MngPlayerSettings mng_player_settings_default (void);

/* @input and @problems, to which it adds, must outlive the player. */
MngPlayer *mng_player_new (const MngPlayerSettings *settings, MngInput *input,
    MngProblemList *problems);
void mng_player_free (MngPlayer *player);

/* Reads up to the first frame, as the three functions below do if need be.
 * MNG_PLAYER_END if there is none. */
MngPlayerStatus mng_player_start (MngPlayer *player);
MngPlayerStatus mng_player_get_facts (MngPlayer *player, MngPlayerFacts *facts);
/* @frame is valid until the next call of this function. */
MngPlayerStatus mng_player_next (
    MngPlayer *player, const MngPlayerFrame **frame);
MngPlayerStatus mng_player_seek (
    MngPlayer *player, const MngSeekTarget *target);

/* See mng_renderer_watch_objects(). The player must then not seek. */
void mng_player_watch_objects (
    MngPlayer *player, MngObjectFunc func, gpointer data);
/* For that function: where the operation's @image is in the stream. */
guint64 mng_player_place_image (MngPlayer *player, const MngImage *image);
