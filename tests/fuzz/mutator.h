/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Changes files chunk by chunk, and leaves their lengths and CRCs right. */
#pragma once

#include <glib.h>

/* Changes plain bytes in place, and gives their new size. */
typedef gsize (*FuzzByteMutator) (guint8 *data, gsize size, gsize most);

/* Both give the new size, which is not above @most. */
gsize fuzz_mutate (guint8 *data, gsize size, gsize most, guint seed,
    FuzzByteMutator mutate_bytes);
/* Puts some chunks of @other into @data. */
gsize fuzz_cross (guint8 *data, gsize size, gsize most, guint seed,
    const guint8 *other, gsize other_size);
