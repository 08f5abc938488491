/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/jpeg.h"

#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>
/* After jpeglib.h, since it numbers its messages by JPEG_LIB_VERSION. */
#include <jerror.h>

#include "dsp/dsp.h"

#define ROWS_AT_ONCE 16
#define BIT_BUFFER_BYTES 8 /* that libjpeg reads ahead in a scan */
#define HAVE_12_BIT (LIBJPEG_TURBO_VERSION_NUMBER >= 3000000)

typedef struct
{
  struct jpeg_decompress_struct info; /* first, for the callbacks */
  struct jpeg_error_mgr errors;
  struct jpeg_progress_mgr progress;
  jmp_buf escape;
  const MngJpeg *jpeg;
  MngBudget *budget;
  guint64 charge; /* to the pool, for memory that libjpeg allocates */

  int scans;
  gsize padding_counted; /* where count_padding() last stopped */
  gboolean lacks_eoi;
  gboolean has_unused_data;
  gboolean has_all_rows;
} Reader;

const MngProblem mng_jpeg_unsupported_12_bit = { .kind =
                                                     MNG_PROBLEM_UNSUPPORTED,
  .text = "the image has only 12-bit JPEG data, and the plugin was built "
          "without libjpeg-turbo 3, which reads it" };

static const MngProblem unused_data = { .kind = MNG_PROBLEM_DAMAGED,
  .recovered = TRUE,
  .text = "a JPEG scan has data left over, so its pixels may be wrong" };

gboolean
mng_jpeg_supports_12_bit (void)
{
  return HAVE_12_BIT;
}

G_GNUC_NORETURN static void
on_error (j_common_ptr info)
{
  Reader *reader = (Reader *) info;
  char text[JMSG_LENGTH_MAX];

  info->err->format_message (info, text);
  if (info->err->msg_code == JERR_BAD_PRECISION &&
      reader->info.data_precision == 12)
    reader->budget->problem = mng_jpeg_unsupported_12_bit;
  else if (!reader->has_all_rows)
    mng_problem_fill (&reader->budget->problem,
        info->err->msg_code == JERR_OUT_OF_MEMORY ? MNG_PROBLEM_MEMORY
                                                  : MNG_PROBLEM_DAMAGED,
        "the %sJPEG data cannot be read (%s)",
        reader->jpeg->declared_12_bit ? "12-bit " : "", text);
  longjmp (reader->escape, 1);
}

/* The length of the run of equal bytes that ends before @end. */
static gsize
measure_run (const guint8 *data, gsize start, gsize end)
{
  gsize at = end;

  while (at > start && data[at - 1] == data[end - 1])
    at--;
  return end - at;
}

/* Counts the bytes that look like padding, from the last call to the marker
 * that libjpeg has just found. Padding is a run of one value before a marker.
 * Earlier restart markers count too, since libjpeg reports the bytes that were
 * left in its bit buffer there only with a later marker. */
static gsize
count_padding (Reader *reader)
{
  const guint8 *data = reader->jpeg->data;
  gsize start = reader->padding_counted, count = 0;
  gsize end = reader->jpeg->size -
      (reader->lacks_eoi ? 0 : reader->info.src->bytes_in_buffer);

  for (gsize at = start + 1; at + 1 < end; at++) {
    if (data[at] == 0xff && (data[at + 1] & ~7) == JPEG_RST0) {
      gsize run = measure_run (data, start, at);

      /* Every segment ends in a run of one. */
      if (run > 1 || data[at - 1] == 0)
        count += MIN (run, BIT_BUFFER_BYTES);
    }
  }
  reader->padding_counted = end;
  return count + measure_run (data, start, end);
}

