/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timeline/sizes.h"

#include <string.h>

static void
remove_rarest (MngSizes *sizes)
{
  guint rarest = 0;

  for (guint i = 1; i < sizes->count; i++) {
    if (sizes->entries[i].ticks < sizes->entries[rarest].ticks)
      rarest = i;
  }
  sizes->count--;
  memmove (sizes->entries + rarest, sizes->entries + rarest + 1,
      (sizes->count - rarest) * sizeof *sizes->entries);
  sizes->overflowed = TRUE;
}

void
mng_sizes_add (MngSizes *sizes, MngSize size, guint64 frames, guint64 ticks)
{
  for (guint i = 0; i < sizes->count; i++) {
    MngSizeCount *entry = &sizes->entries[i];

    if (entry->width == size.width && entry->height == size.height) {
      entry->frames += frames;
      entry->ticks += ticks;
      return;
    }
  }
  if (sizes->count == MNG_MAX_SIZES)
    remove_rarest (sizes);
  sizes->entries[sizes->count++] =
      (MngSizeCount){ size.width, size.height, frames, ticks };
}

const MngSizeCount *
mng_sizes_get_main (const MngSizes *sizes)
{
  const MngSizeCount *longest = NULL;

  for (guint i = 0; i < sizes->count; i++) {
    if (!longest || sizes->entries[i].ticks >= longest->ticks)
      longest = &sizes->entries[i];
  }
  return longest;
}
