/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the PNG or JNG image in the file that an object holds, for what needs
 * an object without a decoder. */
#pragma once

#include "chunk/source.h"
#include "image/image.h"

typedef struct _MngStoredImages MngStoredImages;

/* The objects at SAVE, but for those that a delta, PAST or MAGN has changed. */
MngStoredImages *mng_stored_images_find_frozen (MngSource *source);
void mng_stored_images_free (MngStoredImages *images);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (MngStoredImages, mng_stored_images_free)

/* The chunks of object @id, which @image then refers to; or NULL. */
GBytes *mng_stored_images_read (
    MngStoredImages *images, MngSource *source, guint16 id, MngImage *image);

/* The snapshot of the eXPI chunk at @offset as a file of its own, or NULL if it
 * depends on other chunks. */
GBytes *mng_stored_read_snapshot (
    MngSource *source, guint64 offset, MngSignature *signature);
