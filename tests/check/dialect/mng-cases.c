/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The drafts of MNG, GIMP's habit, and the files that must not be taken for
 * either. */

#include "dialect/cases.h"

/* The green image lands at 0 if object 0 is reset, and else at 1. */
#define STALE "DEFI 0 0 0 1 0; png R; png G;"
#define RESET ".R GR"
#define KEPT ".R .G"
/* These show nothing, and LAST puts a frame after them. */
#define LAST "DEFI 0 0 0 0 0; png B; MEND"
#define HIDDEN_JNG "DEFI 0 1; jng;"
#define HIDDEN_DELTA "DEFI 1 1 1; png K; DHDR 1 1 7; IEND;"

/* Type 3 replaces the pixel if the numbers are old, and else adds to it. */
#define TYPE_3 "DEFI 1 0 1; png R; DHDR 1 1 3 1 1 0 0; rgb G; IEND;"
#define OLD_TYPE_5 "DHDR 1 1 5; IEND;"

#define GIMP(layers, title)                                 \
  "signature MNG; MHDR 2 1 10 " layers " 2 1 0x1ff; " title \
  "DEFI 0 0 1 1 0 1 2 0 1; png R; png G; MEND"

#define EARLY "signature MNG; MHDR:www 2 1 10;"
/* Two subframes of two images. */
#define EARLY_MODE(mode) \
  EARLY "FRAM " mode "; png RR; png G; FRAM; png B; png W; MEND"

