/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The drafts of MNG, GIMP's habit, and the files that must not be taken for
 * either. */

#include "dialects/cases.h"

/* The green image lands at 0 if object 0 is reset, and else at 1. */
#define STALE "DEFI hbbww 0 0 0 1 0; png r; png g;"
#define RESET "1:.r 1:gr"
#define KEPT "1:.r 1:.g"
/* These show nothing. */
#define HIDDEN_JNG "DEFI hb 0 1; jng;"
#define HIDDEN_DELTA "DEFI hbb 1 1 1; png k; DHDR hbb 1 1 7; IEND;"

/* Type 3 replaces the pixel if the numbers are old, and else adds to it. */
#define TYPE_3 "DEFI hbb 1 0 1; png r; DHDR hbbwwww 1 1 3 1 1 0 0; rgb g; IEND;"
#define OLD_TYPE_5 "DHDR hbb 1 1 5; IEND;"

#define GIMP(layers, title)                                    \
  "file MNG; MHDR wwwwwww 2 1 10 " layers " 2 1 0x1ff; " title \
  "DEFI hbbwwwwww 0 0 1 1 0 1 2 0 1; png r; png g; MEND"

#define EARLY "file MNG; MHDR www 2 1 10;"
/* Two subframes of two images. */
#define EARLY_MODE(mode) \
  EARLY "FRAM b " mode "; png rr; png g; FRAM; png b; png w; MEND"

