/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "image/jpeg.h"

#include <setjmp.h>
#include <stdio.h>

#include <jerror.h>
#include <jpeglib.h>

#include "dsp/dsp.h"

#define ROWS_AT_ONCE 16

typedef struct
{
  struct jpeg_decompress_struct info; /* first, for the callbacks */
  struct jpeg_error_mgr errors;
  struct jpeg_progress_mgr progress;
  jmp_buf escape;
  const MngRaster *alpha;
  MngBudget *budget;
  guint64 charge;
  int scans;
} Reader;

G_GNUC_NORETURN static void
on_error (j_common_ptr info)
{
  Reader *reader = (Reader *) info;
  char text[JMSG_LENGTH_MAX];

  info->err->format_message (info, text);
  mng_problem_fill (&reader->budget->problem,
      info->err->msg_code == JERR_OUT_OF_MEMORY ? MNG_PROBLEM_MEMORY
                                                : MNG_PROBLEM_DAMAGED,
      "the JPEG data cannot be read (%s)", text);
  longjmp (reader->escape, 1);
}

/* After most of its warnings libjpeg makes up pixels. */
static void
on_message (j_common_ptr info, int level)
{
  int code = info->err->msg_code;

  if (level < 0 && code != JWRN_JFIF_MAJOR && code != JWRN_ADOBE_XFORM &&
      code != JWRN_NOT_SEQUENTIAL &&
      (code != JWRN_EXTRANEOUS_DATA ||
          ((Reader *) info)->info.input_scan_number > 0))
    on_error (info);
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

/* With several scans libjpeg keeps every coefficient. */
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

static gboolean
read_rows (Reader *reader, const guint8 *data, gsize size, MngRaster *raster)
{
  struct jpeg_decompress_struct *info = &reader->info;

  jpeg_create_decompress (info);
  info->progress = &reader->progress;
  jpeg_mem_src (info, data, size);
  jpeg_read_header (info, TRUE);
  if (info->image_width != raster->width ||
      info->image_height != raster->height)
    return mng_problem_damaged (&reader->budget->problem,
        "the JPEG data and its header differ in size");
  if (!charge_coefficients (reader) ||
      !mng_budget_spend (reader->budget, (guint64) size * MNG_COST_JPEG))
    return FALSE;
  info->out_color_space = raster->channels == 1 ? JCS_GRAYSCALE : JCS_EXT_RGBA;
  jpeg_start_decompress (info);
  while (info->output_scanline < raster->height) {
    JSAMPROW rows[ROWS_AT_ONCE];
    guint n = MIN (ROWS_AT_ONCE, raster->height - info->output_scanline);

    for (guint i = 0; i < n; i++)
      rows[i] = mng_raster_at (raster, 0, info->output_scanline + i);
    n = jpeg_read_scanlines (info, rows, n);
    for (guint i = 0; reader->alpha && i < n; i++)
      mng_dsp_get ()->set_alpha (rows[i],
          mng_raster_at (reader->alpha, 0, info->output_scanline - n + i),
          raster->width);
    if (!mng_budget_spend_row (
            reader->budget, (guint64) n * raster->width, MNG_COST_JPEG))
      return FALSE;
  }
  return TRUE;
}

/* Alone in its function, so that no variable lives across the jump. */
static gboolean
try_read_rows (
    Reader *reader, const guint8 *data, gsize size, MngRaster *raster)
{
  if (setjmp (reader->escape))
    return FALSE;
  return read_rows (reader, data, size, raster);
}

gboolean
mng_jpeg_decode (const guint8 *data, gsize size, const MngRaster *alpha,
    MngRaster *raster, MngBudget *budget)
{
  Reader reader = {
    .alpha = alpha, .budget = budget, .progress.progress_monitor = on_progress
  };
  gboolean ok;

  reader.info.err = jpeg_std_error (&reader.errors);
  reader.errors.error_exit = on_error;
  reader.errors.emit_message = on_message;
  ok = try_read_rows (&reader, data, size, raster);
  jpeg_destroy_decompress (&reader.info);
  mng_pool_refund (budget->pool, reader.charge);
  return ok;
}