/* clang-format off */
const TestCase test_mng_cases[] = {
  { "draft/named", "mng 2 1 0; nEED draft_56;" STALE "MEND", RESET },
  { "draft/named-among-others",
    "mng 2 1 0x41; nEED gAMA|draft_56|tRNS;" STALE "MEND",
    RESET },
  { "draft/named-late", "mng 2 1 0; nEED draft_99;" STALE "MEND", KEPT },
  { "draft/no-sign", "mng 2 1 0;" STALE "MEND", KEPT },
  { "draft/broken-name",
    "mng 2 1 0; nEED draft_56; spoil;" STALE "MEND",
    KEPT },
  { "draft/jng-before",
    "mng 2 1 9;" HIDDEN_JNG "DEFI 0 0;" STALE "MEND",
    RESET },
  { "draft/jng-after", "mng 2 1 13;" STALE HIDDEN_JNG LAST, RESET " BR" },
  { "draft/jng-of-1.0", "mng 2 1 0x1b;" STALE HIDDEN_JNG LAST, KEPT " BG" },
  { "draft/jng-reset", "mng 2 1 9; DEFI 0 0 0 1 0; jng; jng; MEND", ".W WW" },
  { "draft/delta-after", "mng 2 1 0x13;" STALE HIDDEN_DELTA LAST, RESET " BR" },
  { "draft/delta-of-1.0", "mng 2 1 0x37;" STALE HIDDEN_DELTA LAST, KEPT " BG" },
  { "draft/one-off-delay-before-the-sign",
    "mng 1 1 0x13; fram 1 once-delay 3; png R; png G;" HIDDEN_DELTA LAST,
    "R:3 G B" },
  { "draft/objects",
    "mng 2 1 3; DEFI 1 1; png K; DEFI 0 0;" STALE "MEND",
    RESET },
  { "draft/fits-neither",
    "mng 2 1 0x13;" STALE HIDDEN_DELTA HIDDEN_JNG LAST,
    KEPT " BG" },
  { "draft/late-chunk",
    "mng 2 1 0x13;" STALE HIDDEN_DELTA "MAGN;" LAST,
    KEPT " BG" },
  { "draft/defi-defaults",
    "mng 3 1 0; nEED draft_56; DEFI 1 1 0 1 0 1 2 0 1; png RR; DEFI 1;"
    "png GGG; DEFI 1 0 0 2 0; png B; DEFI 1 0; png W; MEND",
    "GGG GGB WGB" },
  { "draft/defi-after-move",
    "mng 2 1 0; nEED draft_56; DEFI 1; png R; MOVE 1 1 0 1 0; DEFI 1; png G;"
    "MEND",
    "R. G." },
  { "draft/other-ids-keep",
    "mng 2 1 0; nEED draft_56; DEFI 1 0 0 1 0; png R; png G; MEND",
    KEPT },
  { "draft/zero-visible-again",
    "mng 2 1 0; nEED draft_56; DEFI 0 1; png RR; png G; MEND",
    "G." },
  { "draft/move-after-reset",
    "mng 3 1 0; nEED draft_56; DEFI 0 0 0 1 0; png R; MOVE 0 0 1 2 0; png G;"
    "png B; MEND",
    ".R. .RG BRG" },
  { "draft/loop",
    "mng 2 1 0; nEED draft_56; FRAM 3; DEFI 0 0 0 1 0; LOOP 0 3; png R;"
    "ENDL 0; MEND",
    ".R R. R." },
  { "draft/segments",
    "mng 2 1 0; nEED draft_56; SAVE; SEEK;" STALE "SEEK;" STALE "MEND",
    RESET " " RESET },

  { "deltas/named", "mng 1 1 0; nEED draft_55;" TYPE_3 "MEND", "R G" },
  { "deltas/shown-later", "mng 1 1 0;" TYPE_3 OLD_TYPE_5 "MEND", "R G G" },
  { "deltas/of-0.91",
    "mng 1 1 0x13; nEED draft_56;" TYPE_3 "MEND",
    "R ffff00" },
  { "deltas/no-sign", "mng 1 1 0;" TYPE_3 "MEND", "R ffff00" },
  { "deltas/alpha",
    "mng 1 1 0; nEED draft_55; FRAM 3; DEFI 1 0 1; IHDR 1 1 8 6;"
    "idat 6 8 1 255 0 0 255; IEND; DHDR 1 1 4 1 1 0 0; idat 0 8 1 0x80;"
    "IEND; MEND",
    "R ff000080" },

  { "gimp/title", GIMP ("1", "tEXt:s Title|Created_using_GIMP|Tit;"), RESET },
  { "gimp/old-title",
    GIMP ("1", "tEXt:s Title|Created_using_The_GIMP;"),
    RESET },
  { "gimp/other-title", GIMP ("1", "tEXt:s Title|Created_using_GIMPs;"), KEPT },
  { "gimp/other-header", GIMP ("2", "tEXt:s Title|Created_using_GIMP;"), KEPT },

  { "early/no-fram", EARLY "png RR; png G; MEND", "RR GR" },
  { "early/mode-0", EARLY_MODE ("0"), "RR GR BR WR" },
  { "early/mode-1", EARLY_MODE ("1"), "RR G. B. W." },
  { "early/mode-2", EARLY_MODE ("2"), "GR W." },
  { "early/mode-3", EARLY_MODE ("3"), "RR GR BR WR" },
  { "early/mode-4", EARLY_MODE ("4"), "RR GR BR WR" },
  { "early/mode-5", EARLY_MODE ("5"), "GR WR" },
  { "early/mode-6", EARLY_MODE ("6"), "RR GR BR WR" },
  { "early/delay",
    EARLY "FRAM:bbbbbbw 1 0 2 0 0 0 3; png RR; png G; MEND",
    "RR:3 G.:3" },
  { "early/loops",
    EARLY "LOOP:bbw 0 0 2; png RR; LOOP:bbwww 1 1 2 1 9; png G; png B;"
    "ENDL 1; ENDL 0; MEND",
    "RR GR BR GR BR RR GR BR GR BR" },
  { "early/loop-bounds",
    EARLY "LOOP:bbwww 0 1 0x7fffffff 2 9; png RR; ENDL 0; MEND",
    "RR RR" },
  { "early/empty-loop",
    EARLY "LOOP:bbw 0 1 0; png RR; ENDL 0; png G; MEND",
    "G." },
  { "early/object-0", EARLY STALE "MEND", KEPT },
  { "early/named", EARLY "nEED draft_47;" STALE "MEND", RESET },
  { 0 },
};
/* clang-format on */
