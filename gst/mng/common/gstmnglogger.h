/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sends the core's debug output to the category "mngcore". */
#pragma once

#include "base/log.h"

/* For MngPlaySettings. It lives for ever. */
const MngLogger *gst_mng_get_core_logger (void);
