/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The decoder's properties, and the debug category of all its parts. */
#pragma once

#include <gst/gst.h>

#include "play/ratechoice.h"

GST_DEBUG_CATEGORY_EXTERN (gst_mng_dec_debug);

/**
 * GstMngBackground:
 * @GST_MNG_BACKGROUND_AUTO: transparent if downstream keeps alpha, and else as
 *     %GST_MNG_BACKGROUND_FILE
 * @GST_MNG_BACKGROUND_TRANSPARENT: an advisory background is ignored
 * @GST_MNG_BACKGROUND_FILE: opaque, on the file's background even if that is
 *     advisory or only a bKGD, or else on #GstMngDec:background-color
 * @GST_MNG_BACKGROUND_COLOR: opaque, on #GstMngDec:background-color
 *
 * What shows behind transparent pixels.
 */
typedef enum
{
  GST_MNG_BACKGROUND_AUTO,
  GST_MNG_BACKGROUND_TRANSPARENT,
  GST_MNG_BACKGROUND_FILE,
  GST_MNG_BACKGROUND_COLOR,
} GstMngBackground;

/* Under the element's object lock. */
typedef struct
{
  GstMngBackground background;
  guint32 background_color;
  gboolean color_management;
  MngRepeatFrames repeat_frames;
  guint n_threads;
  guint64 max_memory;
} GstMngDecSettings;

void gst_mng_dec_settings_install (GObjectClass *object_class);
void gst_mng_dec_settings_init (GstMngDecSettings *settings);
/* FALSE if @id is no property's. */
gboolean gst_mng_dec_settings_set (
    GstMngDecSettings *settings, guint id, const GValue *value);
gboolean gst_mng_dec_settings_get (
    const GstMngDecSettings *settings, guint id, GValue *value);
