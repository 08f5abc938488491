/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/profile.h"

#include "chunk/fields.h"
#include "chunk/source.h"
#include "image/format.h"

#define SECTION "MNG-LC 4.1.1"
#define RESERVED_BITS 0x8000fc00
#define EXTENDED_BITS 0x380

static gboolean
has (const MngProfileCheck *check, MngProfileBit bit)
{
  return (check->bits >> bit & 1) != 0;
}

gboolean
mng_profile_check_is_open (const MngProfileCheck *check, MngProfileBit bit)
{
  if (!has (check, MNG_PROFILE_BIT_VALID) || has (check, bit) ||
      check->breaches[bit].type != 0)
    return FALSE;
  if (bit > MNG_PROFILE_BIT_EXTENDED && !has (check, MNG_PROFILE_BIT_EXTENDED))
    return FALSE;
  /* Whether an advisory BACK makes the background opaque is not laid down. */
  if (bit == MNG_PROFILE_BIT_BACKGROUND)
    return !check->has_back;
  if (bit == MNG_PROFILE_BIT_SEMITRANSPARENCY)
    return has (check, MNG_PROFILE_BIT_TRANSPARENCY);
  return bit != MNG_PROFILE_BIT_STORED || has (check, MNG_PROFILE_BIT_COMPLEX);
}

void
mng_profile_check_need (
    MngProfileCheck *check, MngProfileBit bit, const MngChunk *chunk)
{
  if (mng_profile_check_is_open (check, bit))
    check->breaches[bit] =
        (MngChunk){ .type = chunk->type, .offset = chunk->offset };
}

#define BIT(name) (1u << MNG_PROFILE_BIT_##name)

static guint
get_needed_bits (const MngChunk *chunk)
{
  MngDefi defi;
  MngBack back;
  MngLoop loop;

  switch (chunk->type) {
    case MNG_FRAM:
    case MNG_MAGN:
    case MNG_PLTE:
    case MNG_tRNS:
      return BIT (SIMPLE);
    case MNG_DEFI:
      return BIT (SIMPLE) |
          (mng_parse_defi (chunk, &defi) && defi.id != 0 ? BIT (COMPLEX) : 0);
    case MNG_IHDR:
      return chunk->length == 13 && chunk->data[11] == MNG_FILTER_INTRAPIXEL
          ? BIT (SIMPLE)
          : 0;
    case MNG_JHDR:
      return BIT (JNG);
    case MNG_BASI:
    case MNG_CLIP:
    case MNG_DISC:
    case MNG_MOVE:
      return BIT (COMPLEX);
    case MNG_CLON:
    case MNG_PAST:
    case MNG_SHOW:
      return BIT (COMPLEX) | BIT (STORED);
    case MNG_DHDR:
      return BIT (COMPLEX) | BIT (STORED) | BIT (DELTA);
    case MNG_BACK:
      return mng_parse_back (chunk, &back) && back.image_id != 0
          ? BIT (COMPLEX) | BIT (STORED)
          : 0;
    case MNG_LOOP:
      return mng_parse_loop (chunk, &loop) && loop.min > 1 ? BIT (COMPLEX) : 0;
    default:
      return 0;
  }
}

void
mng_profile_check_take (MngProfileCheck *check, const MngChunk *chunk)
{
  guint needed = get_needed_bits (chunk);

  check->has_back |= chunk->type == MNG_BACK;
  for (MngProfileBit bit = 0; needed >> bit != 0; bit++) {
    if (needed >> bit & 1)
      mng_profile_check_need (check, bit, chunk);
  }
}

static const char *
find_contradiction (const MngProfileCheck *check)
{
  if (check->bits != 0 && !has (check, MNG_PROFILE_BIT_VALID))
    return "has bits set, but not bit 0";
  if (check->bits & RESERVED_BITS)
    return "has reserved bits set";
  if (check->bits & EXTENDED_BITS && !has (check, MNG_PROFILE_BIT_EXTENDED))
    return "has one of bits 7 to 9 set, but not bit 6";
  return NULL;
}

void
mng_profile_check_report (const MngProfileCheck *check, MngFindings *findings)
{
  static const char *const features[MNG_N_PROFILE_BITS] = {
    [MNG_PROFILE_BIT_SIMPLE] = "simple MNG features",
    [MNG_PROFILE_BIT_COMPLEX] = "complex MNG features",
    [MNG_PROFILE_BIT_TRANSPARENCY] = "transparency",
    [MNG_PROFILE_BIT_JNG] = "JNG",
    [MNG_PROFILE_BIT_DELTA] = "Delta-PNG",
    [MNG_PROFILE_BIT_BACKGROUND] = "frames that are not opaque",
    [MNG_PROFILE_BIT_SEMITRANSPARENCY] = "semitransparency",
    [MNG_PROFILE_BIT_STORED] = "stored objects",
  };
  const char *contradiction = find_contradiction (check);

  if (contradiction)
    mng_findings_add (findings, MNG_CODE_FALSE_PROFILE,
        &(MngChunk){ .type = MNG_MHDR, .offset = MNG_SIGNATURE_SIZE }, SECTION,
        "the profile 0x%x %s", check->bits, contradiction);
  for (MngProfileBit bit = 0; bit < MNG_N_PROFILE_BITS; bit++) {
    if (check->breaches[bit].type != 0)
      mng_findings_add (findings, MNG_CODE_FALSE_PROFILE, &check->breaches[bit],
          SECTION,
          "the file has %s, which bit %u of its profile 0x%x rules out",
          features[bit], bit, check->bits);
  }
}
