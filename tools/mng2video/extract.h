/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* --extract: the PNG and JNG images that a file stores, each as a file. */
#pragma once

#include "options.h"

/* Reports all that it leaves out. After a failure, the files that were finished
 * stay. */
gboolean extract (const Options *options);
