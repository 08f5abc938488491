/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "encode/deflate.h"

#include "config.h"

#ifdef HAVE_LIBDEFLATE
#include <libdeflate.h>
#else
#include <zlib.h>
#endif

void
mng_deflater_clear (MngDeflater *deflater)
{
#ifdef HAVE_LIBDEFLATE
  for (guint i = 0; i < G_N_ELEMENTS (deflater->compressors); i++)
    libdeflate_free_compressor (g_steal_pointer (&deflater->compressors[i]));
#endif
}

GBytes *
mng_deflate (MngDeflater *deflater, const guint8 *data, gsize size, gint level)
{
#ifdef HAVE_LIBDEFLATE
  gpointer *coder = &deflater->compressors[level];
  g_autofree guint8 *out = NULL;
  gsize length;

  if (!*coder && !(*coder = libdeflate_alloc_compressor (level)))
    return NULL;
  length = libdeflate_zlib_compress_bound (*coder, size);
  out = g_try_malloc (length);
  length = out ? libdeflate_zlib_compress (*coder, data, size, out, length) : 0;
#else
  uLongf length = compressBound (size);
  g_autofree guint8 *out = g_try_malloc (length);

  if (!out ||
      compress2 (out, &length, data, size, MIN (level, Z_BEST_COMPRESSION)) !=
          Z_OK)
    length = 0;
#endif
  return length > 0 && length <= MNG_MAX_STREAM
      ? g_bytes_new_take (g_steal_pointer (&out), length)
      : NULL;
}
