/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Inflates and JPEG-decodes the images of a workload with the plugin's
 * libraries, and does nothing else: floor FILE. No decoder that uses them can
 * be quicker, unless it leaves images out. */

#include <fcntl.h>
#include <libdeflate.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

/* It needs stdio.h first. */
#include <jpeglib.h>

#define SIGNATURE_SIZE 8
#define CHUNK_OVERHEAD 12
/* For an image's data and for its pixels. Only what is used is ever touched. */
#define ROOM ((size_t) 64 << 20)

/* The joined data of the chunks of one type. */
typedef struct
{
  const unsigned char *data;
  size_t size;
  unsigned char joined[ROOM];
} Stream;

static Stream idat, jdat;
static unsigned char pixels[ROOM];

static _Noreturn void
fail (const char *reason)
{
  fprintf (stderr, "floor: %s\n", reason);
  exit (1);
}

/* A single chunk is not copied. */
static void
append (Stream *stream, const unsigned char *data, size_t size)
{
  if (size > ROOM - stream->size)
    fail ("an image has too much data");
  if (stream->size == 0) {
    stream->data = data;
  } else {
    if (stream->data != stream->joined)
      stream->data = memcpy (stream->joined, stream->data, stream->size);
    memcpy (stream->joined + stream->size, data, size);
  }
  stream->size += size;
}

/* On damage, libjpeg prints a message and exits. */
static void
decode_jpeg (void)
{
  struct jpeg_decompress_struct jpeg;
  struct jpeg_error_mgr errors;

  jpeg.err = jpeg_std_error (&errors);
  jpeg_create_decompress (&jpeg);
  jpeg_mem_src (&jpeg, jdat.data, jdat.size);
  jpeg_read_header (&jpeg, TRUE);
  jpeg.out_color_space = JCS_EXT_RGBA;
  jpeg_start_decompress (&jpeg);

  const size_t stride = (size_t) 4 * jpeg.output_width;

  if (jpeg.output_height > ROOM / stride)
    fail ("an image is too large");
  while (jpeg.output_scanline < jpeg.output_height)
    jpeg_read_scanlines (
        &jpeg, &(JSAMPROW){ pixels + jpeg.output_scanline * stride }, 1);
  jpeg_destroy_decompress (&jpeg);
}

static void
decode_image (struct libdeflate_decompressor *inflater)
{
  size_t size;

  if (idat.size > 0 &&
      libdeflate_zlib_decompress (inflater, idat.data, idat.size, pixels, ROOM,
          &size) != LIBDEFLATE_SUCCESS)
    fail ("an image cannot be inflated");
  if (jdat.size > 0)
    decode_jpeg ();
  idat.size = jdat.size = 0;
}

int
main (int argc, char **argv)
{
  struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor ();
  const int fd = argc == 2 ? open (argv[1], O_RDONLY) : -1;
  struct stat status;

  if (fd < 0 || fstat (fd, &status) != 0)
    fail ("the only argument must be a file that can be read");

  const size_t size = status.st_size;
  const unsigned char *file = mmap (NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);

  if (file == MAP_FAILED || !inflater)
    fail ("the file is empty, or memory is short");
  for (size_t at = SIGNATURE_SIZE; at + CHUNK_OVERHEAD <= size;) {
    const unsigned char *head = file + at;
    const size_t length =
        (size_t) head[0] << 24 | head[1] << 16 | head[2] << 8 | head[3];

    if (length > size - at - CHUNK_OVERHEAD)
      fail ("the file is cut short");
    if (memcmp (head + 4, "IDAT", 4) == 0)
      append (&idat, head + 8, length);
    else if (memcmp (head + 4, "JDAT", 4) == 0)
      append (&jdat, head + 8, length);
    else if (memcmp (head + 4, "IEND", 4) == 0)
      decode_image (inflater);
    at += length + CHUNK_OVERHEAD;
  }
  return 0;
}
