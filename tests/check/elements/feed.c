/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "feed.h"

#include <glib/gstdio.h>
#include <gst/app/app.h>

static gchar *
write_temporary (const GByteArray *file)
{
  g_autofree gchar *path = NULL;

  g_assert_true (g_close (g_file_open_tmp (NULL, &path, NULL), NULL));
  g_assert_true (g_file_set_contents_full (path, (const gchar *) file->data,
      file->len, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  return g_filename_to_uri (path, NULL, NULL);
}

void
feed_init (Feed *feed, FeedKind kind, GByteArray *file)
{
  *feed = (Feed){ .kind = kind, .file = file, .block_size = 30000 };
  if (kind == FEED_PULL) {
    feed->uri = write_temporary (file);
  } else if (kind == FEED_HTTP) {
    /* A proxy cannot reach our server. */
    g_unsetenv ("http_proxy");
    feed->server = server_new (file);
    feed->uri = server_get_uri (feed->server);
  }
}

void
feed_clear (Feed *feed)
{
  if (feed->kind == FEED_PULL) {
    g_autofree gchar *path = g_filename_from_uri (feed->uri, NULL, NULL);

    g_remove (path);
  }
  g_clear_pointer (&feed->server, server_free);
  g_clear_pointer (&feed->uri, g_free);
  g_clear_pointer (&feed->file, g_byte_array_unref);
}

static void
need_data (GstAppSrc *source, guint length, gpointer data)
{
  Feed *feed = data;
  gsize size = MIN (feed->block_size, feed->file->len - feed->offset);

  if (size == 0)
    gst_app_src_end_of_stream (source);
  else
    gst_app_src_push_buffer (source,
        gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY,
            feed->file->data + feed->offset, size, 0, size, NULL, NULL));
  feed->offset += size;
}

static gboolean
seek_data (GstAppSrc *source, guint64 offset, gpointer data)
{
  Feed *feed = data;

  feed->offset = MIN (offset, feed->file->len);
  return TRUE;
}

GstElement *
feed_make_source (Feed *feed)
{
  GstElement *source = feed->uri
      ? gst_element_make_from_uri (GST_URI_SRC, feed->uri, "source", NULL)
      : gst_element_factory_make ("appsrc", "source");

  g_assert_nonnull (source);
  if (feed->kind == FEED_SEEKABLE)
    g_object_set (source, "stream-type", GST_APP_STREAM_TYPE_SEEKABLE, "size",
        (gint64) feed->file->len, NULL);
  if (!feed->uri)
    gst_app_src_set_callbacks (GST_APP_SRC (source),
        &(GstAppSrcCallbacks){ .need_data = need_data, .seek_data = seek_data },
        feed, NULL);
  return source;
}
