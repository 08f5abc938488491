/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each rule, with a file that keeps it and one that breaks it. */

#include "check/listing.h"
#include "dialect/script.h"
#include "support/writer.h"

typedef struct
{
  const char *script, *expected;
} Case;

#define MNG(chunks) "mng 1 1 0;" chunks "; MEND"
#define TOP(chunks) MNG ("png R;" chunks)
#define PROFILE(bits, chunks) "mng 1 1 " #bits ";" chunks "; MEND"
#define COUNTS(numbers, chunks) \
  "signature MNG; MHDR 1 1 10 " numbers ";" chunks "; MEND"
#define RGB(before, after) \
  "signature PNG; IHDR 1 1 8 2;" before "; rgb R;" after "; IEND"
#define INDEXED(chunks) \
  "signature PNG; IHDR 1 1 1 3;" chunks "; idat 3 1 1 0; IEND"
#define JNG(fields, chunks) \
  "signature JNG; JHDR 1 1 " fields ";" chunks "; IEND"
#define DELTA(chunks) MNG ("DEFI 1 0 1; png R;" chunks "; IEND")
#define TWO_OBJECTS "DEFI 1 0 0; png R; DEFI 2 0 1; png G;"
#define PASTE(to, from) "PAST " #to " 0 0 0 " #from " 0 0 0 0 0 0 0 1 0 1"
/* The first SEEK is at 82 plus the length of the index. */
#define INDEX(save) \
  MNG ("fram 1 delay 2; " save "; SEEK a; png R; png G; SEEK b; png B")

