/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the size that most frames of an emulator's recording have, without
 * reading all of it. */
#pragma once

#include "timeline/index.h"

/* Uses the sizes that @index has counted. If it has not reached the end and
 * @file_size is not 0, the rest of the file is sampled at a fixed number of
 * offsets. Gives MNG_OK or MNG_STOPPED. */
MngStatus mng_find_main_size (
    MngIndex *index, MngSource *source, guint64 file_size, MngSize *size);
