/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

/* A probe for downstream queries. It offers a pool whose rows are padded. */
GstPadProbeReturn offer_padded_pool (
    GstPad *pad, GstPadProbeInfo *probe, gpointer data);