static const Case png_cases[] = {
  { RGB ("gAMA 45455; sRGB 3; sBIT 8 8 1; PLTE 1 2 3; tRNS:hhh 0 0 255;"
         "bKGD:hhh 1 2 3; hIST:h 9; pHYs 1 1 1; oFFs 0 0 1; sTER 1;"
         "sPLT:zbbbbbh a 8 1 2 3 4 5; sCAL:bs 1 1.5|2e3; prVt 1;"
         "pCAL:zwwbbs a 0 1 0 2 m|-1|.5",
        "tIME:hbbbbb 1970 12 31 23 59 60; tEXt:s a_b|; iTXt:zbbs a 0 0 en||b"),
      "" },
  { RGB ("gAMA 0", ""), "bad-value:gAMA" },
  { RGB ("gAMA:h 1", ""), "bad-length:gAMA" },
  { RGB ("sRGB", ""), "bad-length:sRGB" },
  { RGB ("sRGB 4", ""), "bad-value:sRGB" },
  { RGB ("cHRM 1 1 1 1 60000 50000 1 1", ""), "bad-value:cHRM" },
  { RGB ("sBIT 8 8 9", ""), "bad-value:sBIT" },
  { RGB ("sBIT 8", ""), "bad-length:sBIT" },
  { RGB ("bKGD:hhh 0 256 0", ""), "bad-value:bKGD" },
  { RGB ("tRNS:h 0", ""), "bad-length:tRNS" },
  { RGB ("hIST:h 0", ""), "bad-length:hIST" },
  { RGB ("", "tIME:hbbbbb 2001 13 1 0 0 0"), "bad-value:tIME" },
  { RGB ("sPLT:zb a 7", ""), "bad-value:sPLT" },
  { RGB ("sPLT:zbb a 8 0", ""), "bad-length:sPLT" },
  { RGB ("sCAL:bs 1 0|nan", ""), "bad-value:sCAL bad-value:sCAL" },
  { RGB ("pCAL:zwwbbs a 0 1 1 2 m|1|2", ""), "bad-value:pCAL" },
  { RGB ("pCAL:zwwbbs a 0 1 0 2 m|1", ""), "bad-length:pCAL" },
  { RGB ("iCCP:zbs a 0 junk", ""), "bad-value:iCCP" },
  { RGB ("tEXt:s |b", ""), "bad-text:tEXt" },
  { RGB ("tEXt:s a__b|c", ""), "bad-text:tEXt" },
  { RGB ("tEXt:s a\033|c", ""), "bad-text:tEXt" },
  { RGB ("tEXt:s a|b|", ""), "bad-text:tEXt" },
  { RGB ("tEXt:s a", ""), "bad-length:tEXt" },
  { RGB ("zTXt:zbs a 1 b", ""), "bad-value:zTXt" },
  { RGB ("iTXt:zbbs a 0 0 ||\377", ""), "bad-text:iTXt" },
  { RGB ("iTXt:zbbs a 0 0 en|b", ""), "bad-length:iTXt" },
  { RGB ("pUBl; prvt", ""), "unknown-chunk:pUBl unknown-chunk:prvt" },
  { RGB ("pHYg 1 1 0", ""), "misplaced-chunk:pHYg" },
  { RGB ("acTL:ww 1 0", ""), "unchecked:acTL" },
  { RGB ("", "gAMA 1"), "bad-order:gAMA" },
  { RGB ("PLTE 1 2 3; gAMA 1", ""), "bad-order:gAMA" },
  { RGB ("bKGD:hhh 0 0 0; PLTE 1 2 3", ""), "bad-order:PLTE" },
  { RGB ("", "tEXt:s a|b; IDAT"), "bad-order:IDAT" },
  { RGB ("gAMA 1; gAMA 1", ""), "duplicate-chunk:gAMA" },
  { RGB ("", "IDAT 0"), "bad-image-data:IDAT" },
  { RGB ("", "") "; junk x", "trailing-data" },
  { "signature PNG; IHDR 1 1 8 2; rgb R/G; IEND", "bad-image-data:IDAT" },
  { "signature PNG; IHDR 1 1 8 2 0 64; idat 2 8 1 filter64 1 2 3; IEND",
      "bad-value:IHDR" },
  { MNG ("IHDR 1 1 8 2 0 64; idat 2 8 1 filter64 1 2 3; IEND"), "" },
  { "signature PNG; IHDR 1 1 8 0; PLTE 1 2 3; idat 0 8 1 0; IEND",
      "misplaced-chunk:PLTE" },
  { "signature PNG; IHDR 1 1 8 4; tRNS:h 0; idat 4 8 1 0 0; IEND",
      "misplaced-chunk:tRNS" },
  { INDEXED ("PLTE 1 2 3 4 5 6; tRNS 0 0; bKGD 1"), "" },
  { INDEXED ("PLTE 1 2 3 4 5 6 7 8 9"), "bad-length:PLTE" },
  { INDEXED ("PLTE 1 2 3; tRNS 0 0; bKGD 1"),
      "bad-length:tRNS bad-value:bKGD" },
  { "signature PNG; IHDR 1 1 1 3; PLTE 1 2 3; idat 3 1 1 1; IEND",
      "bad-image-data:IHDR" },
  { MNG ("PLTE 1 2 3; IHDR 1 1 1 3; PLTE; idat 3 1 1 0; IEND"), "" },
  { MNG ("IHDR 1 1 8 2; PLTE; rgb R; IEND"), "missing-chunk:PLTE" },
  /* As advmng --lc writes it. */
  { MNG ("IHDR 1 1 8 3; rgb R; IEND"), "missing-chunk:IHDR" },
  { MNG ("IHDR 1 1 8 2; rgb R"), "missing-chunk:MEND" },
  { NULL, NULL },
};

static const Case jng_cases[] = {
  { JNG ("8 8 8", "bKGD:h 255; jpeg JDAT W"), "" },
  { JNG ("14 8 8 0 8", "idat 0 8 1 9; jpeg JDAT R"), "" },
  { JNG ("12 8 8 0 8 8", "jpeg JDAT W; jpeg JDAA W"), "" },
  { JNG ("8 8 8 0 8", "jpeg JDAT W"), "bad-value:JHDR" },
  { JNG ("12 8 8 0 8", "jpeg JDAT W"), "missing-chunk:JHDR" },
  { JNG ("8 20 8", "jpeg JDAT W"), "missing-chunk:JHDR" },
  { JNG ("8 8 8", "jpeg JDAT W; JSEP"), "misplaced-chunk:JSEP" },
  { JNG ("8 8 8", "jpeg JDAT W; idat 0 8 1 9"), "misplaced-chunk:IDAT" },
  { JNG ("12 8 8 0 8", "jpeg JDAT W; jpeg JDAA W"), "misplaced-chunk:JDAA" },
  { JNG ("12 8 8 0 16", "jpeg JDAT W; idat 0 8 1 9"), "bad-image-data:IDAT" },
  { JNG ("8 8 8", "sBIT 8; jpeg JDAT W"), "misplaced-chunk:sBIT" },
  { JNG ("8 8 8 8", "jpeg JDAT W"), "bad-image-data:JDAT" },
  { JNG ("8 8 8", "jpeg JDAT R"), "bad-image-data:JDAT" },
  { NULL, NULL },
};

