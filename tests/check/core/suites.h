/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each adds the tests of one file. */
#pragma once

void add_canvas_tests (void);
void add_case_tests (void);
void add_delta_tests (void);
void add_image_tests (void);
void add_jpeg_damage_tests (void);
void add_jpeg_depth_tests (void);
void add_overlap_tests (void);
void add_property_tests (void);
void add_scaling_tests (void);
void add_text_tests (void);
void add_timing_tests (void);
