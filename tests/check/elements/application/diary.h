/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the application did and what the decoder sent, in one order. */
#pragma once

#include <gst/video/video.h>

#include "base/rect.h"
#include "knobs.h"

typedef struct
{
  guint32 seqnum;
  gdouble rate;
  GstSeekFlags flags;
  /* What the seek means, in time, whatever its format and types. A start or a
   * stop that is @kept is for the demuxer to find. */
  GstClockTime start, stop;
  gboolean kept, is_in_frames;
} Seek;

typedef struct
{
  GstClockTime start, end; /* a still has no end */
  GstVideoInfo info;
  GBytes *pixels; /* unpacked: alpha and three colours each */
  MngRect changed; /* by its meta */
} Picture;

static inline gsize
picture_pixel_size (const GstVideoInfo *info)
{
  return info->finfo->bits > 8 ? 8 : 4;
}

typedef enum
{
  /* From the application. */
  ENTRY_REMARK,
  ENTRY_SEEK,
  ENTRY_WILL_SET,
  ENTRY_HAS_SET,
  ENTRY_ASKS_FOR_EOS,
  ENTRY_STOPS,
  ENTRY_MAY_CUT, /* that EOS may stop the source in the middle of a file */
  /* From the decoder. */
  ENTRY_FLUSH,
  ENTRY_SEGMENT,
  ENTRY_PICTURE,
  ENTRY_SEGMENT_DONE,
  ENTRY_EOS,
  /* From the demuxer: an EOS has cut the stream short, so that what follows is
   * the play of another file. */
  ENTRY_CUT,
  /* From anywhere. */
  ENTRY_FAULT,
} EntryKind;

typedef struct
{
  EntryKind kind;
  gchar *text; /* NULL if it is not worth printing */
  guint32 seqnum; /* of an event */
  union
  {
    Seek seek;
    Settings settings;
    GstSegment segment;
    Picture picture;
  };
} Entry;

typedef struct
{
  GMutex lock;
  GArray *entries;
} Diary;

void diary_init (Diary *diary);
void diary_clear (Diary *diary);

/* Any thread may call these. The diary takes the entry's text and pixels. */
void diary_add (Diary *diary, const Entry *entry);
void diary_say (Diary *diary, EntryKind kind, const gchar *format, ...)
    G_GNUC_PRINTF (3, 4);
/* Prints the first @n entries, and leaves out most of a long run of pictures.
 */
void diary_print (Diary *diary, guint n);

/* For printing; -1 for no time. */
gdouble to_ms (GstClockTime time);
