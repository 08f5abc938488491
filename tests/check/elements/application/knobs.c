/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "knobs.h"

#define UNSET "unset"

static const struct
{
  const gchar *element, *name;
  const gchar *values[KNOB_MAX_VALUES + 1];
  guint n_for_films; /* so many of the last values */
} knobs[N_KNOBS] = {
  [KNOB_FORMAT] = { "capsfilter", "format",
      .values = { "RGBA", "BGRA", "RGBx", "BGRx", "RGB", "RGBA64_LE",
          "RGBA64_BE", "I420", "NV12", "Y444", "A420" } },
  [KNOB_BACKGROUND] = { "mngdec", "background",
      .values = { "auto", "transparent", "file", "color" } },
  [KNOB_BACKGROUND_COLOR] = { "mngdec", "background-color",
      .values = { "0xff000000", "0xffe0a010" } },
  [KNOB_COLOR_MANAGEMENT] = { "mngdec", "color-management",
      .values = { "true", "false" } },
  [KNOB_FRAMERATE] = { "capsfilter", "framerate",
      .values = { UNSET, "4/1", "10/1", "25/1", "30000/1001" } },
  [KNOB_REPEAT_FRAMES] = { "mngdec", "repeat-frames",
      .values = { "never", "auto", "always" } },
  [KNOB_MAX_MEMORY] = { "mngdec", "max-memory",
      .values = { "1073741824", "2000000" } },
  [KNOB_N_THREADS] = { "mngdec", "n-threads", .values = { "1", "2", "3" } },
  [KNOB_LOOP_COUNT] = { "mngdemux", "loop-count",
      .values = { "1", "2", "0", "-1" }, .n_for_films = 2 },
  [KNOB_ENDLESS_TIME] = { "mngdemux", "endless-time",
      .values = { "1000000000", "2500000000" } },
  [KNOB_FINAL_HOLD] = { "mngdemux", "final-hold",
      .values = { "0", "700000000" } },
  [KNOB_FALLBACK_FRAMERATE] = { "mngdemux", "fallback-framerate",
      .values = { "10/1", "3/1" } },
  [KNOB_FRAME_SIZE] = { "mngdemux", "frame-size",
      .values = { "auto", "header", "image" } },
  [KNOB_DISPOSE] = { "mngdemux", "dispose",
      .values = { "auto", "file", "background" } },
  [KNOB_DISPLAY_ASPECT_RATIO] = { "mngdemux", "display-aspect-ratio",
      .values = { "0/1", "4/3" } },
  [KNOB_FRAGMENT] = { "mngdemux", "fragment",
      .values = { UNSET, "frames(1-3)", "frames(2-70)" }, .n_for_films = 2 },
};

static const gchar *const out_of_scope[] = {
  /* With a viewer there is no straight play to compare with. See viewer.c. */
  "interactive",
  NULL,
};

const gchar *
knob_name (Knob knob)
{
  return knobs[knob].name;
}

const gchar *
knob_value (Knob knob, guint n)
{
  return knobs[knob].values[n];
}

guint
knob_draw (Knob knob, GRand *rand, gboolean is_film)
{
  gint n = 0;

  while (knob_value (knob, n))
    n++;
  return g_rand_int_range (
      rand, 0, is_film ? n : n - (gint) knobs[knob].n_for_films);
}

gboolean
settings_have (const Settings *settings, Knob knob, const gchar *value)
{
  return g_str_equal (knob_value (knob, settings->of[knob]), value);
}

static void
apply_caps (const Settings *settings, GstElement *filter)
{
  const gchar *format = knob_value (KNOB_FORMAT, settings->of[KNOB_FORMAT]);
  g_autoptr (GString) caps = g_string_new ("video/x-raw,format=");

  g_string_append (caps, format);
  if (!settings_have (settings, KNOB_FRAMERATE, UNSET))
    g_string_append_printf (caps, ",framerate=%s",
        knob_value (KNOB_FRAMERATE, settings->of[KNOB_FRAMERATE]));
  gst_util_set_object_arg (G_OBJECT (filter), "caps", caps->str);
}

void
knob_apply (Knob knob, const Settings *settings, GstElement *pipeline)
{
  g_autoptr (GstElement) element =
      gst_bin_get_by_name (GST_BIN (pipeline), knobs[knob].element);

  if (knob == KNOB_FORMAT || knob == KNOB_FRAMERATE)
    apply_caps (settings, element);
  else if (settings_have (settings, knob, UNSET))
    g_object_set (element, knob_name (knob), NULL, NULL);
  else
    gst_util_set_object_arg (G_OBJECT (element), knob_name (knob),
        knob_value (knob, settings->of[knob]));
}

/* A property that can be set at any time must also be drawn at any time. */
static gboolean
is_drawn (const gchar *factory, const GParamSpec *spec)
{
  for (Knob knob = 0; knob < N_KNOBS; knob++) {
    if (g_str_equal (knobs[knob].element, factory) &&
        g_str_equal (knob_name (knob), spec->name))
      return knob < N_LIVE_KNOBS || spec->flags & GST_PARAM_MUTABLE_READY;
  }
  return FALSE;
}

const gchar *
knobs_find_missing (void)
{
  static const gchar *const factories[] = { "mngdemux", "mngdec" };

  for (guint f = 0; f < G_N_ELEMENTS (factories); f++) {
    g_autoptr (GstElement) element =
        gst_object_ref_sink (gst_element_factory_make (factories[f], NULL));
    guint n;
    g_autofree GParamSpec **specs =
        g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &n);

    for (guint i = 0; i < n; i++) {
      if (specs[i]->owner_type == G_OBJECT_TYPE (element) &&
          !is_drawn (factories[f], specs[i]) &&
          !g_strv_contains (out_of_scope, specs[i]->name))
        return specs[i]->name;
    }
  }
  return NULL;
}