static const Case control_cases[] = {
  { MNG ("TERM 3 0 0 1; nEED MNG-1.0|gAMA; gAMA; bKGD:hhh 256 0 0; pHYg;"
         "BACK 0 0 0 1; tIME:hbbbbb 2001 1 1 0 0 0; SAVE; SEEK a;"
         "tIME:hbbbbb 2001 1 1 0 0 0; FRAM:bs 1 a; LOOP 1 2 1 1 2; LOOP 2 1;"
         "png R; ENDL 2; ENDL 1; MAGN; fPRI 0 1; eXPI:hs 0 a"),
      "" },
  { TOP ("SAVE; TERM 0; SEEK"), "" },
  { TOP ("TERM 0"), "bad-order:TERM" },
  { MNG ("TERM 0; SAVE; TERM 0; SEEK"), "duplicate-chunk:TERM" },
  { MNG ("TERM 0 0 0 0"), "bad-length:TERM" },
  { MNG ("TERM 3 0 0 -1"), "bad-value:TERM" },
  { TOP ("SEEK"), "bad-order:SEEK" },
  { TOP ("SAVE; SAVE"), "duplicate-chunk:SAVE" },
  { TOP ("SAVE; SEEK _a"), "bad-text:SEEK" },
  { TOP ("tIME:hbbbbb 1 1 1 0 0 0; tIME:hbbbbb 1 1 1 0 0 0"),
      "duplicate-chunk:tIME" },
  { TOP ("LOOP 0 1; SAVE; ENDL 0"), "misplaced-chunk:SAVE" },
  { TOP ("LOOP 0 1"), "missing-chunk:LOOP" },
  { TOP ("LOOP 1 1; LOOP 1 1; ENDL 1; ENDL 1"), "bad-value:LOOP" },
  { TOP ("LOOP 0 3 1 1 2; ENDL 0"), "bad-value:LOOP" },
  { TOP ("LOOP 0 1 3; ENDL 0"), "bad-length:LOOP" },
  { TOP ("ENDL 0"), "bad-order:ENDL cannot-decode:ENDL" },
  { TOP ("fram 1 delay -1"), "bad-value:FRAM" },
  { TOP ("FRAM 1 0"), "bad-length:FRAM" },
  { TOP ("FRAM 1 0 0 0 0 0 0"), "bad-length:FRAM" },
  { TOP ("MAGN:hhh 0 0 0"), "bad-length:MAGN" },
  { TOP ("DEFI 0 2"), "bad-value:DEFI" },
  { TOP ("PLTE 1 2 3; tRNS 0"), "" },
  { TOP ("tRNS 0"), "bad-order:tRNS" },
  { TOP ("hIST:h 0"), "misplaced-chunk:hIST" },
  { TOP ("ABCD"), "unknown-chunk:ABCD unsupported:ABCD" },
  { MNG ("BASI 1 1 8 2 0 0 0 256 0 0"), "bad-value:BASI missing-chunk:MEND" },
  { "signature MNG; MHDR 1 1 0; png R; png G; MEND", "" },
  { "signature MNG; MHDR 1 1 0; TERM 3 0 0 2; png R; png G; MEND",
      "bad-value:MHDR" },
  { "signature MNG; MHDR:www 1 1 10; FRAM 5; png R; MEND", "draft:MHDR" },
  { MNG ("nEED draft_50; png R"), "draft:MHDR" },
  { "mng 2 2 0x41; IHDR 1 1 8 2; rgb R; tEXt:s Software|MAME_0.251; IEND; MEND",
      "writer-mistake:MHDR" },
  { MNG ("tEXt:s Software|SYNFIG; png .; png R"), "writer-mistake:MHDR" },
  { NULL, NULL },
};

