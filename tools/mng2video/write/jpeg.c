/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "write/jpeg.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

/* From here on, colour is not subsampled. */
#define FULL_CHROMA_QUALITY 90

typedef struct
{
  struct jpeg_compress_struct jpeg;
  struct jpeg_error_mgr errors;
  jmp_buf escape;
  FILE *stream;
} Coder;

static void
escape (j_common_ptr jpeg)
{
  longjmp (((Coder *) jpeg)->escape, 1);
}

static gboolean
compress (
    Coder *coder, const Picture *picture, const Shape *shape, gint quality)
{
  j_compress_ptr jpeg = &coder->jpeg;

  if (setjmp (coder->escape))
    return FALSE;
  jpeg_create_compress (jpeg);
  jpeg_stdio_dest (jpeg, coder->stream);
  jpeg->image_width = (JDIMENSION) picture->info.width;
  jpeg->image_height = (JDIMENSION) picture->info.height;
  jpeg->input_components = 4;
  jpeg->in_color_space = JCS_EXT_RGBX;
  jpeg_set_defaults (jpeg);
  jpeg_set_quality (jpeg, quality, TRUE);
  jpeg->optimize_coding = TRUE;
  jpeg->X_density = (UINT16) MIN (shape->par_d, G_MAXUINT16);
  jpeg->Y_density = (UINT16) MIN (shape->par_n, G_MAXUINT16);
  if (quality >= FULL_CHROMA_QUALITY)
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;

  jpeg_start_compress (jpeg, TRUE);
  while (jpeg->next_scanline < jpeg->image_height) {
    JSAMPROW row = picture_at (picture, 0, (gint) jpeg->next_scanline);

    jpeg_write_scanlines (jpeg, &row, 1);
  }
  jpeg_finish_compress (jpeg);
  return TRUE;
}

GBytes *
jpeg_make_file (const Picture *picture, const Shape *shape, gint quality)
{
  char *data = NULL;
  size_t size = 0;
  /* jpeg_mem_dest() loses track of its memory after an error. */
  Coder coder = { .stream = open_memstream (&data, &size) };
  gboolean ok;

  if (!coder.stream)
    return NULL;
  coder.jpeg.err = jpeg_std_error (&coder.errors);
  coder.errors.error_exit = escape;
  ok = compress (&coder, picture, shape, quality);
  jpeg_destroy_compress (&coder.jpeg);
  if (fclose (coder.stream) == 0 && ok)
    return g_bytes_new_with_free_func (data, size, free, data);
  free (data);
  return NULL;
}
