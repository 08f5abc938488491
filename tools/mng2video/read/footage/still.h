/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes one PNG or JPEG file in memory with the project's own player. */
#pragma once

#include "read/footage/kind.h"

/* The picture, in the footage's depth. If it cannot be decoded, that is NULL,
 * and @problem says why. Otherwise @problem may hold a warning. A lack of
 * memory has its own kind, since it is no fault of the file. */
Picture *still_decode (
    const Footage *footage, GBytes *file, MngProblem *problem);
