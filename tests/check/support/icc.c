/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/icc.h"

#include <math.h>
#include <string.h>

#define TAG_TABLE 128
#define CURVE_POINTS 1024

static void
put (guint8 *at, guint32 value)
{
  value = GUINT32_TO_BE (value);
  memcpy (at, &value, 4);
}

static void
put_name (guint8 *at, const char *name)
{
  while (*name)
    *at++ = *name++;
}

static void
put_xyz (guint8 *at, const double *xyz)
{
  for (gsize i = 0; i < 3; i++)
    put (at + 4 * i, lround (xyz[i] * 65536));
}

/* Returns the tag's contents, after its type. */
static guint8 *
add_tag (
    guint8 *icc, gsize *size, const char *name, const char *type, gsize length)
{
  guint8 *entry = icc + TAG_TABLE + 4 + (gsize) 12 * icc[TAG_TABLE + 3]++,
         *tag = icc + *size;

  put_name (entry, name);
  put (entry + 4, *size);
  put (entry + 8, length + 8);
  put_name (tag, type);
  *size += length + 8;
  return tag + 8;
}

static void
add_curve (guint8 *icc, gsize *size, const char *name, gboolean linear)
{
  guint8 *curve = add_tag (icc, size, name, "curv", 4 + 2 * CURVE_POINTS);

  put (curve, CURVE_POINTS);
  for (gsize i = 0; i < CURVE_POINTS; i++) {
    double v = (double) i / (CURVE_POINTS - 1);
    long level = lround (65535 *
        (linear                ? v
                : v <= 0.04045 ? v / 12.92
                               : pow ((v + 0.055) / 1.055, 2.4)));

    curve[4 + 2 * i] = level >> 8;
    curve[5 + 2 * i] = level & 0xff;
  }
}

GBytes *
icc_profile_new (const char *kind)
{
  static const double d50[] = { 0.9642, 1, 0.8249 };
  static const double colorants[][3] = { { 0.43607, 0.22249, 0.01392 },
    { 0.38515, 0.71687, 0.09708 }, { 0.14307, 0.06061, 0.71410 } };
  static const char *const names[][2] = { { "rXYZ", "rTRC" },
    { "gXYZ", "gTRC" }, { "bXYZ", "bTRC" } };
  gboolean gray = g_str_equal (kind, "gray"),
           swapped = g_str_equal (kind, "swapped");
  guint8 *icc = g_malloc0 (8192);
  gsize size = 256;

  put (icc + 8, 0x02100000);
  put_name (icc + 12, gray ? "mntrGRAYXYZ " : "mntrRGB XYZ ");
  put_name (icc + 36, "acsp");
  put_xyz (icc + 68, d50);
  put_xyz (add_tag (icc, &size, "wtpt", "XYZ ", 12), d50);
  if (gray)
    add_curve (icc, &size, "kTRC", TRUE);
  for (guint c = 0; c < 3 && !gray; c++) {
    put_xyz (add_tag (icc, &size, names[c][0], "XYZ ", 12),
        colorants[swapped && c < 2 ? 1 - c : c]);
    add_curve (icc, &size, names[c][1], g_str_equal (kind, "linear"));
  }
  put (icc, size);
  return g_bytes_new_take (icc, size);
}
