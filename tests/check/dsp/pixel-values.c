/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pixel kernels against the descriptions and formulas of dsp.h. */

#include <string.h>

#include "checks.h"

static const guint8 source[8] = { 1, 2, 3, 4, 250, 251, 252, 253 };

/* Runs @func on @source, over eight bytes of 9. */
static gboolean
gives (MngRowFunc func, gsize n, const guint8 expected[8])
{
  guint8 dst[8];

  memset (dst, 9, sizeof dst);
  func (dst, source, n);
  return memcmp (dst, expected, sizeof dst) == 0;
}

static gboolean
looks_up_palette (const MngDsp *dsp)
{
  guint32 palette[256] = { 0 };
  guint8 row[8];

  memcpy (&palette[255], source, 4);
  memcpy (&palette[7], source + 4, 4);
  dsp->index_to_rgba (row, (const guint8[]){ 255, 7 }, 2, palette);
  return memcmp (row, source, sizeof row) == 0;
}

static gboolean
replaces_alpha (const MngDsp *dsp)
{
  static const guint8 expected[8] = { 1, 2, 3, 77, 250, 251, 252, 0 };
  guint8 dst[8];

  dsp->set_alpha (dst, source, (const guint8[]){ 77, 0 }, 2);
  return memcmp (dst, expected, sizeof dst) == 0;
}

static guint
divide_rounded (guint64 dividend, guint64 divisor)
{
  return dividend / divisor + (2 * (dividend % divisor) >= divisor);
}

/* One channel of the blend formula, for samples that go up to @max. */
static guint
over (const guint dst[4], const guint src[4], int channel, guint64 max)
{
  const guint64 ws = max * src[3], wd = (max - src[3]) * dst[3];

  if (dst[3] == 0)
    return src[channel];
  if (channel == 3)
    return divide_rounded (ws + wd, max);
  return divide_rounded (ws * src[channel] + wd * dst[channel], ws + wd);
}

static gboolean
blends_worked_example (const MngDsp *dsp)
{
  static const guint8 src[] = { 255, 0, 100, 128, 255, 0, 100, 128, 7, 8, 9, 0,
    7, 8, 9, 0 };
  /* Over opaque, over half (ws 32640, wd 16256), over clear, and hidden. */
  static const guint8 expected[] = { 128, 127, 150, 255, 170, 85, 133, 192, 7,
    8, 9, 0, 1, 2, 3, 4 };
  guint8 dst[] = { 0, 255, 200, 255, 0, 255, 200, 128, 1, 2, 3, 0, 1, 2, 3, 4 };

  dsp->blend (dst, src, 4);
  return memcmp (dst, expected, sizeof dst) == 0;
}

static gboolean
blends_every_alpha_pair (const MngDsp *dsp)
{
  guint8 src[256][4], dst[256][4], result[256][4];

  for (int round = 0; round < 4 * 256; round++) {
    random_bytes ((guint8 *) src, sizeof src);
    random_bytes ((guint8 *) dst, sizeof dst);
    for (int i = 0; i < 256; i++) {
      src[i][3] = i;
      dst[i][3] = round % 256;
    }
    memcpy (result, dst, sizeof dst);
    dsp->blend ((guint8 *) result, (const guint8 *) src, 256);

    for (int i = 0; i < 256; i++) {
      const guint d[] = { dst[i][0], dst[i][1], dst[i][2], dst[i][3] };
      const guint s[] = { src[i][0], src[i][1], src[i][2], src[i][3] };

      for (int channel = 0; channel < 4; channel++) {
        if (result[i][channel] != over (d, s, channel, 255))
          return tap_fail ("channel %d, alpha %u on %u", channel, s[3], d[3]);
      }
    }
  }
  return TRUE;
}

static gboolean
flattens_every_alpha (const MngDsp *dsp)
{
  guint8 src[256][4], result[256][4], color[4];

  for (int round = 0; round < 256; round++) {
    random_bytes ((guint8 *) src, sizeof src);
    random_bytes (color, sizeof color);
    for (int i = 0; i < 256; i++)
      src[i][3] = i;
    memcpy (result, src, sizeof src);
    dsp->flatten ((guint8 *) result, color, 256);

    for (int i = 0; i < 256; i++) {
      const guint d[] = { color[0], color[1], color[2], 255 };
      const guint s[] = { src[i][0], src[i][1], src[i][2], src[i][3] };

      for (int channel = 0; channel < 4; channel++) {
        if (result[i][channel] != over (d, s, channel, 255))
          return tap_fail ("channel %d, alpha %u", channel, s[3]);
      }
    }
  }
  return TRUE;
}