static const Case object_cases[] = {
  { MNG (TWO_OBJECTS PASTE (1, 2) "; CLON 2 3 0 0 1; " PASTE (3, 1)), "" },
  { MNG (TWO_OBJECTS PASTE (2, 1)), "bad-object:PAST cannot-decode:PAST" },
  { MNG (TWO_OBJECTS "DISC 2;" PASTE (1, 2)), "bad-object:PAST" },
  { MNG (TWO_OBJECTS "SAVE; DISC 1"), "bad-object:DISC" },
  { MNG (TWO_OBJECTS "CLON 2 3 1 0 1"), "bad-value:CLON" },
  { DELTA ("DHDR 1 1 1 1 1 0 0; rgb G"), "" },
  { DELTA ("DHDR 1 0 7; DROP gAMA; PROM 6 8 0; IPNG; gAMA 1"), "" },
  { DELTA ("DHDR 1 0 1 1 1 0 0; rgb G"), "missing-chunk:IDAT" },
  { DELTA ("DHDR 1 1 7; gAMA 1"), "missing-chunk:gAMA" },
  { DELTA ("DHDR 1 2 7"), "bad-object:DHDR" },
  { DELTA ("DHDR 1 1 7 1 1"), "bad-length:DHDR" },
  { DELTA ("DHDR 1 1 7; rgb G"), "misplaced-chunk:IDAT" },
  { DELTA ("DHDR 1 1 7; IPNG; PROM 6 8 0"), "bad-order:PROM" },
  { DELTA ("DHDR 1 1 7; ORDR IDAT 0"), "bad-value:ORDR" },
  { DELTA ("DHDR 1 1 1 1 1 0 0; rgb G/G"), "bad-image-data:IDAT" },
  { DELTA ("DHDR 2 1 7"), "cannot-decode:DHDR" },
  { NULL, NULL },
};

static const Case profile_cases[] = {
  { PROFILE (0x41, "png R; png G"), "" },
  { PROFILE (0x3ff, "DEFI 1 0 1; png R.; DHDR 1 1 7; IEND; jng"), "" },
  { PROFILE (0x2, "png R"), "false-profile:MHDR" },
  { PROFILE (0x401, "png R"), "false-profile:MHDR" },
  { PROFILE (0x81, "png R"), "false-profile:MHDR" },
  { PROFILE (0x41, "png R; FRAM; FRAM"), "false-profile:FRAM" },
  { PROFILE (0x43, "DEFI 1; png R"), "false-profile:DEFI" },
  { PROFILE (0x41, "jng"), "false-profile:JHDR" },
  { PROFILE (0x247, "DEFI 1 0 1; png R; DHDR 1 1 7; IEND"),
      "false-profile:DHDR" },
  { PROFILE (0x47, "DEFI 1; png R; SHOW 1"), "false-profile:SHOW" },
  /* An alpha channel that is opaque can be ignored. */
  { PROFILE (0x41, "IHDR 1 1 8 4; idat 4 8 1 0 255; IEND"), "" },
  { PROFILE (0x41, "png R; png ."), "false-profile:IHDR" },
  { PROFILE (0x41, "png R; IHDR 1 1 8 0; tRNS:h 7; idat 0 8 1 7; IEND"),
      "false-profile:IHDR" },
  { PROFILE (0x49, "png R; png ."), "" },
  { PROFILE (0x49, "png R; IHDR 1 1 8 4; idat 4 8 1 0 9; IEND"),
      "false-profile:IHDR" },
  { PROFILE (0x49, "png ."), "false-profile:MHDR" },
  { NULL, NULL },
};

