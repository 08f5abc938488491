/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Small clips with settings for the encoder, made from any bytes. */
#pragma once

#include "encode/encoder.h"
#include "encode/jng.h"

typedef struct
{
  guint16 *pixels; /* RGBA */
  guint64 start, end; /* in nanoseconds */
  gboolean wants_sync;
  gboolean is_drained; /* the encoder is drained after it */
} TestShot;

typedef struct
{
  MngEncodeSettings settings;
  MngRawPicture format; /* with no data */
  GArray *shots; /* TestShot */
} TestClip;

/* An empty clip of 16-bit RGBA, with the element's default settings. */
TestClip *test_clip_new (guint width, guint height);
/* The bytes choose the settings, and what is drawn in each frame. */
TestClip *test_clip_from_bytes (const guint8 *data, gsize size);
TestClip *test_clip_from_seed (guint32 seed);
/* Calls @func for @count seeded clips. MNG_SEED and MNG_COUNT choose others. */
void test_for_random_clips (guint count, void (*func) (TestClip *clip));
void test_clip_free (TestClip *clip);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestClip, test_clip_free)

/* Adds a frame that starts as a copy of the last, or else clear. */
TestShot *test_clip_add (TestClip *clip, guint64 duration);

static inline TestShot *
test_clip_get (const TestClip *clip, guint index)
{
  return &g_array_index (clip->shots, TestShot, index);
}

static inline gsize
test_clip_get_area (const TestClip *clip)
{
  return (gsize) clip->format.size.width * clip->format.size.height;
}

/* Writes @pixels in the clip's format, and gives the memory of @raw. */
guint8 *test_clip_export (
    const TestClip *clip, const guint16 *pixels, MngRawPicture *raw);
/* The packets, as an array of MngPacket; or NULL and a problem. */
GArray *test_clip_encode (const TestClip *clip, MngProblem *problem);
/* The signature, the packets from @first on, and MEND. */
GByteArray *test_join_packets (const GArray *packets, guint first);
/* The file that the muxer makes of them. */
GByteArray *test_mux_packets (const TestClip *clip, const GArray *packets);
/* A JNG of the first frame. */
GByteArray *test_clip_make_jng (
    const TestClip *clip, const MngJngSettings *settings);
