/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Hands a buffer's data to the core without a copy. */
#pragma once

#include <gst/gst.h>

/* Takes @buffer, which stays mapped as long as the bytes last. NULL if it
 * cannot be mapped. */
GBytes *gst_mng_bytes_from_buffer (GstBuffer *buffer);
