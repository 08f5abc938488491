/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each feature of PNF. */

#include "dialect/cases.h"

#define PND "DHDR:bbb 1 1 0;"
#define PND_OF(type) "DHDR:bbb 1 " type " 0;"
#define FADE(type, amount) PND "fADE:bh " type " " amount "; DEND;"
#define INITIAL(size) "CHDR:wwwwb " size " 0 0 0;"
#define DEPENDENT(size) "CHDR:wwwwb " size " 0 0 1;"
#define HEADER(size, rate, gamma, background)                           \
  "signature PNF; FHDR:wwwwwwwwbbhhhb " size " 0 0 " rate " 2 0 " gamma \
  " 8 " background " 0;"
/* Red and green, of which red is transparent. */
#define KEYED "pnf 2 1 1; IHDR 2 1 8 2; tRNS:hhh 255 0 0; rgb RG; IEND;"
#define KEY_AGAIN PND "tRNS:hhh 255 0 0; DEND;"
/* At a gamma of 1.0, 128 shows as 255 * (128 / 255) ^ (1 / 2.2) = 186. */
#define LINEAR HEADER ("1 1", "10", "100000", "2 0 0 0")

/* clang-format off */
const TestCase test_pnf_cases[] = {
  { "pnf/frames", "pnf 2 1 3; png RR; png G; FEND", "RR:3 G.:3" },
  { "pnf/no-duration", "pnf 1 1 0; png R; png G; FEND", "R G" },
  { "pnf/no-size", "pnf 0 0 1; tEXt:s Title|x; png RG/BW; FEND", "RG/BW" },
  { "pnf/no-rate",
    HEADER ("1 1", "0", "0", "2 0 0 0") "png R; png G; FEND",
    "R:2 G:2" },
  { "pnf/durations",
    "pnf 1 1 2; dURa:w 3; png R; png G; dURa:w 4; png B; png W; SEEK:ww 0 0;"
    "png K; dURa:w 9; spoil; png R; dISC 1; dURa:w 5; FEND",
    "R:3 G:4 B:4 W:4 K:2 R:5" },
  { "pnf/long-seek", "pnf 1 1 1; SEEK:wwww 0 0 0 9; png R; FEND", "R" },
  { "pnf/mng-chunks-are-ignored",
    "pnf 1 1 1; gAMA 100000; nEED more; IHDR 1 1 8 0; idat 0 8 1 128; IEND;"
    "FEND",
    "80" },
  { "pnf/background",
    HEADER ("2 1", "10", "0", "0 0 0 255") "png R; FEND",
    "RB:2" },
  { "pnf/deep-background",
    HEADER ("2 1", "10", "0", "0 0x4040 0 0x0101") "png R; FEND",
    "R400001:2" },
  { "pnf/advisory-background",
    HEADER ("2 1", "10", "0", "1 0 0 255") "png R; FEND",
    "R.:2" },
  { "pnf/default-gamma",
    LINEAR "IHDR 1 1 8 0; idat 0 8 1 128; IEND; IHDR 1 1 8 0; gAMA 45455;"
    "idat 0 8 1 128; IEND;" PND "DEND;" PND "NOCO:s gAMA; DEND; FEND",
    "ba:2 80:2 80:2 ba:2" },

  { "pnd/replace",
    "pnf 2 1 1; png RR;" PND_OF ("0") "rgb GB; DEND;" PND_OF ("0")
    "IHDR 1 1 1 0; idat 0 1 1 1; IEND; DEND; FEND",
    "RR GB W." },
  { "pnd/add",
    "pnf 2 1 1; png RG;" PND "idat 2 8 2 1 255 0 0 1 255; DEND;" PND
    "IHDR 2 1 8 2 0 0 1; idat 2 8 2 adam7 0 1 0 0 1 0; IEND; DEND;" PND
    "idat 2 8 2 adam7 255 255 255 255 255 255; DEND; FEND",
    "RG GB K0001ff Wff00fe" },
  /* 0x10f0 + 0x1030 is 0x2020 without the carry. */
  { "pnd/add-16-bits",
    "pnf 1 1 1; IHDR 1 1 16 0; idat 0 16 1 0x10f0; IEND;" PND
    "idat 0 16 1 0x1030; DEND;" PND "idat 0 16 1 0xf0f0; DEND; FEND",
    "11 20 10" },
  /* 0x1f + 0x01 is 0x20, with a carry into the pixel to the left. */
  { "pnd/add-4-bits",
    "pnf 3 1 1; IHDR 3 1 4 0; idat 0 4 3 1 15 15; IEND;" PND
    "idat 0 4 3 0 1 1; DEND;" PND "IHDR 3 1 4 0 0 0 1;"
    "idat 0 4 3 adam7 1 2 3; DEND;" PND "idat 0 4 3 adam7 1 1 1; DEND; FEND",
    "11WW 22KK 33,22,33 44,33,44" },
  { "pnd/add-indices",
    "pnf 2 1 1; IHDR 2 1 1 3; PLTE:s rrrggg; idat 3 1 2 0 1; IEND;" PND
    "PLTE 255 0 0 0 255 0; idat 3 1 2 0 1; DEND; FEND",
    "72,67 GR" },
  { "pnd/add-alpha",
    "pnf 1 1 1; IHDR 1 1 8 6; idat 6 8 1 255 0 0 0xf0; IEND;" PND_OF ("2")
    "IHDR 1 1 8 0; idat 0 8 1 0x50; IEND; DEND;" PND "idat 6 8 1 1 255 0 1;"
    "DEND;" FADE ("1", "1") "FEND",
    "ff0000f0 ff000040 00ff0041 00ff0042" },
  { "pnd/add-alpha-16-bits",
    "pnf 1 1 1; IHDR 1 1 16 4; idat 4 16 1 0xffff 0xffff; IEND;" PND_OF ("2")
    "IHDR 1 1 16 0; idat 0 16 1 0x2121; DEND; FEND",
    "W ff20" },
  { "pnd/no-pixels",
    "pnf 2 1 1; png RG;" PND_OF ("3") "tRNS:hhh 0 255 0; DEND; FEND",
    "RG R." },
  { "pnd/fade-alpha",
    "pnf 3 1 1; IHDR 3 1 8 4; idat 4 8 3 255 0 255 0x20 255 0xf0; IEND;"
    FADE ("2", "0x20") FADE ("0", "0x50") FADE ("1", "0x10")
    FADE ("1", "999") "FEND",
    ".ff20,fff0 .ff40W ..ffaf ff10,ff10,ffbf WWW" },
  { "pnd/fade-16-bits",
    "pnf 1 1 1; IHDR 1 1 16 6; idat 6 16 1 0xffff 0 0 0xffff; IEND;"
    FADE ("0", "0x4040") FADE ("1", "0x5000") "FEND",
    "R ff0000bf R" },
  { "pnd/fade-after-data",
    "pnf 1 1 1; IHDR 1 1 8 4; idat 4 8 1 255 0xf0; IEND;" PND
    "fADE:bh 1 0x20; fADE:bh 0 1; IHDR 1 1 8 4; idat 4 8 1 0 0x20; DEND;"
    "FEND",
    "fff0 ff2f" },
  { "pnd/fade-palette",
    "pnf 2 1 1; IHDR 2 1 8 3; PLTE 255 0 0 0 255 0; tRNS 0x10;"
    "idat 3 8 2 0 1; IEND;" FADE ("0", "0x20") PND "DEND;" PND "fADE:bh 1 1;"
    "tRNS 4 5; DEND;" PND "NOCO:s tRNS; fADE:bh 0 1; DEND; FEND",
    "ff000010G .00ff00df .00ff00df ff000005,00ff0006 ff0000fe,00ff00fe" },
  { "pnd/fade-opaque", "pnf 1 1 1; png R;" FADE ("0", "255") "FEND", "R R" },
  { "pnd/copy-unsafe", KEYED "DHDR:bbb 1 3 1; DEND; FEND", ".G .G" },
  { "pnd/noco-is-inherited",
    KEYED PND "NOCO:s abCDtRNS; DEND;" KEY_AGAIN PND "DEND; FEND",
    ".G RG .G RG" },
  { "pnd/last-list-wins",
    KEYED PND "NOCO:s tRNS; COPY:s tRNS; DEND;" PND "DEND;" PND
    "COPY:s tRNS; NOCO:s tRNS; DEND; FEND",
    ".G .G .G RG" },
  { "pnd/noco-of-noco",
    KEYED PND "NOCO:s tRNSNOCO; DEND;" KEY_AGAIN PND "DEND; FEND",
    ".G RG .G .G" },
  { "pnd/noco-of-copy",
    KEYED PND "NOCO:s tRNS; COPY:s tRNS; DEND;" PND "NOCO:s COPY; DEND; FEND",
    ".G .G RG" },

  { "pnp/frame",
    "pnf 1 1 1; png R; PHDR:ww 1 1; WHAT 1; IDAT 1; PEND; DHDR:bbb 2 1 0;"
    "PHDR:ww 1 1; WHAT; PEND; DEND; png G; FEND",
    "R . . G" },

  { "composite/empty",
    "pnf 1 1 2; png R;" INITIAL ("1 1") "CEND; FEND",
    "R:2 .:2" },
  { "composite/locations",
    "pnf 4 2 1;" INITIAL ("3 2") "gPLT:s name|0123456789; LOCA:ww 2 1;"
    "png RR; png G; LOCA:ww -1 1; png KB; LOCA:ww 9 9; png W; CEND; FEND",
    "G.../B.R." },
  { "composite/offsets",
    "pnf 4 1 1;" INITIAL ("4 1") "oFFs 1 0 0; LOCA:ww 2 0; IHDR 1 1 8 2;"
    "oFFs -1 0 0; rgb R; IEND; LOCA:ww 3 0;" PND "DEND;" PND "NOCO:s oFFs;"
    "rgb G; DEND; CEND; FEND",
    "ffff00RR." },
  { "composite/micrometres",
    "pnf 4 1 1; CHDR:wwwwb 4 1 400 100 0; IHDR 1 1 8 2; oFFs 290 0 1; rgb R;"
    "IEND; CEND;" INITIAL ("4 1") "IHDR 1 1 8 2; oFFs 500 0 1;"
    "pHYs 4000 4000 1; rgb G; IEND; CEND; FEND",
    "...R ..G." },
  { "composite/aspect",
    "pnf 2 4 1;" INITIAL ("2 4") "LOCA:ww 0 -1; IHDR 1 2 8 2; pHYs 2 1 0;"
    "rgb R/G; IEND; LOCA:ww 1 1; IHDR 1 4 8 2; pHYs 1 2 0; rgb B/B/W/W;"
    "IEND; CEND; FEND",
    "R./GB/GW/.." },
  { "composite/basis-stays",
    "pnf 3 1 1;" INITIAL ("3 1") "SODE:bbh 0 1 7; IHDR 1 1 8 4;"
    "idat 4 8 1 255 255; IEND; CEND;" DEPENDENT ("3 1") "SODE:bbhh 1 2 7 7;"
    FADE ("0", "1") "LOCA:ww 1 0; SODE:bbh 1 0 7;" FADE ("0", "4")
    "LOCA:ww 2 0; SODE:bbh 2 0 7;" FADE ("0", "1") "CEND; FEND",
    "W.. fffe,fffb,fffd" },
  { "composite/handed-on",
    "pnf 2 1 1;" INITIAL ("2 1") "SODE:bbh 0 1 0; png R; LOCA:ww 1 0;"
    "SODE:bbh 0 1 65535; png G; CEND;" DEPENDENT ("2 1")
    "SODE:bbhh 1 1 0 65535; SODE:bbhh 1 1 65535 0; CEND;" DEPENDENT ("2 1")
    "SODE:bbh 1 0 0;" PND "DEND; SODE:bbh 1 0 65535; LOCA:ww 1 0;" PND
    "DEND; CEND; FEND",
    "RG .. GR" },
  { 0 },
};
/* clang-format on */
