/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The ways in which a file reaches the demuxer. */
#pragma once

#include <gst/gst.h>

#include "server.h"

typedef enum
{
  FEED_PULL, /* filesrc */
  FEED_SEEKABLE, /* appsrc, which seeks in bytes */
  FEED_HTTP, /* souphttpsrc */
  FEED_STREAM, /* appsrc, which neither seeks nor knows the size */
  N_FEEDS,
} FeedKind;

typedef struct
{
  FeedKind kind;
  GByteArray *file;
  gchar *uri; /* unless it is an appsrc */
  Server *server;
  gsize block_size; /* of an appsrc's buffers, which wrap the file */
  gsize offset;
} Feed;

/* Takes @file. */
void feed_init (Feed *feed, FeedKind kind, GByteArray *file);
void feed_clear (Feed *feed);
GstElement *feed_make_source (Feed *feed);
