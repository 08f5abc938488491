/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Prints what --check finds, for people. */
#pragma once

#include "check/findings.h"

typedef enum
{
  VERDICT_SOUND,
  VERDICT_BREAKS_RULES,
  VERDICT_DAMAGED,
  N_VERDICTS
} Verdict;

Verdict verdict_of (const MngFindings *findings);
void verdict_print (const gchar *name, const MngFindings *findings);
