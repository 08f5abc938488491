/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Builds a row of linked elements. After a failure, which is reported, the
 * calls do nothing, so it is enough to check once at the end. */
#pragma once

#include <gst/gst.h>

typedef struct
{
  const gchar *factory;
  const gchar *settings[16]; /* property and value, in pairs */
} Step;

typedef struct
{
  GstBin *bin;
  GstElement *first, *last; /* the bin owns them */
  gboolean failed;
} Chain;

/* Links to an element that is in the bin already. */
void chain_link (Chain *chain, GstElement *element);
/* Takes the floating @element. */
void chain_append (Chain *chain, GstElement *element);
void chain_add (Chain *chain, const Step *step);
/* Takes @caps. */
void chain_filter (Chain *chain, GstCaps *caps);
/* As g_object_set(), on the last element. */
void chain_set (
    Chain *chain, const gchar *property, ...) G_GNUC_NULL_TERMINATED;

#define CHAIN_ADD(chain, name, ...) \
  chain_add (chain, &(Step){ name, { __VA_ARGS__ } })
