/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Appends chunks to a byte array. Each typed writer is the reverse of the
 * parser of the same chunk in chunk/fields.h. */
#pragma once

#include "chunk/fields.h"

void mng_write_chunk (
    GByteArray *out, guint32 type, const guint8 *data, gsize length);
/* A chunk with no data, such as IEND, MEND, SAVE or SEEK. */
void mng_write_empty (GByteArray *out, guint32 type);

/* The nominal counts are written as unspecified. */
void mng_write_mhdr (GByteArray *out, const MngMhdr *mhdr);
void mng_write_term (GByteArray *out, const MngTerm *term);
void mng_write_fram (GByteArray *out, const MngFram *fram);
/* @name is Latin-1, and may be empty. */
void mng_write_named_fram (
    GByteArray *out, const MngFram *fram, const char *name);
void mng_write_back (GByteArray *out, const MngBack *back);
/* A field that is present needs all the fields before it. */
void mng_write_defi (GByteArray *out, const MngDefi *defi);
/* A full clone that keeps the attributes of its source. */
void mng_write_clon (GByteArray *out, guint16 source, guint16 id);
void mng_write_disc (GByteArray *out, guint16 id);
/* @type is MOVE or CLIP. */
void mng_write_place (GByteArray *out, guint32 type, const MngPlace *place);
void mng_write_show (GByteArray *out, const MngShow *show);
void mng_write_magn (GByteArray *out, const MngMagn *magn);
void mng_write_phyg (GByteArray *out, const MngAspect *aspect);
void mng_write_cvas (GByteArray *out, const MngCvas *cvas);
void mng_write_gama (GByteArray *out, guint32 gamma);
void mng_write_chrm (GByteArray *out, const guint32 chromaticities[8]);
/* With the perceptual rendering intent. */
void mng_write_srgb (GByteArray *out);

/* These write a chunk of any type: mng_write_begin(), then its fields, then
 * mng_write_end() with the result of the first as @start. */
guint mng_write_begin (GByteArray *out, guint32 type);
void mng_write_end (GByteArray *out, guint start);
void mng_write_u8 (GByteArray *out, guint8 value);
void mng_write_u16 (GByteArray *out, guint16 value);
void mng_write_u32 (GByteArray *out, guint32 value);
