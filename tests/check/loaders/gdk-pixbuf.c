/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The gdk-pixbuf loader, through gdk-pixbuf's own functions.
 *
 *   gdk-pixbuf MODULE MIME_XML */

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <glib/gstdio.h>

#include "files.h"

static gchar *folder;

static guint32
get_pixel (GdkPixbuf *pixbuf, gsize x, gsize y)
{
  const guint8 *at = gdk_pixbuf_read_pixels (pixbuf) +
      y * gdk_pixbuf_get_rowstride (pixbuf) + 4 * x;

  return (guint32) at[0] << 24 | at[1] << 16 | at[2] << 8 | at[3];
}

static guint
get_number (GdkPixbuf *pixbuf)
{
  guint number = film_number (get_pixel (pixbuf, 0, 0));

  for (gint y = 0; y < gdk_pixbuf_get_height (pixbuf); y++) {
    for (gint x = 0; x < gdk_pixbuf_get_width (pixbuf); x++)
      g_assert_cmphex (get_pixel (pixbuf, x, y), ==, film_pixel (number, x, y));
  }
  return number;
}

/* Takes @file. The path is valid until the next call. */
static const gchar *
save (GByteArray *file)
{
  static gchar path[4096];

  g_snprintf (path, sizeof path, "%s/picture", folder);
  g_assert_true (g_file_set_contents_full (path, (gchar *) file->data,
      file->len, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  g_byte_array_unref (file);
  return path;
}

static GdkPixbufAnimation *
load (GByteArray *file)
{
  g_autoptr (GError) error = NULL;
  GdkPixbufAnimation *animation =
      gdk_pixbuf_animation_new_from_file (save (file), &error);

  g_assert_no_error (error);
  return animation;
}

static GTimeVal
at_ms (glong ms)
{
  return (GTimeVal){ 1000 + ms / 1000, ms % 1000 * 1000 };
}

static GdkPixbufAnimationIter *
start (GdkPixbufAnimation *animation)
{
  GTimeVal time = at_ms (0);

  return gdk_pixbuf_animation_get_iter (animation, &time);
}

static gboolean
advance (GdkPixbufAnimationIter *iter, glong ms)
{
  GTimeVal time = at_ms (ms);

  return gdk_pixbuf_animation_iter_advance (iter, &time);
}

static void
expect_frame (GdkPixbufAnimationIter *iter, guint number, gint delay)
{
  g_assert_cmpuint (
      get_number (gdk_pixbuf_animation_iter_get_pixbuf (iter)), ==, number);
  g_assert_cmpint (gdk_pixbuf_animation_iter_get_delay_time (iter), ==, delay);
}

/* Waits for each delay, as a viewer does. @expected is "FRAME:DELAY ...". */
static void
expect_play (GByteArray *file, guint n_steps, const gchar *expected)
{
  g_autoptr (GdkPixbufAnimation) animation = load (file);
  g_autoptr (GdkPixbufAnimationIter) iter = start (animation);
  g_autoptr (GString) seen = g_string_new (NULL);
  glong time = 0;

  g_assert_false (gdk_pixbuf_animation_is_static_image (animation));
  for (gint delay = 0; n_steps > 0 && delay >= 0; n_steps--) {
    g_assert_true (advance (iter, time += delay) == (delay > 0));
    delay = gdk_pixbuf_animation_iter_get_delay_time (iter);
    g_string_append_printf (seen, "%s%u:%d", seen->len ? " " : "",
        get_number (gdk_pixbuf_animation_iter_get_pixbuf (iter)), delay);
  }
  g_assert_cmpstr (seen->str, ==, expected);
}

static void
test_plays_as_the_file_asks (void)
{
  expect_play (file_new_film (), 9, "0:100 1:300 2:200 2:-1");
  expect_play (
      file_new_repeated (2), 9, "0:100 1:300 2:500 0:100 1:300 2:500 2:-1");
  expect_play (file_new_repeated (FOR_EVER), 7,
      "0:100 1:300 2:500 0:100 1:300 2:500 0:100");
  expect_play (
      file_new_looped (), 7, "0:100 1:300 2:200 0:100 1:300 2:200 0:100");
}

static void
test_iterators_keep_their_own_time (void)
{
  g_autoptr (GdkPixbufAnimation) animation = load (file_new_looped ());
  g_autoptr (GdkPixbufAnimationIter) one = start (animation);
  g_autoptr (GdkPixbufAnimationIter) other = start (animation);

  g_assert_false (advance (one, 40));
  expect_frame (one, 0, 60);
  g_assert_true (advance (one, 1050));
  expect_frame (one, 2, 150);
  g_assert_true (advance (other, 100));
  expect_frame (other, 1, 300);
  g_assert_true (advance (one, 1200));
  expect_frame (one, 0, 100);
  /* The clock is set back. */
  g_assert_false (advance (one, 0));
  g_assert_true (advance (one, 100));
  expect_frame (one, 1, 300);
  g_assert_cmpuint (
      get_number (gdk_pixbuf_animation_get_static_image (animation)), ==, 0);
}

static void
test_loads_in_pieces (void)
{
  g_autoptr (GByteArray) file = film_new (&(Film){ 40, .delays = "1" });
  g_autoptr (GdkPixbufLoader) loader =
      gdk_pixbuf_loader_new_with_type ("mng", NULL);
  g_autoptr (GdkPixbufAnimationIter) iter = NULL;
  guint half = file->len / 2, number;

  for (guint i = 0; i < half; i++)
    g_assert_true (gdk_pixbuf_loader_write (loader, file->data + i, 1, NULL));
  iter = start (gdk_pixbuf_loader_get_animation (loader));
  advance (iter, 9000);
  g_assert_true (gdk_pixbuf_animation_iter_on_currently_loading_frame (iter));
  number = get_number (gdk_pixbuf_animation_iter_get_pixbuf (iter));
  g_assert_true (number >= 17 && number < 20);

  /* The frames that come late are not skipped. */
  g_assert_true (gdk_pixbuf_loader_write (
      loader, file->data + half, file->len - half, NULL));
  g_assert_true (gdk_pixbuf_loader_close (loader, NULL));
  g_assert_true (advance (iter, 9010));
  g_assert_false (gdk_pixbuf_animation_iter_on_currently_loading_frame (iter));
  expect_frame (iter, number + 1, 90);
}

static void
test_size_hint (void)
{
  g_autoptr (GByteArray) file = test_mng_new (40, 20, 10);
  g_autoptr (GdkPixbufLoader) loader = gdk_pixbuf_loader_new ();
  g_autoptr (GdkPixbufAnimationIter) iter = NULL;
  GdkPixbuf *pixbuf;

  test_solid (file, 40, 20, 0xff0000ff);
  test_solid (file, 20, 20, 0x0000ffff);
  film_end (file);
  gdk_pixbuf_loader_set_size (loader, 8, 4);
  g_assert_true (gdk_pixbuf_loader_write (loader, file->data, file->len, NULL));
  g_assert_true (gdk_pixbuf_loader_close (loader, NULL));
  iter = start (gdk_pixbuf_loader_get_animation (loader));
  advance (iter, 100);
  pixbuf = gdk_pixbuf_animation_iter_get_pixbuf (iter);
  g_assert_cmpint (gdk_pixbuf_get_width (pixbuf), ==, 8);
  g_assert_cmpint (gdk_pixbuf_get_height (pixbuf), ==, 4);
  /* The scaler of gdk-pixbuf can be off by one. */
  g_assert_cmphex (get_pixel (pixbuf, 3, 3) & 0xfefefefe, ==, 0x0000fefe);
  g_assert_cmphex (get_pixel (pixbuf, 4, 0) & 0xfefefefe, ==, 0xfe0000fe);
}

/* The file has no extension, so it is known by its signature. */
static void
test_stills (void)
{
  g_autoptr (GdkPixbufAnimation) jng = load (file_new_jng ());
  g_autoptr (GdkPixbufAnimation) mng =
      load (film_new (&(Film){ .n_frames = 1 }));

  g_assert_true (gdk_pixbuf_animation_is_static_image (jng));
  g_assert_cmphex (
      get_pixel (gdk_pixbuf_animation_get_static_image (jng), 15, 7), ==,
      0x80808040);
  g_assert_true (gdk_pixbuf_animation_is_static_image (mng));
}

static void
expect_refusal (GByteArray *file, GdkPixbufError code)
{
  g_autoptr (GError) error = NULL;

  g_assert_null (gdk_pixbuf_new_from_file (save (file), &error));
  g_assert_error (error, GDK_PIXBUF_ERROR, (gint) code);
}

static void
test_damage (void)
{
  GByteArray *cut = file_new_film ();

  expect_refusal (file_new_damaged_jng (), GDK_PIXBUF_ERROR_CORRUPT_IMAGE);
  expect_refusal (g_byte_array_set_size (file_new_film (), 60),
      GDK_PIXBUF_ERROR_CORRUPT_IMAGE);
  expect_play (
      g_byte_array_set_size (cut, cut->len - 30), 9, "0:100 1:300 1:-1");
}

static void
test_huge_canvas (void)
{
  gint width, height;

  g_assert_nonnull (
      gdk_pixbuf_get_file_info (save (file_new_huge ()), &width, &height));
  g_assert_true (width == 10000 && height == 10000);
  expect_refusal (file_new_huge (), GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY);
}

/* Playing all that is due would take hours. */
static void
test_endless_loop_after_a_long_sleep (void)
{
  g_autoptr (GdkPixbufAnimation) animation = load (file_new_restless ());
  g_autoptr (GdkPixbufAnimationIter) iter = start (animation);

  g_assert_false (gdk_pixbuf_animation_is_static_image (animation));
  for (glong day = 1; day < 4; day++) {
    g_assert_true (advance (iter, day * 86400000));
    g_assert_cmpint (gdk_pixbuf_animation_iter_get_delay_time (iter), ==, 10);
  }
}

static void
run (const gchar *const *command)
{
  gint status;

  g_assert_true (g_spawn_sync (NULL, (gchar **) command, NULL,
      G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL, &status, NULL));
  g_assert_cmpint (status, ==, 0);
}

/* gdk-pixbuf-query-loaders cannot open a module that has sanitizers. The test
 * with Eye of GNOME uses it. */
static void
register_loader (const gchar *module, const gchar *mime_xml)
{
  g_autofree gchar *cache = g_build_filename (folder, "loaders.cache", NULL);
  g_autofree gchar *mime = g_build_filename (folder, "mime", NULL);
  g_autofree gchar *packages = g_build_filename (mime, "packages", NULL);
  g_autofree gchar *path = g_canonicalize_filename (module, NULL);
  g_autofree gchar *text =
      g_strdup_printf ("\"%s\"\n\"mng\" 4 \"\" \"\" \"LGPL\"\n"
                       "\"video/x-mng\" \"image/x-jng\" \"\"\n\"mng\" \"\"\n"
                       "\"\\212MNG\" \"\" 100\n\"\\213JNG\" \"\" 100\n\n",
          path);

  g_assert_true (g_file_set_contents (cache, text, -1, NULL));
  g_setenv ("GDK_PIXBUF_MODULE_FILE", cache, TRUE);
  g_setenv ("XDG_DATA_HOME", folder, TRUE);
  g_mkdir_with_parents (packages, 0700);
  run ((const gchar *[]){ "cp", mime_xml, packages, NULL });
  run ((const gchar *[]){ "update-mime-database", mime, NULL });
}

int
main (int argc, char **argv)
{
  int status;

  g_test_init (&argc, &argv, NULL);
  g_assert_cmpint (argc, ==, 3);
  folder = g_dir_make_tmp ("mng-XXXXXX", NULL);
  register_loader (argv[1], argv[2]);
  g_test_add_func ("/gdk-pixbuf/play", test_plays_as_the_file_asks);
  g_test_add_func ("/gdk-pixbuf/iterators", test_iterators_keep_their_own_time);
  g_test_add_func ("/gdk-pixbuf/pieces", test_loads_in_pieces);
  g_test_add_func ("/gdk-pixbuf/size-hint", test_size_hint);
  g_test_add_func ("/gdk-pixbuf/stills", test_stills);
  g_test_add_func ("/gdk-pixbuf/damage", test_damage);
  g_test_add_func ("/gdk-pixbuf/huge-canvas", test_huge_canvas);
  g_test_add_func ("/gdk-pixbuf/endless", test_endless_loop_after_a_long_sleep);
  status = g_test_run ();
  run ((const gchar *[]){ "rm", "-r", folder, NULL });
  return status;
}
