/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What programs rely on in mngdec. It may grow, but none of it may change. */

#include "elements/rig.h"

static const struct
{
  const gchar *name;
  GstPadDirection direction;
  const gchar *caps;
} pads[] = {
  { "sink", GST_PAD_SINK, "video/x-mng,parsed=true; image/x-jng,parsed=true" },
  { "src", GST_PAD_SRC,
      GST_VIDEO_CAPS_MAKE ("{RGBA,BGRA,RGBx,BGRx,RGB,RGBA64_LE,RGBA64_BE,"
                           "I420,NV12,Y444,A420}") },
};

GST_START_TEST (test_pad_templates)
{
  g_autoptr (GstElement) decoder = gst_element_factory_make ("mngdec", NULL);
  GstPadTemplate *template =
      gst_element_get_pad_template (decoder, pads[__i__].name);
  g_autoptr (GstCaps) caps = gst_caps_from_string (pads[__i__].caps);

  fail_unless (template);
  fail_unless_equals_int (template->direction, pads[__i__].direction);
  fail_unless_equals_int (template->presence, GST_PAD_ALWAYS);
  fail_unless (gst_caps_is_subset (caps, template->caps));
}
GST_END_TEST

#define IN_READY GST_PARAM_MUTABLE_READY
#define ANY_TIME GST_PARAM_MUTABLE_PLAYING

static const struct
{
  const gchar *name, *type, *initial, *largest;
  guint when;
  const gchar *nicks[5]; /* of the values from 0 on */
} properties[] = {
  { "background", "GstMngBackground", "auto", "color", ANY_TIME,
      { "auto", "transparent", "file", "color" } },
  { "background-color", "guint", "0xff000000", "0xffffffff", ANY_TIME, { 0 } },
  { "color-management", "gboolean", "true", "true", ANY_TIME, { 0 } },
  { "max-memory", "guint64", "1073741824", "0xffffffffffffffff", ANY_TIME,
      { 0 } },
  { "n-threads", "guint", "0", "0xffffffff", IN_READY, { 0 } },
  { "repeat-frames", "GstMngRepeatFrames", "auto", "always", ANY_TIME,
      { "auto", "never", "always" } },
};

static void
expect_value (GstElement *element, GParamSpec *spec, const gchar *text)
{
  g_auto (GValue) expected = G_VALUE_INIT, actual = G_VALUE_INIT;

  fail_unless (
      gst_value_deserialize (g_value_init (&expected, spec->value_type), text));
  g_object_get_property (G_OBJECT (element), spec->name, &actual);
  fail_unless (g_param_values_cmp (spec, &actual, &expected) == 0,
      "%s is not %s", spec->name, text);
}

GST_START_TEST (test_properties)
{
  g_autoptr (GstElement) decoder = gst_element_factory_make ("mngdec", NULL);
  const gchar *name = properties[__i__].name;
  GParamSpec *spec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (decoder), name);
  guint flags = G_PARAM_READWRITE | properties[__i__].when;
  g_auto (GValue) initial = G_VALUE_INIT;

  fail_unless (spec);
  fail_unless_equals_string (
      g_type_name (spec->value_type), properties[__i__].type);
  fail_unless_equals_int (spec->flags & flags, flags);
  expect_value (decoder, spec, properties[__i__].initial);
  g_object_get_property (G_OBJECT (decoder), name, &initial);
  fail_unless (g_param_value_defaults (spec, &initial));
  gst_util_set_object_arg (G_OBJECT (decoder), name, properties[__i__].largest);
  expect_value (decoder, spec, properties[__i__].largest);

  for (gint i = 0; properties[__i__].nicks[i]; i++) {
    const GEnumValue *value =
        g_enum_get_value (G_PARAM_SPEC_ENUM (spec)->enum_class, i);

    fail_unless (value);
    fail_unless_equals_string (value->value_nick, properties[__i__].nicks[i]);
  }
}
GST_END_TEST

static Suite *
interface_suite (void)
{
  Suite *suite = suite_create ("interface");
  TCase *tcase = rig_add_case (suite);

  tcase_add_loop_test (tcase, test_pad_templates, 0, G_N_ELEMENTS (pads));
  tcase_add_loop_test (tcase, test_properties, 0, G_N_ELEMENTS (properties));
  return suite;
}

GST_CHECK_MAIN (interface)
