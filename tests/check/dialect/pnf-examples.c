/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The five examples of the PNF draft, chunk for chunk. Sizes, places and
 * repeats are scaled down, and the tick is a tenth of a second. */

#include "dialect/cases.h"

#define PND "DHDR:bbb 1 1 0;"
#define FADE PND "fADE:bh 2 16; DEND;"
#define FIVE_FADES FADE FADE FADE FADE FADE
#define FADED(alpha) ".ff0000" alpha ":6 "
/* Three planes, of which the last covers the others. */
#define VOXELS(first)                                                     \
  "SEEK:ww 0 0; CHDR:wwwwb 2 1 0 0 0; zsCL:s Height|0|15; IHDR 2 1 8 0;"  \
  "xsCL:s km|0|150; pcAL:s Celsius|0|45; idat 0 8 2 " first "; IEND;" PND \
  "idat 0 8 2 1 1; DEND;" PND "idat 0 8 2 254 254; DEND; CEND;"

/* clang-format off */
const TestCase test_pnf_examples[] = {
  { "example/simple-movie",
    "signature PNF;"
    "FHDR:wwwwwwwwbbhhhb 2 1 20 65536 10 3 60 77000 8 2 0 0 0 0;"
    "tEXt:s Title|Sample_Movie; SEEK:ww 0 1; png RK;" PND "rgb KG; DEND;" PND
    "idat 2 8 2 1 0 255 0 0 0; DEND; SEEK:ww 1 2; png KK;" PND "rgb WB;"
    "DEND; SEEK:ww 2 0; FEND",
    "RK:3 RG:3 BG:3 KK:3 WB:3" },
  /* At a gamma of 1.0, sky blue's 64 and 192 show as 136 and 224. The example
   * asks for the application's background; with 0 the colour is tested. */
  { "example/composite-frame",
    "signature PNF;"
    "FHDR:wwwwwwwwbbhhhb 6 1 1 8192 10 0 0 100000 16 0 64 64 192 1;"
    "CHDR:wwwwb 6 1 0 0 0; LOCA:ww 1 0; SODE:bbh 0 2 1; IHDR 2 1 16 0;"
    "gAMA 50000; idat 0 16 2 0 0xffff; IEND; SODE:bbh 2 0 1; LOCA:ww 3 0;"
    PND "IHDR 2 1 16 0; tEXt:s Comment|The_faLS_chunk; faLS 0; IEND; DEND;"
    "LOCA:ww 4 0; IHDR 2 1 2 3; gAMA 50000; PLTE 0 0 0 255 0 0; tRNS 0;"
    "idat 3 2 2 0 1; IDAT; IEND; CEND; FEND",
    "8888e0KWKWR" },
  { "example/sprites",
    "signature PNF; FHDR:wwwwwwwwbbhhhb 4 2 0 0 10 3 3000 50000 8 2 0 0 0 0;"
    "CHDR:wwwwb 4 2 0 0 0; LOCA:ww 0 0; SODE:bbh 0 1 1; PHDR:ww 4 2; PEND;"
    "LOCA:ww 1 0; SODE:bbh 0 1 2; IHDR 2 1 8 2; gAMA 50000; rgb RG; IEND;"
    "CEND; CHDR:wwwwb 4 2 0 0 1; LOCA:ww 0 0; SODE:bbhh 1 1 1 1;" PND "DEND;"
    "LOCA:ww 2 0; SODE:bbhh 1 1 2 2;" PND "DEND; LOCA:ww 0 1;"
    "SODE:bbhh 2 1 2 3;" PND "tRNS:hhh 255 0 0; DEND; CEND;"
    "CHDR:wwwwb 4 2 0 0 1; SODE:bbhh 1 1 2 2;" PND "DEND; LOCA:ww 2 1;"
    "SODE:bbhh 1 1 3 3;" PND "DEND; CEND; FEND",
    ".RG./....:3 ..RG/.G..:3 RG../...G:3" },
  { "example/fade-in",
    "signature PNF;"
    "FHDR:wwwwwwwwbbhhhb 2 1 16 8192 10 6 140 50000 8 1 192 192 192 0;"
    "IHDR 2 1 8 3; PLTE 0 0 0 255 0 0; tRNS 0 16; idat 3 8 2 0 1; IEND;"
    "dURa;" FIVE_FADES FIVE_FADES FIVE_FADES "dURa:w 60; FEND",
    FADED ("10") FADED ("20") FADED ("30") FADED ("40") FADED ("50")
    FADED ("60") FADED ("70") FADED ("80") FADED ("90") FADED ("a0")
    FADED ("b0") FADED ("c0") FADED ("d0") FADED ("e0") FADED ("f0") ".R:60" },
  { "example/voxels",
    "signature PNF;"
    "FHDR:wwwwwwwwbbhhhb 2 1 24 65000 10 0 0 100000 8 2 0 0 0 0;"
    "tEXt:s Title|Weather_modeling_results; tsCL:s Time|0|24;" VOXELS ("0 1")
    VOXELS ("1 0") "SEEK:ww 0 0; FEND",
    "WK KW" },
  { 0 },
};
/* clang-format on */