/* The numbers are layers, frames and ticks, as MNG-LC 4.1.1 defines them. */
static const Case count_cases[] = {
  { COUNTS ("3 2 2", "png R; png G"), "" },
  { COUNTS ("2 2 2", "png R; png G"), "false-count:MHDR" },
  { COUNTS ("3 3 2", "png R; png G"), "false-count:MHDR" },
  { COUNTS ("3 2 3", "png R; png G"), "false-count:MHDR" },
  { COUNTS ("3 2 2", "TERM 3 0 9 5; png R; png G"), "" },
  { COUNTS ("6 3 12", "fram 3 delay 4; LOOP 0 3; png R; ENDL 0"), "" },
  { COUNTS ("2 1 4", "fram 3 delay 4; LOOP 0 3; png R; ENDL 0"),
      "false-count:MHDR false-count:MHDR false-count:MHDR" },
  { COUNTS ("3 1 5", "fram 2 delay 5; png R; png G"), "" },
  { COUNTS (
        "0x7fffffff 0x7fffffff 0x7fffffff", "LOOP 0 0x7fffffff; png R; ENDL 0"),
      "" },
  { INDEX ("SAVE:bbwsbbws 4 1 0 a 0 1 0 b"), "" },
  { INDEX ("SAVE:bbwwwwsbbwwwws 4 0 0 0 0 0 a 0 0 0 4 3 2 b"), "" },
  { INDEX ("SAVE:bbwwwwsbbwwwws 4 0 0 30 9 9 a 0 0 0 34 12 11 b"), "" },
  { INDEX ("SAVE:bbwwwwsbbwwwws 4 0 0 0 0 0 a 0 0 0 5 3 2 b"),
      "false-index:SAVE" },
  { INDEX ("SAVE:bbws 4 1 89 a"), "" },
  { INDEX ("SAVE:bbws 4 1 90 a"), "false-index:SEEK" },
  { INDEX ("SAVE:bbws 4 1 0 b"), "false-index:SEEK" },
  { INDEX ("SAVE:bbwsbbs 4 1 0 a 0 2 c"), "false-index:SAVE" },
  { MNG ("SAVE:bbwsbbs 4 1 0 a 0 2 c; SEEK a; FRAM:bs 1 c; png R"), "" },
  { TOP ("SAVE:bbws 4 1 0 a"), "false-index:SAVE" },
  { TOP ("SAVE 4 1 0"), "false-index:SAVE" },
  { TOP ("SAVE 5"), "false-index:SAVE" },
  { NULL, NULL },
};

static void
test_cases (gconstpointer data)
{
  for (const Case *each = data; each->script; each++)
    assert_findings (each->script, each->expected);
}

/* The second half of the row repeats the first, from 1024 bytes back. */
static void
test_zlib_window (void)
{
  static const guint8 headers[][2] = { { 0x38, 0x11 }, { 0x08, 0x1d } };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  guint16 samples[2048];
  TestImage image = {
    .width = 2048, .height = 1, .depth = 8, .samples = samples
  };

  for (guint i = 0; i < 1024; i++)
    samples[i] = samples[i + 1024] = (guint16) g_rand_int_range (rand, 0, 256);
  for (guint i = 0; i < G_N_ELEMENTS (headers); i++) {
    g_autoptr (GByteArray) file = test_file_new ("PNG");
    g_autoptr (GByteArray) data =
        g_bytes_unref_to_array (test_image_data (&image));
    g_autofree char *found = NULL;

    data->data[0] = headers[i][0];
    data->data[1] = headers[i][1];
    test_ihdr (file, &image);
    test_chunk_data (file, "IDAT", data->data, data->len);
    test_chunk (file, "IEND", "");
    found = list_findings (file);
    g_assert_cmpstr (found, ==, i == 0 ? "" : "bad-image-data:IDAT");
  }
}

static void
test_long_loop (void)
{
  assert_findings (MNG ("DEFI 1; png R; LOOP 0 20000; SHOW 1; ENDL 0; TERM 0"),
      "bad-order:TERM unchecked");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/rules/png", png_cases, test_cases);
  g_test_add_data_func ("/rules/jng", jng_cases, test_cases);
  g_test_add_data_func ("/rules/control", control_cases, test_cases);
  g_test_add_data_func ("/rules/objects", object_cases, test_cases);
  g_test_add_data_func ("/rules/profile", profile_cases, test_cases);
  g_test_add_data_func ("/rules/counts", count_cases, test_cases);
  g_test_add_func ("/rules/zlib-window", test_zlib_window);
  g_test_add_func ("/rules/long-loop", test_long_loop);
  return g_test_run ();
}