/* The map gives R + G, G - B and R, and clamps them. */
static gboolean
maps_colors (const MngDsp *dsp)
{
  static const guint8 expected[] = { 50, 10, 20, 4, 255, 0, 200, 7 };
  static MngColorMap map;
  guint8 pixels[] = { 20, 30, 20, 4, 200, 100, 101, 7 };

  for (int i = 0; i < 256; i++) {
    const gint32 share = 64 * i << MNG_LINEAR_BITS;

    map.shares[0][i][0] = map.shares[1][i][0] = share;
    map.shares[1][i][1] = map.shares[0][i][2] = share;
    map.shares[2][i][1] = -share;
  }
  for (int i = 0; i <= MNG_LINEAR_ONE; i++)
    map.samples[i] = MIN (i / 64, 255);
  dsp->map_colors (pixels, 2, &map);
  return memcmp (pixels, expected, sizeof pixels) == 0;
}

void
check_pixel_values (const char *level, const MngDsp *dsp)
{
  const struct
  {
    const char *name;
    MngRowFunc func;
    gsize n;
    guint8 expected[8];
  } cases[] = {
    { "rgb_to_rgba", dsp->rgb_to_rgba, 2, { 1, 2, 3, 255, 4, 250, 251, 255 } },
    { "fill", dsp->fill, 2, { 1, 2, 3, 4, 1, 2, 3, 4 } },
    { "add", dsp->add, 7, { 10, 11, 12, 13, 3, 4, 5, 9 } },
    { "rgba_to_bgra", dsp->rgba_to_bgra, 2,
        { 3, 2, 1, 4, 252, 251, 250, 253 } },
    { "swap_bytes", dsp->swap_bytes, 3, { 2, 1, 4, 3, 251, 250, 9, 9 } },
    { "rgba_to_rgb", dsp->rgba_to_rgb, 2, { 1, 2, 3, 250, 251, 252, 9, 9 } },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    tap_report (gives (cases[i].func, cases[i].n, cases[i].expected), level,
        cases[i].name);
  }
  tap_report (replaces_alpha (dsp), level, "set_alpha");
  tap_report (looks_up_palette (dsp), level, "index_to_rgba");
  tap_report (maps_colors (dsp), level, "map_colors");
  tap_report (blends_worked_example (dsp), level, "blend");
  tap_report (blends_every_alpha_pair (dsp), level, "blend, every alpha pair");
  tap_report (flattens_every_alpha (dsp), level, "flatten, every alpha");
}

/* Each alpha lies over an opaque pixel, a clear one and one of any alpha. */
static gboolean
blends_16_bits (const MngDsp *dsp)
{
  for (int round = 0; round < 3 * 256; round++) {
    guint16 src[256][4], dst[256][4], result[256][4];

    random_bytes ((guint8 *) src, sizeof src);
    random_bytes ((guint8 *) dst, sizeof dst);
    for (int i = 0; i < 256; i++) {
      src[i][3] = round % 256 * 256 + i;
      if (round < 2 * 256)
        dst[i][3] = round < 256 ? 65535 : 0;
    }
    memcpy (result, dst, sizeof dst);
    dsp->blend16 ((guint16 *) result, (const guint16 *) src, 256);

    for (int i = 0; i < 256; i++) {
      const guint d[] = { dst[i][0], dst[i][1], dst[i][2], dst[i][3] };
      const guint s[] = { src[i][0], src[i][1], src[i][2], src[i][3] };

      for (int channel = 0; channel < 4; channel++) {
        if (result[i][channel] != over (d, s, channel, 65535))
          return tap_fail ("channel %d, alpha %u on %u", channel, s[3], d[3]);
      }
    }
  }
  return TRUE;
}

static gboolean
widens_every_sample (const MngDsp *dsp)
{
  guint8 narrow[256];
  guint16 wide[256];

  for (int i = 0; i < 256; i++)
    narrow[i] = i;
  dsp->widen (wide, narrow, 256);
  for (int i = 0; i < 256; i++) {
    if (wide[i] != (i << 8 | i))
      return tap_fail ("%d gives %d", i, wide[i]);
  }
  return TRUE;
}

static gboolean
narrows_every_sample (const MngDsp *dsp)
{
  static guint8 narrow[65536];
  static guint16 wide[65536];

  for (int i = 0; i < 65536; i++)
    wide[i] = i;
  dsp->narrow (narrow, wide, 65536);
  for (int i = 0; i < 65536; i++) {
    if (narrow[i] != divide_rounded (i, 257))
      return tap_fail ("%d gives %d", i, narrow[i]);
  }
  return TRUE;
}

void
check_16_bit_values (const char *level, const MngDsp *dsp)
{
  tap_report (blends_16_bits (dsp), level, "blend16");
  tap_report (widens_every_sample (dsp), level, "widen");
  tap_report (narrows_every_sample (dsp), level, "narrow");
}
