/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a play has put on the bus. */
#pragma once

#include "elements/rig.h"

/* Plays to the end, which must be EOS after @n_warnings warnings. */
void outcome_expect_eos (Rig *rig, guint n_warnings);

/* Plays to an error, whose text must hold @words, and gives it. */
GstMessage *outcome_expect_error (Rig *rig, const gchar *words);

/* The last warning, whose text must hold @words. */
GstMessage *outcome_expect_warning (Rig *rig, const gchar *words);

/* Both the debug text and the details name the place. @chunk may be NULL. */
void outcome_expect_place (
    GstMessage *message, const gchar *chunk, guint64 offset);
