/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sound files in the notation of script.h, with the frames that their drafts
 * call for. */
#pragma once

#include <glib.h>

typedef struct
{
  const char *name;
  const char *script;
  const char *frames;
} TestCase;

/* Each table ends with a case that has no name. */
extern const TestCase test_mng_cases[], test_pnf_cases[], test_pnf_examples[];

/* Goes through all three; NULL after the last. */
const TestCase *test_case (guint n);
