/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each feature of PNF. */

#include "dialects/cases.h"

#define PND "DHDR bbb 1 1 0;"
#define PND_OF(type) "DHDR bbb 1 " type " 0;"
#define FADE(type, amount) PND "fADE bh " type " " amount "; DEND;"
#define INITIAL(size) "CHDR wwwwb " size " 0 0 0;"
#define DEPENDENT(size) "CHDR wwwwb " size " 0 0 1;"
#define HEADER(size, rate, gamma, background)                      \
  "file PNF; FHDR wwwwwwwwbbhhhb " size " 0 0 " rate " 2 0 " gamma \
  " 8 " background " 0;"
/* Red and green, of which red is transparent. */
#define KEYED "pnf 2 1 1; head 2 1 8 2; tRNS hhh 255 0 0; rgb rg; IEND;"
#define KEY_AGAIN PND "tRNS hhh 255 0 0; DEND;"
/* At a gamma of 1.0, 128 shows as 255 * (128 / 255) ^ (1 / 2.2) = 186. */
#define LINEAR HEADER ("1 1", "10", "100000", "2 0 0 0")

const TestCase test_pnf_cases[] = {
  { "pnf/frames", "pnf 2 1 3; png rr; png g; FEND", "3:rr 3:g." },
  { "pnf/no-duration", "pnf 1 1 0; png r; png g; FEND", "1:r 1:g" },
  { "pnf/no-size", "pnf 0 0 1; tEXt s Title|x; png rg/bw; FEND", "1:rg/bw" },
  { "pnf/no-rate", HEADER ("1 1", "0", "0", "2 0 0 0") "png r; png g; FEND",
      "2:r 2:g" },
  { "pnf/durations",
      "pnf 1 1 2; dURa w 3; png r; png g; dURa w 4; png b; png w; SEEK ww 0 0;"
      "png k; dURa w 9; spoil; png r; dISC b 1; dURa w 5; FEND",
      "3:r 4:g 4:b 4:w 2:k 5:r" },
  { "pnf/long-seek", "pnf 1 1 1; SEEK wwww 0 0 0 9; png r; FEND", "1:r" },
  { "pnf/mng-chunks-are-ignored",
      "pnf 1 1 1; gAMA w 100000; nEED s more; head 1 1 8 0; data 128; IEND; "
      "FEND",
      "1:<808080ff>" },
  { "pnf/background", HEADER ("2 1", "10", "0", "0 0 0 255") "png r; FEND",
      "2:rb" },
  { "pnf/deep-background",
      HEADER ("2 1", "10", "0", "0 0x4040 0 0x0101") "png r; FEND",
      "2:r<400001ff>" },
  { "pnf/advisory-background",
      HEADER ("2 1", "10", "0", "1 0 0 255") "png r; FEND", "2:r." },
  { "pnf/default-gamma",
      LINEAR "head 1 1 8 0; data 128; IEND; head 1 1 8 0; gAMA w 45455;"
             "data 128; IEND;" PND "DEND;" PND "NOCO s gAMA; DEND; FEND",
      "2:<bababaff> 2:<808080ff> 2:<808080ff> 2:<bababaff>" },

  { "pnd/replace",
      "pnf 2 1 1; png rr;" PND_OF ("0") "rgb gb; DEND;" PND_OF (
          "0") "head 1 1 1 0; data 1; IEND; DEND; FEND",
      "1:rr 1:gb 1:w." },
  { "pnd/add",
      "pnf 2 1 1; png rg; format 2 1 8 2;" PND "data 1 255 0 0 1 255; DEND;" PND
      "head 2 1 8 2 1; data 0 1 0; IEND; DEND;" PND "data 255; DEND; FEND",
      "1:rg 1:gb 1:k<0001ffff> 1:w<ff00feff>" },
  /* 0x10f0 + 0x1030 is 0x2020 without the carry. */
  { "pnd/add-16-bits",
      "pnf 1 1 1; head 1 1 16 0; data 0x10f0; IEND;" PND
      "data 0x1030; DEND;" PND "data 0xf0f0; DEND; FEND",
      "1:<111111ff> 1:<202020ff> 1:<101010ff>" },
  /* 0x1f + 0x01 is 0x20, with a carry into the pixel to the left. */
  { "pnd/add-4-bits",
      "pnf 3 1 1; head 3 1 4 0; data 1 15 15; IEND;" PND "data 0 1 1; DEND;" PND
      "head 3 1 4 0 1; data 1 2 3; DEND;" PND "data 1; DEND; FEND",
      "1:<111111ff>ww 1:<222222ff>kk 1:<333333ff><222222ff><333333ff> "
      "1:<444444ff><333333ff><444444ff>" },
  { "pnd/add-indices",
      "pnf 2 1 1; head 2 1 1 3; PLTE s rrrggg; data 0 1; IEND;" PND
      "PLTE bbbbbb 255 0 0 0 255 0; data 0 1; DEND; FEND",
      "1:<727272ff><676767ff> 1:gr" },
  { "pnd/add-alpha",
      "pnf 1 1 1; head 1 1 8 6; data 255 0 0 0xf0; IEND;" PND_OF (
          "2") "head 1 1 8 0; data 0x50; IEND; DEND;" PND
               "format 1 1 8 6; data 1 255 0 1; DEND;" FADE ("1", "1") "FEND",
      "1:<ff0000f0> 1:<ff000040> 1:<00ff0041> 1:<00ff0042>" },
  { "pnd/add-alpha-16-bits",
      "pnf 1 1 1; head 1 1 16 4; data 0xffff 0xffff; IEND;" PND_OF (
          "2") "head 1 1 16 0; data 0x2121; DEND; FEND",
      "1:w 1:<ffffff20>" },
  { "pnd/no-pixels",
      "pnf 2 1 1; png rg;" PND_OF ("3") "tRNS hhh 0 255 0; DEND; FEND",
      "1:rg 1:r." },
  { "pnd/fade-alpha",
      "pnf 3 1 1; head 3 1 8 4; data 255 0 255 0x20 255 0xf0; IEND;" FADE (
          "2", "0x20") FADE ("0", "0x50") FADE ("1", "0x10")
          FADE ("1", "999") "FEND",
      "1:.<ffffff20><fffffff0> 1:.<ffffff40>w 1:..<ffffffaf> "
      "1:<ffffff10><ffffff10><ffffffbf> 1:www" },
  { "pnd/fade-16-bits",
      "pnf 1 1 1; head 1 1 16 6; data 0xffff 0 0 0xffff; IEND;" FADE (
          "0", "0x4040") FADE ("1", "0x5000") "FEND",
      "1:r 1:<ff0000bf> 1:r" },
  { "pnd/fade-after-data",
      "pnf 1 1 1; head 1 1 8 4; data 255 0xf0; IEND;" PND
      "fADE bh 1 0x20; fADE bh 0 1; head 1 1 8 4; data 0 0x20; DEND; FEND",
      "1:<fffffff0> 1:<ffffff2f>" },
  { "pnd/fade-palette",
      "pnf 2 1 1; head 2 1 8 3; PLTE bbbbbb 255 0 0 0 255 0; tRNS b 0x10;"
      "data 0 1; IEND;" FADE ("0", "0x20") PND
      "DEND;" PND "fADE bh 1 1; tRNS bb 4 5; DEND;" PND
      "NOCO s tRNS; fADE bh 0 1; DEND; FEND",
      "1:<ff000010>g 1:.<00ff00df> 1:.<00ff00df> 1:<ff000005><00ff0006> "
      "1:<ff0000fe><00ff00fe>" },
  { "pnd/fade-opaque", "pnf 1 1 1; png r;" FADE ("0", "255") "FEND",
      "1:r 1:r" },
  { "pnd/copy-unsafe", KEYED "DHDR bbb 1 3 1; DEND; FEND", "1:.g 1:.g" },
  { "pnd/noco-is-inherited",
      KEYED PND "NOCO s abCDtRNS; DEND;" KEY_AGAIN PND "DEND; FEND",
      "1:.g 1:rg 1:.g 1:rg" },
  { "pnd/last-list-wins",
      KEYED PND "NOCO s tRNS; COPY s tRNS; DEND;" PND "DEND;" PND
                "COPY s tRNS; NOCO s tRNS; DEND; FEND",
      "1:.g 1:.g 1:.g 1:rg" },
  { "pnd/noco-of-noco",
      KEYED PND "NOCO s tRNSNOCO; DEND;" KEY_AGAIN PND "DEND; FEND",
      "1:.g 1:rg 1:.g 1:.g" },
  { "pnd/noco-of-copy",
      KEYED PND "NOCO s tRNS; COPY s tRNS; DEND;" PND "NOCO s COPY; DEND; FEND",
      "1:.g 1:.g 1:rg" },

  { "pnp/frame",
      "pnf 1 1 1; png r; PHDR ww 1 1; WHAT b 1; IDAT b 1; PEND;"
      "DHDR bbb 2 1 0; PHDR ww 1 1; WHAT; PEND; DEND; png g; FEND",
      "1:r 1:. 1:. 1:g" },

  { "composite/empty", "pnf 1 1 2; png r;" INITIAL ("1 1") "CEND; FEND",
      "2:r 2:." },
  { "composite/locations",
      "pnf 4 2 1;" INITIAL ("3 2") "gPLT s name|0123456789; LOCA ww 2 1;"
                                   "png rr; png g; LOCA ww -1 1; png kb; LOCA "
                                   "ww 9 9; png w; CEND; FEND",
      "1:g.../b.r." },
  { "composite/offsets",
      "pnf 4 1 1;" INITIAL (
          "4 1") "oFFs wwb 1 0 0; LOCA ww 2 0;"
                 "head 1 1 8 2; oFFs wwb -1 0 0; rgb r; IEND; LOCA ww 3 0;" PND
                 "DEND;" PND "NOCO s oFFs; rgb g; DEND; CEND; FEND",
      "1:<ffff00ff>rr." },
  { "composite/micrometres",
      "pnf 4 1 1; CHDR wwwwb 4 1 400 100 0; head 1 1 8 2; oFFs wwb 290 0 1;"
      "rgb r; IEND; CEND;" INITIAL (
          "4 1") "head 1 1 8 2; oFFs wwb 500 0 1;"
                 "pHYs wwb 4000 4000 1; rgb g; IEND; CEND; FEND",
      "1:...r 1:..g." },
  { "composite/aspect",
      "pnf 2 4 1;" INITIAL ("2 4") "LOCA ww 0 -1; head 1 2 8 2; pHYs wwb 2 1 0;"
                                   "rgb r/g; IEND; LOCA ww 1 1; head 1 4 8 2; "
                                   "pHYs wwb 1 2 0; rgb b/b/w/w;"
                                   "IEND; CEND; FEND",
      "1:r./gb/gw/.." },
  { "composite/basis-stays",
      "pnf 3 1 1;" INITIAL (
          "3 1") "SODE bbh 0 1 7; head 1 1 8 4;"
                 "data 255 255; IEND; CEND;" DEPENDENT (
                     "3 1") "SODE bbhh 1 2 7 7;" FADE ("0",
                     "1") "LOCA ww 1 0; SODE bbh 1 0 7;" FADE ("0",
                     "4") "LOCA ww 2 0; SODE bbh 2 0 7;" FADE ("0",
                     "1") "CEND; FEND",
      "1:w.. 1:<fffffffe><fffffffb><fffffffd>" },
  { "composite/handed-on",
      "pnf 2 1 1;" INITIAL (
          "2 1") "SODE bbh 0 1 0; png r; LOCA ww 1 0;"
                 "SODE bbh 0 1 65535; png g; CEND;" DEPENDENT (
                     "2 1") "SODE bbhh 1 1 0 65535; SODE bbhh 1 1 65535 0; "
                            "CEND;" DEPENDENT ("2 1") "SODE bbh 1 0 0;" PND
                                                      "DEND; SODE bbh 1 0 "
                                                      "65535; LOCA ww 1 0;" PND
                                                      "DEND; CEND; FEND",
      "1:rg 1:.. 1:gr" },
  { NULL },
};
