/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/jpeg.h"

#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

/* From here on, colour is not subsampled. */
#define FULL_CHROMA_QUALITY 90
/* From here on, a second pass fits the Huffman tables to the image. */
#define OPTIMIZING_EFFORT 3
#define FIRST_CAPACITY 16384

typedef struct
{
  struct jpeg_compress_struct jpeg;
  struct jpeg_error_mgr errors;
  jmp_buf escape;
  /* Our own, since jpeg_mem_dest() loses track of its memory after an error. */
  struct jpeg_destination_mgr destination;
  guint8 *data;
  gsize capacity;
  guint8 *pixels, *samples; /* scratch rows */
} Coder;

static void
escape (j_common_ptr jpeg)
{
  longjmp (((Coder *) jpeg)->escape, 1);
}

/* All of the buffer is full. */
static boolean
grow (j_compress_ptr jpeg)
{
  Coder *coder = (Coder *) jpeg;
  gsize more = MAX (coder->capacity, FIRST_CAPACITY);
  guint8 *data = more <= G_MAXSIZE / 2
      ? g_try_realloc (coder->data, coder->capacity + more)
      : NULL;

  if (!data)
    longjmp (coder->escape, 1);
  coder->data = data;
  coder->destination.next_output_byte = data + coder->capacity;
  coder->destination.free_in_buffer = more;
  coder->capacity += more;
  return TRUE;
}

static void
begin_output (j_compress_ptr jpeg)
{
  grow (jpeg);
}

static void
end_output (j_compress_ptr jpeg)
{
}

static JSAMPROW
get_samples (Coder *coder, const MngRows *rows, MngJpegKind kind)
{
  const guint8 *in =
      mng_rows_get (rows, coder->jpeg.next_scanline, coder->pixels);
  const gsize size = rows->pictures->pixel_size;
  const gsize step = kind == MNG_JPEG_COLOR ? size / 4 : size;
  const gsize count = coder->jpeg.image_width * size / step;

  if (step == 1)
    return (JSAMPROW) in;
  if (kind == MNG_JPEG_ALPHA)
    in += size / 4 * 3;
  for (gsize i = 0; i < count; i++, in += step)
    coder->samples[i] =
        size == 4 ? *in : (guint8) ((mng_read_u16 (in) + 128) / 257);
  return coder->samples;
}

static gboolean
compress (Coder *coder, const MngRows *rows, const MngJpegSettings *settings)
{
  const MngJpegKind kind = settings->kind;
  j_compress_ptr jpeg = &coder->jpeg;

  if (setjmp (coder->escape))
    return FALSE;
  jpeg_create_compress (jpeg);
  jpeg->dest = &coder->destination;
  jpeg->image_width = mng_rows_get_size (rows).width;
  jpeg->image_height = mng_rows_get_size (rows).height;
  jpeg->input_components = kind == MNG_JPEG_COLOR ? 4 : 1;
  jpeg->in_color_space = kind == MNG_JPEG_COLOR ? JCS_EXT_RGBX : JCS_GRAYSCALE;
  jpeg_set_defaults (jpeg);
  jpeg_set_quality (jpeg, (int) settings->quality, TRUE);
  jpeg->optimize_coding = settings->effort >= OPTIMIZING_EFFORT;
  jpeg->X_density = (UINT16) CLAMP (settings->aspect.den, 1, G_MAXUINT16);
  jpeg->Y_density = (UINT16) CLAMP (settings->aspect.num, 1, G_MAXUINT16);
  if (settings->is_progressive)
    jpeg_simple_progression (jpeg);
  if (settings->quality >= FULL_CHROMA_QUALITY)
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;

  jpeg_start_compress (jpeg, TRUE);
  if (settings->profile)
    jpeg_write_icc_profile (jpeg, g_bytes_get_data (settings->profile, NULL),
        (guint) g_bytes_get_size (settings->profile));
  while (jpeg->next_scanline < jpeg->image_height) {
    JSAMPROW row = get_samples (coder, rows, kind);

    jpeg_write_scanlines (jpeg, &row, 1);
  }
  jpeg_finish_compress (jpeg);
  return TRUE;
}

GBytes *
mng_jpeg_compress (const MngRows *rows, const MngJpegSettings *settings)
{
  g_autofree guint8 *pixels = mng_rows_new_scratch (rows);
  g_autofree guint8 *samples = mng_rows_new_scratch (rows);
  Coder coder = { .destination = { .init_destination = begin_output,
                      .empty_output_buffer = grow,
                      .term_destination = end_output },
    .pixels = pixels,
    .samples = samples };
  gboolean ok;

  if (!pixels || !samples)
    return NULL;
  coder.jpeg.err = jpeg_std_error (&coder.errors);
  coder.errors.error_exit = escape;
  ok = compress (&coder, rows, settings);
  jpeg_destroy_compress (&coder.jpeg);
  if (ok)
    return g_bytes_new_take (
        coder.data, coder.capacity - coder.destination.free_in_buffer);
  g_free (coder.data);
  return NULL;
}
