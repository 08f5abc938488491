/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The evNT chunk, which says what segment each pointer event plays. */
#pragma once

#include "chunk/source.h"

typedef enum
{
  MNG_EVENT_ENTER = 1,
  MNG_EVENT_MOVE,
  MNG_EVENT_LEAVE,
  MNG_EVENT_PRESS,
  MNG_EVENT_RELEASE,
} MngEventType;

typedef struct _MngEvents MngEvents;

/* Reads the chunk at @offset, and decodes its masks. NULL if it is damaged or
 * cannot be read. @lacks_mask tells whether an entry can never match, because
 * its object is no grey or indexed PNG of up to 8 bits that is stored before
 * SAVE. */
MngEvents *mng_events_load (
    MngSource *source, guint64 offset, gboolean *lacks_mask);
void mng_events_free (MngEvents *events);

/* The segment of the first entry that matches, which @events owns; or NULL. */
const char *mng_events_match (
    const MngEvents *events, MngEventType type, gint32 x, gint32 y);