const TestCase test_mng_cases[] = {
  { "draft/named", "mng 2 1 0; nEED s draft 56;" STALE "MEND", RESET },
  { "draft/named-among-others",
      "mng 2 1 0x41; nEED s gAMA|draft 56|tRNS;" STALE "MEND", RESET },
  { "draft/named-late", "mng 2 1 0; nEED s draft 99;" STALE "MEND", KEPT },
  { "draft/no-sign", "mng 2 1 0;" STALE "MEND", KEPT },
  { "draft/broken-name", "mng 2 1 0; nEED s draft 56; spoil;" STALE "MEND",
      KEPT },
  { "draft/jng-before", "mng 2 1 9;" HIDDEN_JNG "DEFI hb 0 0;" STALE "MEND",
      RESET },
  { "draft/jng-after", "mng 2 1 13;" STALE HIDDEN_JNG "MEND", RESET },
  { "draft/jng-of-1.0", "mng 2 1 0x1b;" STALE HIDDEN_JNG "MEND", KEPT },
  { "draft/jng-reset", "mng 2 1 9; DEFI hbbww 0 0 0 1 0; jng; jng; MEND",
      "1:.w 1:ww" },
  { "draft/delta-after", "mng 2 1 0x13;" STALE HIDDEN_DELTA "MEND", RESET },
  { "draft/delta-of-1.0", "mng 2 1 0x37;" STALE HIDDEN_DELTA "MEND", KEPT },
  { "draft/objects", "mng 2 1 3; DEFI hb 1 1; png k; DEFI hb 0 0;" STALE "MEND",
      RESET },
  { "draft/fits-neither", "mng 2 1 0x13;" STALE HIDDEN_DELTA HIDDEN_JNG "MEND",
      KEPT },
  { "draft/late-chunk", "mng 2 1 0x13;" STALE HIDDEN_DELTA "MAGN; MEND", KEPT },
  { "draft/defi-defaults",
      "mng 3 1 0; nEED s draft 56; DEFI hbbwwwwww 1 1 0 1 0 1 2 0 1; png rr;"
      "DEFI h 1; png ggg; DEFI hbbww 1 0 0 2 0; png b; DEFI hb 1 0; png w; "
      "MEND",
      "1:ggg 1:ggb 1:wgb" },
  { "draft/defi-after-move",
      "mng 2 1 0; nEED s draft 56; DEFI h 1; png r; MOVE hhbww 1 1 0 1 0;"
      "DEFI h 1; png g; MEND",
      "1:r. 1:g." },
  { "draft/other-ids-keep",
      "mng 2 1 0; nEED s draft 56; DEFI hbbww 1 0 0 1 0; png r; png g; MEND",
      KEPT },
  { "draft/zero-visible-again",
      "mng 2 1 0; nEED s draft 56; DEFI hb 0 1; png rr; png g; MEND", "1:g." },
  { "draft/move-after-reset",
      "mng 3 1 0; nEED s draft 56; DEFI hbbww 0 0 0 1 0; png r;"
      "MOVE hhbww 0 0 1 2 0; png g; png b; MEND",
      "1:.r. 1:.rg 1:brg" },
  { "draft/loop",
      "mng 2 1 0; nEED s draft 56; FRAM b 3; DEFI hbbww 0 0 0 1 0;"
      "LOOP bw 0 3; png r; ENDL b 0; MEND",
      "1:.r 1:r. 1:r." },
  { "draft/segments",
      "mng 2 1 0; nEED s draft 56; SAVE; SEEK;" STALE "SEEK;" STALE "MEND",
      RESET " " RESET },

  { "deltas/named", "mng 1 1 0; nEED s draft 55;" TYPE_3 "MEND", "1:r 1:g" },
  { "deltas/shown-later", "mng 1 1 0;" TYPE_3 OLD_TYPE_5 "MEND",
      "1:r 1:g 1:g" },
  { "deltas/of-0.91", "mng 1 1 0x13; nEED s draft 56;" TYPE_3 "MEND",
      "1:r 1:<ffff00ff>" },
  { "deltas/no-sign", "mng 1 1 0;" TYPE_3 "MEND", "1:r 1:<ffff00ff>" },
  { "deltas/alpha",
      "mng 1 1 0; nEED s draft 55; FRAM b 3; DEFI hbb 1 0 1; head 1 1 8 6;"
      "data 255 0 0 255; IEND; DHDR hbbwwww 1 1 4 1 1 0 0; format 1 1 8 0;"
      "data 0x80; IEND; MEND",
      "1:r 1:<ff000080>" },

  { "gimp/title", GIMP ("1", "tEXt s Title|Created using GIMP|Tit;"), RESET },
  { "gimp/old-title", GIMP ("1", "tEXt s Title|Created using The GIMP;"),
      RESET },
  { "gimp/other-title", GIMP ("1", "tEXt s Title|Created using GIMPs;"), KEPT },
  { "gimp/other-header", GIMP ("2", "tEXt s Title|Created using GIMP;"), KEPT },

  { "early/no-fram", EARLY "png rr; png g; MEND", "1:rr 1:gr" },
  { "early/mode-0", EARLY_MODE ("0"), "1:rr 1:gr 1:br 1:wr" },
  { "early/mode-1", EARLY_MODE ("1"), "1:rr 1:g. 1:b. 1:w." },
  { "early/mode-2", EARLY_MODE ("2"), "1:gr 1:w." },
  { "early/mode-3", EARLY_MODE ("3"), "1:rr 1:gr 1:br 1:wr" },
  { "early/mode-4", EARLY_MODE ("4"), "1:rr 1:gr 1:br 1:wr" },
  { "early/mode-5", EARLY_MODE ("5"), "1:gr 1:wr" },
  { "early/mode-6", EARLY_MODE ("6"), "1:rr 1:gr 1:br 1:wr" },
  { "early/delay", EARLY "FRAM bbbbbbw 1 0 2 0 0 0 3; png rr; png g; MEND",
      "3:rr 3:g." },
  { "early/loops",
      EARLY "LOOP bbw 0 0 2; png rr; LOOP bbwww 1 1 2 1 9; png g; png b;"
            "ENDL b 1; ENDL b 0; MEND",
      "1:rr 1:gr 1:br 1:gr 1:br 1:rr 1:gr 1:br 1:gr 1:br" },
  { "early/empty-loop", EARLY "LOOP bbw 0 1 0; png rr; ENDL b 0; png g; MEND",
      "1:g." },
  { "early/object-0", EARLY STALE "MEND", KEPT },
  { "early/named", EARLY "nEED s draft 47;" STALE "MEND", RESET },
  { NULL },
};
