/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Builds a row of linked elements. After a failure, which is reported, the
 * calls do nothing, so it is enough to check once at the end. */
#pragma once

#include <gst/gst.h>

#include "module/shared.h"

typedef struct
{
  GstBin *bin;
  GstElement *last; /* the bin owns it; NULL starts a new row */
  gboolean failed;
} Chain;

/* Takes the floating @element. */
void chain_append (Chain *chain, GstElement *element);
/* The arguments are pairs of a property and its value as text. A property or a
 * value that the element does not take is a failure. */
void chain_add (Chain *chain, const gchar *factory, ...)
    SHARED (chain_add) G_GNUC_NULL_TERMINATED;
/* As g_object_set(), on the last element. */
void chain_set (
    Chain *chain, const gchar *property, ...) G_GNUC_NULL_TERMINATED;
