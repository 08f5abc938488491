/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An HTTP server on loopback for one file, with byte ranges. */
#pragma once

#include <glib.h>

typedef struct _Server Server;

/* @file must outlive it. */
Server *server_new (const GByteArray *file);
void server_free (Server *server);
gchar *server_get_uri (const Server *server);
/* The requests so far that did not start at the first byte. */
guint server_count_ranges (Server *server);
/* Throttles it: an answer that reaches @offset waits there until this is called
 * again. */
void server_hold_back (Server *server, gint offset);
