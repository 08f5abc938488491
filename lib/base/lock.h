/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Holds a GMutex to the end of the block. */
#pragma once

#include <glib.h>

#define MNG_HOLD(mutex) \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) held_lock = g_mutex_locker_new (mutex)
