/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The headers of images, and the chunks whose layout depends on them. */

#include <string.h>

#include "check/syntax.h"
#include "image/image.h"

#define MAX_COLORS 256
#define CHROMATICITY_UNIT 100000

static void
check_size (const MngSubject *subject, guint32 most)
{
  /* In a delta the size is DHDR's. */
  if (subject->context == MNG_IN_DELTA)
    return;
  mng_subject_check_field (subject, "width", 0, 4, 1, most);
  mng_subject_check_field (subject, "height", 4, 4, 1, most);
}

void
mng_check_ihdr (const MngSubject *subject)
{
  const guint8 *p = subject->chunk->data;

  check_size (subject, G_MAXINT32);
  if (!mng_png_type_is_valid (p[9], p[8]))
    mng_subject_report (subject, MNG_CODE_BAD_VALUE,
        "there is no colour type %u with a depth of %u", p[9], p[8]);
  mng_subject_check_field (subject, "compression method", 10, 1, 0, 0);
  if (p[11] != MNG_FILTER_INTRAPIXEL || (p[9] != MNG_RGB && p[9] != MNG_RGBA))
    mng_subject_check_field (subject, "filter method", 11, 1, 0, 0);
  mng_subject_check_field (subject, "interlace method", 12, 1, 0, 1);
}

void
mng_check_basi (const MngSubject *subject)
{
  const guint8 *p = subject->chunk->data;
  guint depth = p[9] == MNG_INDEXED ? 8 : MIN (p[8], 16);

  mng_check_ihdr (subject);
  for (gsize c = 0; c < (p[9] & MNG_TYPE_COLOR ? 3 : 1); c++)
    mng_subject_check_field (
        subject, "fill colour", 13 + 2 * c, 2, 0, (1u << depth) - 1);
  if (p[9] & MNG_TYPE_ALPHA)
    mng_subject_check_field (
        subject, "fill alpha", 19, 2, 0, (1u << depth) - 1);
}

void
mng_check_jhdr (const MngSubject *subject)
{
  const guint8 *p = subject->chunk->data;
  const char *field = NULL;

  check_size (subject, G_MAXUINT16);
  if (!mng_jng_type_is_valid (p[8]))
    field = "colour type";
  else if (p[9] != 8 && p[9] != 12 && p[9] != 20)
    field = "depth";
  else if (p[10] != 8)
    field = "compression method";
  else if (p[11] != 0 && p[11] != 8)
    field = "interlace method";
  else if (!(p[8] & MNG_TYPE_ALPHA))
    field = mng_read_u32 (p + 12) ? "alpha of an image that has none" : NULL;
  else if (p[13] != 0 && p[13] != 8)
    field = "alpha's compression method";
  else if (p[13] == 8 ? p[12] != 8 : !mng_depth_is_valid (p[12]))
    field = "alpha's depth";
  else if (p[14] != 0 || p[15] != 0)
    field = "alpha's filter or interlace method";
  if (field)
    mng_subject_report (
        subject, MNG_CODE_BAD_VALUE, "it has a wrong value for the %s", field);
}

void
mng_check_dhdr (const MngSubject *subject)
{
  guint type = subject->chunk->data[3];
  guint32 length = type == MNG_DELTA_WHOLE ? 12 : 20;

  if (subject->chunk->length != (type == MNG_DELTA_NO_PIXELS ? 4 : length))
    mng_subject_report (subject, MNG_CODE_BAD_LENGTH,
        "a length of %u bytes does not suit delta type %u",
        subject->chunk->length, type);
}

void
mng_check_plte (const MngSubject *subject)
{
  const MngFormat *format = subject->format;
  guint count = subject->chunk->length / 3;
  guint most = format && format->color_type == MNG_INDEXED ? 1u << format->depth
                                                           : MAX_COLORS;

  if (format && !(format->color_type & MNG_TYPE_COLOR))
    mng_subject_report (subject, MNG_CODE_MISPLACED_CHUNK,
        "the chunk is not allowed in a grey image");
  else if (count > most)
    mng_subject_report (subject, MNG_CODE_BAD_LENGTH,
        "the palette has %u colours, and may have %u", count, most);
}

void
mng_check_pplt (const MngSubject *subject)
{
  static const guint8 sample_sizes[] = { 3, 3, 1, 1, 4, 4 };
  const MngChunk *chunk = subject->chunk;
  const guint8 *p = chunk->data;
  gsize at = 1;

  if (!mng_subject_check_field (subject, "delta type", 0, 1, 0, 5))
    return;
  while (at + 2 <= chunk->length) {
    if (!mng_subject_check_field (subject, "last index", at + 1, 1, p[at], 255))
      return;
    at += 2 + (gsize) (p[at + 1] - p[at] + 1) * sample_sizes[p[0]];
  }
  if (at != chunk->length)
    mng_subject_report_length (subject);
}

