/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The five examples of the PNF draft, chunk for chunk. Sizes, places and
 * repeats are scaled down, and the tick is a tenth of a second. */

#include "dialects/cases.h"

#define PND "DHDR bbb 1 1 0;"
#define FADE PND "fADE bh 2 16; DEND;"
#define FIVE_FADES FADE FADE FADE FADE FADE
#define FADED(alpha) "6:.<ff0000" alpha "> "
/* Three planes, of which the last covers the others. */
#define VOXELS(first)                                                    \
  "SEEK ww 0 0; CHDR wwwwb 2 1 0 0 0; zsCL s Height|0|15; head 2 1 8 0;" \
  "xsCL s km|0|150; pcAL s Celsius|0|45; data " first "; IEND;" PND      \
  "data 1; DEND;" PND "data 254; DEND; CEND;"

const TestCase test_pnf_examples[] = {
  { "example/simple-movie",
      "file PNF; FHDR wwwwwwwwbbhhhb 2 1 20 65536 10 3 60 77000 8 2 0 0 0 0;"
      "tEXt s Title|Sample Movie; SEEK ww 0 1; png rk;" PND "rgb kg; DEND;" PND
      "format 2 1 8 2; data 1 0 255 0 0 0; DEND; SEEK ww 1 2; png kk;" PND
      "rgb wb; DEND; SEEK ww 2 0; FEND",
      "3:rk 3:rg 3:bg 3:kk 3:wb" },
  /* At a gamma of 1.0, sky blue's 64 and 192 show as 136 and 224. The example
   * asks for the application's background; with 0 the colour is tested. */
  { "example/composite-frame",
      "file PNF; FHDR wwwwwwwwbbhhhb 6 1 1 8192 10 0 0 100000 16 0 64 64 192 1;"
      "CHDR wwwwb 6 1 0 0 0; LOCA ww 1 0; SODE bbh 0 2 1; head 2 1 16 0;"
      "gAMA w 50000; data 0 0xffff; IEND; SODE bbh 2 0 1; LOCA ww 3 0;" PND
      "head 2 1 16 0; tEXt s Comment|The faLS chunk; faLS b 0; IEND; DEND;"
      "LOCA ww 4 0; head 2 1 2 3; gAMA w 50000; PLTE bbbbbb 0 0 0 255 0 0;"
      "tRNS b 0; data 0 1; IDAT; IEND; CEND; FEND",
      "1:<8888e0ff>kwkwr" },
  { "example/sprites",
      "file PNF; FHDR wwwwwwwwbbhhhb 4 2 0 0 10 3 3000 50000 8 2 0 0 0 0;"
      "CHDR wwwwb 4 2 0 0 0; LOCA ww 0 0; SODE bbh 0 1 1; PHDR ww 4 2; PEND;"
      "LOCA ww 1 0; SODE bbh 0 1 2; head 2 1 8 2; gAMA w 50000; rgb rg; IEND;"
      "CEND; CHDR wwwwb 4 2 0 0 1; LOCA ww 0 0; SODE bbhh 1 1 1 1;" PND
      "DEND; LOCA ww 2 0; SODE bbhh 1 1 2 2;" PND
      "DEND; LOCA ww 0 1; SODE bbhh 2 1 2 3;" PND
      "tRNS hhh 255 0 0; DEND; CEND; CHDR wwwwb 4 2 0 0 1; SODE bbhh 1 1 2 "
      "2;" PND "DEND; LOCA ww 2 1; SODE bbhh 1 1 3 3;" PND "DEND; CEND; FEND",
      "3:.rg./.... 3:..rg/.g.. 3:rg../...g" },
  { "example/fade-in",
      "file PNF; FHDR wwwwwwwwbbhhhb 2 1 16 8192 10 6 140 50000 8 1 192 192 "
      "192 0;"
      "head 2 1 8 3; PLTE bbbbbb 0 0 0 255 0 0; tRNS bb 0 16; data 0 1; IEND;"
      "dURa;" FIVE_FADES FIVE_FADES FIVE_FADES "dURa w 60; FEND",
      FADED ("10") FADED ("20") FADED ("30") FADED ("40") FADED ("50") FADED (
          "60") FADED ("70") FADED ("80") FADED ("90") FADED ("a0") FADED ("b0")
          FADED ("c0") FADED ("d0") FADED ("e0") FADED ("f0") "60:.r" },
  { "example/voxels",
      "file PNF; FHDR wwwwwwwwbbhhhb 2 1 24 65000 10 0 0 100000 8 2 0 0 0 0;"
      "tEXt s Title|Weather modeling results; tsCL s Time|0|24;" VOXELS ("0 1")
          VOXELS ("1 0") "SEEK ww 0 0; FEND",
      "1:wk 1:kw" },
  { NULL },
};
