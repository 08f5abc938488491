/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chain.h"

#include "report.h"

static const gchar *
find_package (const gchar *factory)
{
  static const struct
  {
    const gchar *package;
    const gchar *factories[8];
  } packages[] = {
    { "gstreamer1.0-mng", { "mngdemux", "mngdec" } },
    { "gstreamer1.0-libav", { "avenc_aac", "avenc_ffv1" } },
    { "gstreamer1.0-plugins-ugly", { "x264enc" } },
    { "gstreamer1.0-plugins-good",
        { "flacenc", "matroskamux", "mp4mux", "multifilesink", "pngenc",
            "vp9enc", "webmmux" } },
    { "gstreamer1.0-plugins-base",
        { "audioconvert", "audioresample", "decodebin", "opusenc",
            "videoconvert", "videoscale" } },
  };

  for (guint i = 0; i < G_N_ELEMENTS (packages); i++) {
    if (g_strv_contains (packages[i].factories, factory))
      return packages[i].package;
  }
  return "libgstreamer1.0-0";
}

void
chain_link (Chain *chain, GstElement *element)
{
  if (chain->failed)
    return;
  if (chain->last && !gst_element_link (chain->last, element)) {
    report_error ("%s does not take what %s gives", GST_OBJECT_NAME (element),
        GST_OBJECT_NAME (chain->last));
    chain->failed = TRUE;
  }
  if (!chain->first)
    chain->first = element;
  chain->last = element;
}

void
chain_append (Chain *chain, GstElement *element)
{
  gst_bin_add (chain->bin, element);
  chain_link (chain, element);
}

void
chain_add (Chain *chain, const Step *step)
{
  GstElement *element;

  if (chain->failed)
    return;
  if (!(element = gst_element_factory_make (step->factory, NULL))) {
    report_error ("the GStreamer element %s is missing: install the package %s",
        step->factory, find_package (step->factory));
    chain->failed = TRUE;
    return;
  }
  for (const gchar *const *pair = step->settings; *pair; pair += 2)
    gst_util_set_object_arg (G_OBJECT (element), pair[0], pair[1]);
  chain_append (chain, element);
}

void
chain_filter (Chain *chain, GstCaps *caps)
{
  CHAIN_ADD (chain, "capsfilter", NULL);
  chain_set (chain, "caps", caps, NULL);
  gst_caps_unref (caps);
}

void
chain_set (Chain *chain, const gchar *property, ...)
{
  va_list args;

  va_start (args, property);
  if (!chain->failed)
    g_object_set_valist (G_OBJECT (chain->last), property, args);
  va_end (args);
}