/* A grey or RGB value, in 16-bit fields. */
static void
check_color (const MngSubject *subject)
{
  const MngFormat *format = subject->format;
  gsize channels = format->color_type & MNG_TYPE_COLOR ? 3 : 1;
  guint depth = format->color_type & MNG_TYPE_JPEG ? 8 : format->depth;

  if (subject->chunk->length != 2 * channels) {
    mng_subject_report_length (subject);
    return;
  }
  for (gsize c = 0; c < channels; c++) {
    if (!mng_subject_check_field (
            subject, "colour", 2 * c, 2, 0, (1u << depth) - 1))
      break;
  }
}

void
mng_check_trns (const MngSubject *subject)
{
  const MngFormat *format =
      subject->context == MNG_IN_TOP_LEVEL ? NULL : subject->format;
  guint most = subject->n_colors ? subject->n_colors : MAX_COLORS;

  if (subject->context == MNG_IN_TOP_LEVEL && subject->n_colors == 0 &&
      subject->chunk->length > 0)
    mng_subject_report (
        subject, MNG_CODE_BAD_ORDER, "the chunk has to follow a global PLTE");
  else if (format && format->color_type & MNG_TYPE_ALPHA)
    mng_subject_report (subject, MNG_CODE_MISPLACED_CHUNK,
        "the chunk is not allowed in an image with an alpha channel");
  else if (format && format->color_type != MNG_INDEXED)
    check_color (subject);
  else if (subject->chunk->length > most)
    mng_subject_report (subject, MNG_CODE_BAD_LENGTH,
        "it has %u entries, for %u colours", subject->chunk->length, most);
}

void
mng_check_bkgd (const MngSubject *subject)
{
  if (!subject->format)
    return;
  if (subject->format->color_type != MNG_INDEXED)
    check_color (subject);
  else if (subject->chunk->length != 1)
    mng_subject_report_length (subject);
  else if (subject->n_colors > 0)
    mng_subject_check_field (subject, "index", 0, 1, 0, subject->n_colors - 1);
}

void
mng_check_sbit (const MngSubject *subject)
{
  const MngFormat *format = subject->format;
  gboolean indexed = format && format->color_type == MNG_INDEXED;

  if (!format)
    return;
  if (subject->chunk->length !=
      (indexed ? 3 : mng_color_type_channels (format->color_type))) {
    mng_subject_report_length (subject);
    return;
  }
  for (gsize c = 0; c < subject->chunk->length; c++) {
    if (!mng_subject_check_field (
            subject, "number of bits", c, 1, 1, indexed ? 8 : format->depth))
      break;
  }
}

void
mng_check_hist (const MngSubject *subject)
{
  if (subject->format && subject->chunk->length != 2 * subject->n_colors)
    mng_subject_report (subject, MNG_CODE_BAD_LENGTH,
        "it has %u entries, for %u colours", subject->chunk->length / 2,
        subject->n_colors);
}

void
mng_check_chrm (const MngSubject *subject)
{
  static const char *const points[] = { "white", "red", "green", "blue" };

  for (gsize i = 0; i < G_N_ELEMENTS (points); i++) {
    const guint8 *p = subject->chunk->data + 8 * i;

    /* Each of the two may have been rounded up. */
    if ((guint64) mng_read_u32 (p) + mng_read_u32 (p + 4) >
        CHROMATICITY_UNIT + 1)
      mng_subject_report (subject, MNG_CODE_BAD_VALUE,
          "x and y of the %s point add up to more than 1", points[i]);
  }
}

/* DROP is a list of chunk types, and ORDR has a byte after each. */
void
mng_check_names (const MngSubject *subject)
{
  const MngChunk *chunk = subject->chunk;

  for (gsize at = 0; at < chunk->length; at += subject->syntax->step) {
    guint32 type = mng_read_u32 (chunk->data + at);
    MngChunkName name = mng_chunk_name (type);

    if (strchr (name.text, '?') ||
        (chunk->type == MNG_ORDR && mng_chunk_is_critical (type)))
      mng_subject_report (subject, MNG_CODE_BAD_VALUE,
          "it cannot name the chunk type %s", name.text);
    if (chunk->type == MNG_ORDR)
      mng_subject_check_field (subject, "order type", at + 4, 1, 0, 4);
  }
}
