/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "peer.h"

#include <stdio.h>
#include <stdlib.h>

#include <libmng.h>

typedef struct
{
  const GByteArray *file;
  gsize offset;
  TestClip *play;
  guint8 *canvas;
  mng_uint32 now, delay;
  gboolean is_painted;
} Peer;

/* libmng does not free all that it allocates. */
static GHashTable *blocks;

static mng_ptr
allocate (mng_size_t size)
{
  mng_ptr memory = calloc (1, size);

  g_hash_table_add (blocks, memory);
  return memory;
}

static void
release (mng_ptr memory, mng_size_t size)
{
  g_hash_table_remove (blocks, memory);
}

static mng_bool
agree (mng_handle mng)
{
  return MNG_TRUE;
}

static mng_bool
read_data (mng_handle mng, mng_ptr to, mng_uint32 size, mng_uint32 *n_read)
{
  Peer *peer = mng_get_userdata (mng);

  *n_read = (mng_uint32) MIN (size, peer->file->len - peer->offset);
  memcpy (to, peer->file->data + peer->offset, *n_read);
  peer->offset += *n_read;
  return MNG_TRUE;
}

static mng_bool
take_header (mng_handle mng, mng_uint32 width, mng_uint32 height)
{
  Peer *peer = mng_get_userdata (mng);

  peer->play = test_clip_new (width, height);
  peer->canvas = g_malloc0_n (test_clip_get_area (peer->play), 4);
  mng_set_canvasstyle (mng, MNG_CANVAS_RGBA8);
  return MNG_TRUE;
}

static mng_ptr
get_row (mng_handle mng, mng_uint32 y)
{
  Peer *peer = mng_get_userdata (mng);

  return peer->canvas + (gsize) 4 * y * peer->play->format.size.width;
}

static mng_bool
refresh (mng_handle mng, mng_uint32 x, mng_uint32 y, mng_uint32 width,
    mng_uint32 height)
{
  ((Peer *) mng_get_userdata (mng))->is_painted = TRUE;
  return MNG_TRUE;
}

static mng_uint32
get_time (mng_handle mng)
{
  return ((Peer *) mng_get_userdata (mng))->now;
}

static mng_bool
set_timer (mng_handle mng, mng_uint32 delay)
{
  ((Peer *) mng_get_userdata (mng))->delay = delay;
  return MNG_TRUE;
}

static void
take_frame (Peer *peer)
{
  TestShot *shot = test_clip_add (peer->play, (guint64) peer->delay * 1000000);

  for (gsize i = 0; i < 4 * test_clip_get_area (peer->play); i++)
    shot->pixels[i] = peer->canvas[i] * 257;
  peer->now += peer->delay;
  peer->is_painted = FALSE;
}

TestClip *
test_decode_with_libmng (const GByteArray *file)
{
  Peer peer = { .file = file };
  mng_retcode status;
  mng_handle mng;

  blocks = g_hash_table_new_full (NULL, NULL, free, NULL);
  mng = mng_initialize (&peer, allocate, release, NULL);
  mng_setcb_openstream (mng, agree);
  mng_setcb_closestream (mng, agree);
  mng_setcb_readdata (mng, read_data);
  mng_setcb_processheader (mng, take_header);
  mng_setcb_getcanvasline (mng, get_row);
  mng_setcb_refresh (mng, refresh);
  mng_setcb_gettickcount (mng, get_time);
  mng_setcb_settimer (mng, set_timer);
  mng_set_doprogressive (mng, MNG_FALSE);
  /* Qt reads so. */
  mng_set_suspensionmode (mng, MNG_TRUE);
  for (status = mng_readdisplay (mng); status == MNG_NEEDTIMERWAIT;
       status = mng_display_resume (mng))
    take_frame (&peer);
  g_assert_cmpint (status, ==, MNG_NOERROR);
  if (peer.is_painted)
    take_frame (&peer);
  mng_cleanup (&mng);
  g_clear_pointer (&blocks, g_hash_table_unref);
  g_free (peer.canvas);
  return peer.play;
}
