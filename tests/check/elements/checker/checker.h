/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A tracer that holds the source pads of mngdemux and mngdec to GStreamer's
 * rules. It reports a breach as a critical, and makes every critical fatal. */
#pragma once

#include <gst/gst.h>

#define CHECKER_NAME "mngchecker"

GType checker_get_type (void);

/* For a program that links the checker. Others name it in GST_TRACERS. */
void checker_install (void);
