/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The files that both loaders are tried on. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

#include "elements/film.h"

#define FOR_EVER 0x7fffffff

/* Three frames of a film, of 0.1, 0.3 and 0.2 s. */
GByteArray *file_new_film (void);
/* The same with TERM, which puts a pause of 0.5 s between the passes. */
GByteArray *file_new_repeated (guint32 count);
/* The same inside an endless LOOP, as KDE writes its spinners. */
GByteArray *file_new_looped (void);
/* A thousand frames a second, each of which moves an object, without end. */
GByteArray *file_new_restless (void);
/* 16 by 8 pixels of grey 0x80, with an alpha of 0x40. */
GByteArray *file_new_jng (void);
/* That JNG with no JPEG in its JDAT. */
GByteArray *file_new_damaged_jng (void);
/* One pixel on a canvas of 400 MB. */
GByteArray *file_new_huge (void);

G_END_DECLS
