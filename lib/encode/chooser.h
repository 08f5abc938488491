/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tries the ways to code a group that the profile allows, and picks the
 * smallest. The choice does not depend on the number of threads. */
#pragma once

#include "encode/group.h"

/* Starts zeroed. */
typedef struct
{
  /* The last picture is stored for deltas, in this layout. */
  gboolean has_object;
  MngPngLayout layout;
  MngPalette palette;
  /* What deltas would have saved lately, had there been an object. */
  gsize regret;
} MngChooser;

/* Sets the group's plan. The tasks of @threads are layers, which it must try.
 */
gboolean mng_chooser_plan (MngChooser *chooser, MngGroup *group,
    const MngEncodeSettings *settings, MngThreads *threads,
    MngProblem *problem);
