/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* No damage goes unseen, and it is reported where it is. */

#include "check/listing.h"
#include "dialect/script.h"
#include "support/random.h"
#include "support/remux.h"

/* It has parts that no play decodes: a hidden image, and a skipped loop. */
static const char sample[] =
    "mng 1 1 0; tEXt:s Title|Dots; DEFI 1 0 1; png R; DHDR 1 1 1 1 1 0 0;"
    "rgb G; IEND; DEFI 0 1; png B; LOOP 0 0; png W; ENDL 0; DEFI 0 0;"
    "IHDR 1 1 8 2; gAMA 45455; rgb G; IEND; SAVE; SEEK; png B; MEND";

/* The offset of the chunk that the byte at @at is in. */
static guint64
find_chunk_start (const GByteArray *file, gsize at)
{
  gsize start = 0, next = MNG_SIGNATURE_SIZE;

  for (; next <= at; next += mng_read_u32 (file->data + start) + 12)
    start = next;
  return start;
}

static const MngFinding *
find_damage (const MngFindings *findings)
{
  for (guint i = 0; i < mng_findings_get_length (findings); i++) {
    const MngFinding *finding = mng_findings_get (findings, i);

    if (mng_code_get_severity (finding->code) == MNG_SEVERITY_DAMAGE)
      return finding;
  }
  g_assert_not_reached ();
}

static void
test_each_byte (void)
{
  g_autoptr (GByteArray) file = test_script_build (sample);

  assert_findings (sample, "");
  for (gsize at = 0; at < file->len; at++) {
    guint8 bit = (guint8) (1 << at % 7);
    guint64 start = find_chunk_start (file, at);
    g_autoptr (MngFindings) findings = NULL;
    gboolean is_found = FALSE;

    file->data[at] ^= bit;
    findings = check_bytes (file->data, file->len);
    file->data[at] ^= bit;
    for (guint i = 0; i < mng_findings_get_length (findings); i++) {
      const MngFinding *finding = mng_findings_get (findings, i);

      is_found |= finding->offset == start &&
          mng_code_get_severity (finding->code) == MNG_SEVERITY_DAMAGE;
    }
    g_assert_true (is_found);
  }
}

static void
test_each_cut (void)
{
  g_autoptr (GByteArray) file = test_script_build (sample);

  for (gsize size = 1; size < file->len; size++) {
    g_autoptr (MngFindings) findings = check_bytes (file->data, size);

    g_assert_cmpuint (mng_findings_get_length (findings), ==, 1);
    g_assert_cmpint (find_damage (findings)->code, ==, MNG_CODE_TRUNCATED);
    g_assert_cmpuint (
        find_damage (findings)->offset, ==, find_chunk_start (file, size));
  }
}

/* A player stops at the first of these, or never looks at them. */
static void
test_goes_on (void)
{
  assert_findings ("mng 1 1 0; tEXt:s a|b; spoil; FRAM; spoil; png R;"
                   "junk 0123456789; IHDR 1 1 8 2; IDAT 1 2 3; IEND;"
                   "IHDR 1 1 8 2; rgb R; spoil; IEND; TERM 0; MEND",
      "bad-crc:tEXt bad-crc:FRAM bad-structure cannot-decode:IDAT bad-crc:IDAT "
      "bad-order:TERM");
  assert_findings (
      "mng 1 1 0; png R; DEFI 0 1; IHDR 1 2 8 2; rgb R; IEND; MEND",
      "cannot-decode:IDAT");
}

static void
test_lost_header (void)
{
  assert_findings ("mng 1 1 0; IHDR 1 1 8 2; spoil; gAMA 1; rgb R; IEND; MEND",
      "bad-crc:IHDR");
}

static void
test_further_files (void)
{
  g_autoptr (GByteArray) file = test_script_build (sample);
  g_autoptr (MngFindings) findings = NULL;
  guint first_size = file->len;

  test_script_run (file, "junk pad; mng 1 1 0; png R; MEND; spoil");
  findings = check_bytes (file->data, file->len);
  g_assert_cmpuint (mng_findings_get_length (findings), ==, 2);
  g_assert_cmpint (
      mng_findings_get (findings, 0)->code, ==, MNG_CODE_TRAILING_DATA);
  g_assert_cmpuint (mng_findings_get (findings, 0)->offset, ==, first_size);
  g_assert_cmpuint (find_damage (findings)->offset, ==, file->len - 12);
}

static void
test_full_list (void)
{
  g_autoptr (GByteArray) file = test_script_build ("mng 1 1 0");
  g_autoptr (MngFindings) findings = NULL;

  for (guint i = 0; i < MNG_MAX_FINDINGS + 5; i++)
    test_script_run (file, "tEXt:s a|b; spoil");
  test_script_run (file, "png R; MEND");
  findings = check_bytes (file->data, file->len);
  g_assert_cmpuint (
      mng_findings_get_length (findings), ==, MNG_MAX_FINDINGS + 1);
  g_assert_cmpstr (mng_findings_get (findings, MNG_MAX_FINDINGS)->text, ==,
      "5 more of bad-crc are not listed");
}

static void
test_valid_files (void)
{
  for (guint32 seed = 0; seed < 100; seed++) {
    g_autoptr (GByteArray) file = test_random_mng (seed, 0);
    g_autoptr (MngFindings) findings = check_bytes (file->data, file->len);

    g_assert_cmpuint (
        mng_findings_count (findings, MNG_SEVERITY_DAMAGE), ==, 0);
  }
}

/* Reads that start at one offset fail if they are longer than a chunk. */
typedef struct
{
  MngSource source;
  MngMemorySource memory;
  guint64 offset;
} Faulty;

static MngStatus
read_faulty (MngSource *source, guint64 offset, gsize size, const guint8 **data)
{
  Faulty *self = (Faulty *) source;

  if (offset == self->offset && size > MNG_CHUNK_OVERHEAD + 13)
    return MNG_STOPPED;
  return self->memory.source.read (&self->memory.source, offset, size, data);
}

/* As when memory suffices for each chunk, but not for a whole image. No play
 * reads this one. */
static void
test_failed_read (void)
{
  g_autoptr (GByteArray) file =
      test_script_build ("mng 1 1 0; LOOP 0 0; png W; ENDL 0; png B; MEND");
  Faulty faulty = { .source.read = read_faulty,
    .offset = test_find_chunk (file, "IHDR", 0).offset };
  g_autoptr (MngFindings) findings = NULL;

  mng_memory_source_init (&faulty.memory, file->data, file->len);
  findings = mng_check (&faulty.source, file->len);
  g_assert_cmpuint (mng_findings_count (findings, MNG_SEVERITY_DAMAGE), ==, 1);
  g_assert_cmpint (find_damage (findings)->code, ==, MNG_CODE_UNREADABLE);
  g_assert_cmpuint (find_damage (findings)->offset, ==, faulty.offset);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/damage/each-byte", test_each_byte);
  g_test_add_func ("/damage/each-cut", test_each_cut);
  g_test_add_func ("/damage/goes-on", test_goes_on);
  g_test_add_func ("/damage/lost-header", test_lost_header);
  g_test_add_func ("/damage/further-files", test_further_files);
  g_test_add_func ("/damage/full-list", test_full_list);
  g_test_add_func ("/damage/valid-files", test_valid_files);
  g_test_add_func ("/damage/failed-read", test_failed_read);
  return g_test_run ();
}