static void
on_message (j_common_ptr info, int level)
{
  Reader *reader = (Reader *) info;

  if (level >= 0)
    return;
  switch (info->err->msg_code) {
    case JWRN_JFIF_MAJOR:
    case JWRN_ADOBE_XFORM:
    case JWRN_NOT_SEQUENTIAL:
      break;
    case JWRN_EXTRANEOUS_DATA:
      /* Damage can make a scan finish early, which leaves its real end unused.
       * That cannot be told from junk after a sound scan, unless the junk is
       * plain padding. */
      if ((gsize) info->err->msg_parm.i[0] > count_padding (reader) &&
          reader->info.input_scan_number > 0)
        reader->has_unused_data = TRUE;
      break;
    case JWRN_JPEG_EOF:
      /* libjpeg supplies an EOI, and warns again if a Huffman scan needs more
       * data. An arithmetic scan would go on in silence. */
      if (reader->lacks_eoi || reader->info.arith_code)
        on_error (info);
      reader->lacks_eoi = TRUE;
      break;
    default:
      /* After the other warnings, libjpeg makes up pixels. */
      on_error (info);
  }
}

static void
on_progress (j_common_ptr info)
{
  Reader *reader = (Reader *) info;
  guint64 work = 0;

  if (reader->scans != reader->info.input_scan_number) {
    reader->scans = reader->info.input_scan_number;
    work = (guint64) reader->info.image_width * reader->info.image_height *
        MNG_COST_JPEG_SCAN;
  }
  if (!mng_limit_check (MNG_LIMIT_JPEG_SCANS, (guint64) reader->scans,
          &reader->budget->problem) ||
      !mng_budget_spend (reader->budget, work))
    longjmp (reader->escape, 1);
}

/* For an image with several scans, libjpeg keeps all coefficients in memory.
 * That counts against the memory limit. */
static gboolean
charge_coefficients (Reader *reader)
{
  MngBudget *budget = reader->budget;
  guint64 size = 0;

  if (!jpeg_has_multiple_scans (&reader->info))
    return TRUE;
  for (int i = 0; i < reader->info.num_components; i++) {
    const jpeg_component_info *component = &reader->info.comp_info[i];

    size += (guint64) component->width_in_blocks * component->height_in_blocks *
        sizeof (JBLOCK);
  }
  while (!mng_pool_charge (budget->pool, size, &budget->problem)) {
    if (!mng_budget_reclaim (budget))
      return FALSE;
  }
  reader->charge = size;
  return TRUE;
}

/* Whether the scans so far have given every bit of every coefficient. */
static gboolean
has_all_scans (const struct jpeg_decompress_struct *info)
{
  for (int c = 0; c < info->num_components; c++) {
    /* A component gets its table with its first scan. */
    if (!info->comp_info[c].quant_table)
      return FALSE;
    for (int k = 0; info->progressive_mode && k < DCTSIZE2; k++) {
      if (info->coef_bits[c][k] != 0)
        return FALSE;
    }
  }
  return TRUE;
}

/* These read up to @n rows from @y on, and return their number. */
static guint
read_8_bit_rows (Reader *reader, MngRaster *raster, guint y, guint n)
{
  JSAMPROW rows[ROWS_AT_ONCE];

  for (guint i = 0; i < n; i++)
    rows[i] = mng_raster_at (raster, 0, y + i);
  return jpeg_read_scanlines (&reader->info, rows, n);
}

/* libjpeg-turbo writes aligned rows past the cache, and these are read again at
 * once. So they are decoded one pixel late, and move back as they get their
 * alpha. The last row has no room for that, and is read on its own. */
static guint
read_rows_with_alpha (Reader *reader, MngRaster *raster, guint y, guint n)
{
  guint n_shifted = MIN (n, raster->height - 1 - y);
  JSAMPROW rows[ROWS_AT_ONCE];

  n = MAX (n_shifted, 1);
  for (guint i = 0; i < n; i++)
    rows[i] = mng_raster_at (raster, 0, y + i) + (n_shifted > 0 ? 4 : 0);
  n = jpeg_read_scanlines (&reader->info, rows, n);
  for (guint i = 0; i < n; i++)
    mng_dsp_get ()->set_alpha (mng_raster_at (raster, 0, y + i), rows[i],
        mng_raster_at (reader->jpeg->alpha, 0, y + i), raster->width);
  return n;
}

