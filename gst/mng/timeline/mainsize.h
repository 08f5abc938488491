/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the size that most frames of an emulator's recording have, without
 * reading all of it. */
#pragma once

#include "timeline/index.h"

/* Goes by the frames that @index has seen. If it has not seen all and
 * @file_size is not 0, the rest of the file is sampled at a fixed number of
 * places. Gives MNG_OK or MNG_STOPPED. */
MngStatus mng_find_main_size (
    MngIndex *index, MngSource *source, guint64 file_size, MngSize *size);
