/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The gdk-pixbuf module. It feeds a player, and hands out the picture as soon
 * as the first frame is whole. */

#include <gmodule.h>

#include "animation.h"
#include "policy.h"

typedef enum
{
  AWAITS_SIZE,
  AWAITS_FRAME,
  PREPARED,
  FAILED,
} Stage;

typedef struct
{
  GdkPixbufModuleSizeFunc size_func;
  GdkPixbufModulePreparedFunc prepared_func;
  GdkPixbufModuleUpdatedFunc updated_func;
  gpointer user_data;

  Stage stage;
  MngplayPlayer *player;
  GdkPixbufAnimation *animation; /* if there is one, it owns the player */
  gint width, height; /* that the caller wants */
} Load;

static gboolean
fail (Load *load, GError **error, GdkPixbufError code, const gchar *reason)
{
  load->stage = FAILED;
  g_set_error (error, GDK_PIXBUF_ERROR, (gint) code,
      "The MNG or JNG file cannot be shown: %s.", reason);
  return FALSE;
}

static gboolean
fail_for (Load *load, GError **error, const MngplayProblem *problem)
{
  gboolean is_too_large = problem->code == MNGPLAY_PROBLEM_LIMIT ||
      problem->code == MNGPLAY_PROBLEM_MEMORY;

  return fail (load, error,
      is_too_large ? GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY
                   : GDK_PIXBUF_ERROR_CORRUPT_IMAGE,
      problem->text);
}

/* For any @result but MNGPLAY_OK. Returns whether the load can go on. */
static gboolean
wait_or_fail (Load *load, MngplayResult result, GError **error)
{
  if (result == MNGPLAY_FAILED)
    return fail_for (load, error, mngplay_get_error (load->player));
  return result == MNGPLAY_NEED_DATA ||
      fail (load, error, GDK_PIXBUF_ERROR_CORRUPT_IMAGE, "it has no frame");
}

static gboolean
announce_size (Load *load, GError **error)
{
  const MngplayFacts *facts;
  MngplayResult result = mngplay_get_facts (load->player, &facts);

  if (result != MNGPLAY_OK)
    return wait_or_fail (load, result, error);
  load->width = (gint) facts->width;
  load->height = (gint) facts->height;
  if (load->size_func)
    load->size_func (&load->width, &load->height, load->user_data);
  /* That is how gdk_pixbuf_get_file_info() stops a load. */
  if (load->width <= 0 || load->height <= 0)
    return fail (
        load, error, GDK_PIXBUF_ERROR_FAILED, "a size of 0 was asked for");
  load->stage = AWAITS_FRAME;
  return TRUE;
}

static gboolean
announce_frame (Load *load, GError **error)
{
  g_autoptr (GdkPixbuf) pixbuf = NULL;
  const MngplayProblem *problem;
  const MngplayFrame *frame;
  MngplayResult result = mngplay_next_frame (load->player, &frame);

  if (result != MNGPLAY_OK)
    return wait_or_fail (load, result, error);
  if ((problem = loader_find_lost_image (load->player, frame)))
    return fail_for (load, error, problem);
  if (!(pixbuf = mngplay_pixbuf_new (frame, load->width, load->height)))
    return fail (load, error, GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY,
        "there is not enough memory");
  load->stage = PREPARED;
  if (!loader_is_still (frame))
    load->animation = mngplay_animation_new (load->player, frame, pixbuf);
  if (load->prepared_func)
    load->prepared_func (pixbuf, load->animation, load->user_data);
  if (load->updated_func)
    load->updated_func (
        pixbuf, 0, 0, load->width, load->height, load->user_data);
  return TRUE;
}

static gboolean
proceed (Load *load, GError **error)
{
  if (load->stage == AWAITS_SIZE && !announce_size (load, error))
    return FALSE;
  return load->stage != AWAITS_FRAME || announce_frame (load, error);
}

static gpointer
begin_load (GdkPixbufModuleSizeFunc size_func,
    GdkPixbufModulePreparedFunc prepared_func,
    GdkPixbufModuleUpdatedFunc updated_func, gpointer user_data, GError **error)
{
  Load *load = g_new (Load, 1);

  *load = (Load){ size_func, prepared_func, updated_func, user_data,
    .player = mngplay_new () };
  mngplay_set_option (load->player, MNGPLAY_OPTION_LOOP_COUNT, 0);
  mngplay_set_option (
      load->player, MNGPLAY_OPTION_MAX_MEMORY, LOADER_MAX_MEMORY);
  mngplay_open_feed (load->player);
  return load;
}

static gboolean
load_increment (
    gpointer context, const guchar *data, guint size, GError **error)
{
  Load *load = context;

  if (mngplay_feed (load->player, data, size) == MNGPLAY_FAILED)
    return fail_for (load, error, mngplay_get_error (load->player));
  return proceed (load, error);
}

static gboolean
stop_load (gpointer context, GError **error)
{
  g_autofree Load *load = context;

  mngplay_end_feed (load->player);
  proceed (load, error);
  if (load->animation)
    g_object_unref (load->animation);
  else
    mngplay_free (load->player);
  return load->stage == PREPARED;
}

G_MODULE_EXPORT void fill_vtable (GdkPixbufModule *module);
G_MODULE_EXPORT void fill_info (GdkPixbufFormat *info);

void
fill_vtable (GdkPixbufModule *module)
{
  module->begin_load = begin_load;
  module->load_increment = load_increment;
  module->stop_load = stop_load;
}

void
fill_info (GdkPixbufFormat *info)
{
  static const GdkPixbufModulePattern signatures[] = {
    { (gchar *) "\x8aMNG\r\n\x1a\n", NULL, 100 },
    { (gchar *) "\x8bJNG\r\n\x1a\n", NULL, 100 },
    { NULL, NULL, 0 },
  };
  static const gchar *const types[] = { "video/x-mng", "image/x-jng", NULL };
  static const gchar *const extensions[] = { "mng", "jng", NULL };

  info->name = (gchar *) "mng";
  info->description = (gchar *) "MNG and JNG";
  info->signature = (GdkPixbufModulePattern *) signatures;
  info->mime_types = (gchar **) types;
  info->extensions = (gchar **) extensions;
  info->flags = GDK_PIXBUF_FORMAT_THREADSAFE;
  info->license = (gchar *) "LGPL";
}