#if HAVE_12_BIT
static guint
read_12_bit_rows (Reader *reader, MngRaster *raster, guint y, guint n)
{
  guint16 *samples = (guint16 *) mng_raster_at (raster, 0, y);
  J12SAMPROW rows[ROWS_AT_ONCE];

  for (guint i = 0; i < n; i++)
    rows[i] = (J12SAMPROW) mng_raster_at (raster, 0, y + i);
  n = jpeg12_read_scanlines (&reader->info, rows, n);
  for (gsize i = 0; i < n * raster->stride / 2; i++)
    samples[i] = (guint16) (samples[i] << 4 | samples[i] >> 8);
  /* Do not rely on the filler that libjpeg writes in 12-bit RGBA. */
  for (gsize i = 3; raster->channels == 4 && i < n * raster->stride / 2; i += 4)
    samples[i] = G_MAXUINT16;
  return n;
}
#endif

static guint
read_rows (Reader *reader, MngRaster *raster)
{
  guint y = reader->info.output_scanline;
  guint n = MIN (ROWS_AT_ONCE, raster->height - y);

#if HAVE_12_BIT
  if (raster->bytes == 2)
    return read_12_bit_rows (reader, raster, y, n);
#endif
  return reader->jpeg->alpha ? read_rows_with_alpha (reader, raster, y, n)
                             : read_8_bit_rows (reader, raster, y, n);
}

static gboolean
read_image (Reader *reader, MngRaster *raster)
{
  struct jpeg_decompress_struct *info = &reader->info;
  const MngJpeg *jpeg = reader->jpeg;
  MngBudget *budget = reader->budget;

  jpeg_create_decompress (info);
  info->progress = &reader->progress;
  jpeg_mem_src (info, jpeg->data, jpeg->size);
  jpeg_read_header (info, TRUE);
  if (info->image_width != jpeg->width || info->image_height != jpeg->height)
    return mng_problem_damaged (
        &budget->problem, "the JPEG data and its header differ in size");
  /* libjpeg-turbo 3 takes other precisions in lossless JPEG. */
  if (info->data_precision != 8 && info->data_precision != 12)
    return mng_problem_damaged (
        &budget->problem, "the JPEG data has neither 8 nor 12 bits");
  if (!mng_raster_alloc (raster, jpeg->width, jpeg->height, jpeg->channels,
          mng_depth_bytes ((guint) info->data_precision), budget) ||
      !charge_coefficients (reader) ||
      !mng_budget_spend (budget, (guint64) jpeg->size * MNG_COST_JPEG))
    return FALSE;

  info->out_color_space = jpeg->channels == 1 ? JCS_GRAYSCALE : JCS_EXT_RGBA;
  /* If there are several scans, this reads them all. */
  jpeg_start_decompress (info);
  if (reader->lacks_eoi && !has_all_scans (info))
    return mng_problem_damaged (
        &budget->problem, "the JPEG data ends before its last scan");
  while (info->output_scanline < jpeg->height) {
    guint64 n = read_rows (reader, raster);

    /* 12-bit data has no SIMD code. */
    if (!mng_budget_spend_row (budget, n * jpeg->width,
            MNG_COST_JPEG * (raster->bytes == 2 ? 4 : 1)))
      return FALSE;
  }

  /* Only reading on to EOI shows whether a single scan has data left over. No
   * error on the way costs the image. */
  reader->has_all_rows = TRUE;
  info->progress = NULL;
  jpeg_finish_decompress (info);
  return TRUE;
}

/* The setjmp() is alone in this function, so that no variable lives across the
 * jump. */
static gboolean
try_read_image (Reader *reader, MngRaster *raster)
{
  if (setjmp (reader->escape))
    return reader->has_all_rows;
  return read_image (reader, raster);
}

gboolean
mng_jpeg_decode (const MngJpeg *jpeg, MngRaster *raster,
    const MngProblem **warning, MngBudget *budget)
{
  Reader reader = {
    .jpeg = jpeg, .budget = budget, .progress.progress_monitor = on_progress
  };
  gboolean ok;

  reader.info.err = jpeg_std_error (&reader.errors);
  reader.errors.error_exit = on_error;
  reader.errors.emit_message = on_message;
  ok = try_read_image (&reader, raster);
  jpeg_destroy_decompress (&reader.info);
  mng_pool_refund (budget->pool, reader.charge);
  if (ok && reader.has_unused_data)
    *warning = &unused_data;
  return ok;
}
