/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <glib.h>

#include "core/suites.h"

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  add_case_tests ();
  add_image_tests ();
  add_jpeg_damage_tests ();
  add_jpeg_depth_tests ();
  add_delta_tests ();
  add_canvas_tests ();
  add_text_tests ();
  add_timing_tests ();
  add_overlap_tests ();
  add_scaling_tests ();
  add_property_tests ();
  return g_test_run ();
}
