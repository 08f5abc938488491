/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Has the core choose a frame rate that downstream's caps allow. */
#pragma once

#include "dec/gstmngdownstream.h"
#include "play/ratechoice.h"

/* Narrows @caps to the rate. FALSE if they allow none that will do. */
gboolean gst_mng_frame_rate_fixate (GstCaps **caps, const MngRateSource *source,
    const GstMngDownstream *downstream, gboolean is_still,
    MngRateChoice *choice);
