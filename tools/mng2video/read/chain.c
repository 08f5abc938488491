/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "read/chain.h"

#include "report.h"

static const gchar *
find_package (const gchar *factory)
{
  return g_str_equal (factory, "filesrc") ? "libgstreamer1.0-0"
                                          : "gstreamer1.0-plugins-base";
}

void
chain_append (Chain *chain, GstElement *element)
{
  gst_bin_add (chain->bin, element);
  if (!chain->failed && chain->last &&
      !gst_element_link (chain->last, element)) {
    report_error ("%s does not take what %s gives", GST_OBJECT_NAME (element),
        GST_OBJECT_NAME (chain->last));
    chain->failed = TRUE;
  }
  chain->last = element;
}

/* gst_util_set_object_arg() would ignore a mistake. */
static gboolean
set_from_text (GstElement *element, const gchar *property, const gchar *text)
{
  GParamSpec *spec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), property);
  g_auto (GValue) value = G_VALUE_INIT;

  if (!spec ||
      !gst_value_deserialize_with_pspec (
          g_value_init (&value, spec->value_type), text, spec) ||
      g_param_value_validate (spec, &value))
    return report_error (
        "%s does not take %s=%s", GST_OBJECT_NAME (element), property, text);
  g_object_set_property (G_OBJECT (element), property, &value);
  return TRUE;
}

void
chain_add (Chain *chain, const gchar *factory, ...)
{
  const gchar *property;
  GstElement *element;
  va_list args;

  if (chain->failed)
    return;
  if (!(element = gst_element_factory_make (factory, NULL))) {
    report_error ("the GStreamer element %s is missing: install the package %s",
        factory, find_package (factory));
    chain->failed = TRUE;
    return;
  }
  va_start (args, factory);
  while (!chain->failed && (property = va_arg (args, const gchar *)))
    chain->failed =
        !set_from_text (element, property, va_arg (args, const gchar *));
  va_end (args);
  chain_append (chain, element);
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
