/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "server.h"

#include <gio/gio.h>
#include <string.h>

struct _Server
{
  const GByteArray *file;
  GSocketListener *listener;
  GCancellable *stop;
  GThread *thread;
  GThreadPool *workers;
  guint16 port;
  gint n_ranges;
  gint limit; /* atomic; no byte from here on is sent yet */
};

/* Reads a request's head, and gives the first byte that it asks for. */
static gsize
read_request (Server *server, GIOStream *stream, gboolean *ranged)
{
  static const gchar range[] = "Range: bytes=";
  g_autoptr (GDataInputStream) lines =
      g_data_input_stream_new (g_io_stream_get_input_stream (stream));
  gsize first = 0;

  for (;;) {
    g_autofree gchar *line =
        g_data_input_stream_read_line (lines, NULL, server->stop, NULL);

    if (!line || strlen (line) <= 1)
      return first;
    if (g_str_has_prefix (line, range)) {
      first = g_ascii_strtoull (line + strlen (range), NULL, 10);
      *ranged = TRUE;
    }
  }
}

static void
send_body (Server *server, GOutputStream *out, guint first)
{
  guint at = first;

  while (at < server->file->len && !g_cancellable_is_cancelled (server->stop)) {
    guint limit = (guint) g_atomic_int_get (&server->limit);
    guint end =
        first <= limit ? MIN (limit, server->file->len) : server->file->len;

    if (end <= at)
      g_usleep (1000);
    else if (!g_output_stream_write_all (out, server->file->data + at, end - at,
                 NULL, server->stop, NULL))
      return;
    at = MAX (at, end);
  }
}

static void
answer (gpointer connection, gpointer data)
{
  Server *server = data;
  g_autoptr (GIOStream) stream = connection;
  GOutputStream *out = g_io_stream_get_output_stream (stream);
  gboolean ranged = FALSE;
  guint size = server->file->len;
  gsize asked = read_request (server, stream, &ranged);
  guint first = (guint) MIN (asked, size);
  g_autoptr (GString) head = g_string_new ("HTTP/1.1 ");

  g_atomic_int_add (&server->n_ranges, first > 0);
  if (first == size)
    g_string_append (head, "416 Range Not Satisfiable\r\n");
  else if (ranged)
    g_string_append_printf (head,
        "206 Partial Content\r\nContent-Range: bytes %u-%u/%u\r\n", first,
        size - 1, size);
  else
    g_string_append (head, "200 OK\r\n");
  g_string_append_printf (head,
      "Accept-Ranges: bytes\r\nConnection: close\r\nContent-Length: %u\r\n\r\n",
      size - first);
  /* A client that seeks hangs up, so a failed write is no fault. */
  if (g_output_stream_write_all (
          out, head->str, head->len, NULL, server->stop, NULL))
    send_body (server, out, first);
}

static gpointer
accept_all (gpointer data)
{
  Server *server = data;
  GSocketConnection *connection;

  while ((connection = g_socket_listener_accept (
              server->listener, NULL, server->stop, NULL)))
    g_thread_pool_push (server->workers, connection, NULL);
  return NULL;
}

Server *
server_new (const GByteArray *file)
{
  Server *server = g_new0 (Server, 1);
  g_autoptr (GSocketAddress) any_port =
      g_inet_socket_address_new_from_string ("127.0.0.1", 0);
  g_autoptr (GSocketAddress) address = NULL;

  server->file = file;
  server->limit = G_MAXINT;
  server->stop = g_cancellable_new ();
  server->listener = g_socket_listener_new ();
  g_assert_true (g_socket_listener_add_address (server->listener, any_port,
      G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, NULL, &address, NULL));
  server->port =
      g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (address));
  server->workers = g_thread_pool_new (answer, server, -1, FALSE, NULL);
  server->thread = g_thread_new ("server", accept_all, server);
  return server;
}

void
server_free (Server *server)
{
  g_cancellable_cancel (server->stop);
  g_thread_join (server->thread);
  g_thread_pool_free (server->workers, FALSE, TRUE);
  g_object_unref (server->listener);
  g_object_unref (server->stop);
  g_free (server);
}

gchar *
server_get_uri (const Server *server)
{
  return g_strdup_printf ("http://127.0.0.1:%u/file", server->port);
}

guint
server_count_ranges (Server *server)
{
  return (guint) g_atomic_int_get (&server->n_ranges);
}

void
server_hold_back (Server *server, gint offset)
{
  g_atomic_int_set (&server->limit, offset);
}
