/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gathers the texts of a file, from its source's chunks and from tags, so that
 * each is written once. A chunk is preferred to a tag that says the same. */
#pragma once

#include "chunk/text.h"
#include "mux/file.h"

typedef struct _MngTexts MngTexts;

MngTexts *mng_texts_new (void);
void mng_texts_free (MngTexts *self);

/* Top-level chunks of this kind are left out from now on. */
void mng_texts_override (MngTexts *self, MngTextKind kind);
/* @text is UTF-8, and "keyword=text" for MNG_TEXT_OTHER. */
void mng_texts_add (MngTexts *self, MngTextKind kind, const char *text);
/* A top-level chunk is written later. One in an image stays there, and is only
 * noted. */
gboolean mng_texts_add_chunk (MngTexts *self, const MngChunk *chunk,
    gboolean in_image, MngProblem *problem);
/* Why a chunk has been left out, or NULL if none has. */
const MngProblem *mng_texts_get_loss (const MngTexts *self);

/* Writes those that are new. Before the first image, the name of the software
 * is held back: readers take it for a sign of how the frames are meant. */
gboolean mng_texts_write (
    MngTexts *self, gboolean is_start, MngMuxFile *file, MngProblem *problem);
