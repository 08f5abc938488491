/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The parts of the kernel test. Each reports its own TAP lines. */
#pragma once

#include "harness.h"

/* These hold @dsp to values from the PNG specification and from dsp.h. */
void check_unfilter_values (const char *level, const MngDsp *dsp);
void check_pixel_values (const char *level, const MngDsp *dsp);
void check_yuv_values (const char *level, const MngDsp *dsp);
void check_16_bit_values (const char *level, const MngDsp *dsp);

/* Holds each kernel of @dsp equal to that of @c on random input. */
void check_equal (const char *level, const MngDsp *dsp, const MngDsp *c);
