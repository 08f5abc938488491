/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "chunk/inflate.h"

#define ZLIB_CONST
#include <zlib.h>
#ifdef HAVE_LIBDEFLATE
#include <libdeflate.h>
#endif

/* libdeflate cannot be interrupted, so it gets only what it finishes soon. The
 * limit admits a 4K RGBA frame. */
#define MAX_IN_ONE_GO (36u << 20)
#define SLICE (1u << 20)
#define MAX_EXCESS (1u << 16)

void
mng_inflater_clear (MngInflater *inflater)
{
#ifdef HAVE_LIBDEFLATE
  libdeflate_free_decompressor (inflater->fast);
#endif
  if (inflater->stream)
    inflateEnd (inflater->stream);
  g_free (inflater->stream);
  *inflater = (MngInflater){ 0 };
}

static gboolean
report (int code, MngProblem *problem)
{
  if (code == Z_MEM_ERROR)
    return mng_problem_set (
        problem, MNG_PROBLEM_MEMORY, "there is not enough memory to inflate");
  return mng_problem_damaged (problem, "the compressed (zlib) data is %s",
      code == Z_BUF_ERROR ? "incomplete" : "corrupt");
}

static z_stream *
start_stream (MngInflater *inflater, const guint8 *in, MngProblem *problem)
{
  if (inflater->stream) {
    inflateReset (inflater->stream);
  } else {
    inflater->stream = g_new0 (z_stream, 1);
    if (inflateInit (inflater->stream) != Z_OK) {
      g_clear_pointer (&inflater->stream, g_free);
      report (Z_MEM_ERROR, problem);
      return NULL;
    }
  }
  inflater->stream->next_in = in;
  return inflater->stream;
}

static int
inflate_slice (z_stream *stream, const guint8 *in_end, guint8 *out, gsize room)
{
  stream->avail_in = (uInt) MIN ((gsize) (in_end - stream->next_in), SLICE);
  stream->next_out = out;
  stream->avail_out = (uInt) MIN (room, SLICE);
  return inflate (stream, Z_NO_FLUSH);
}

static gboolean
inflate_in_slices (MngInflater *inflater, const guint8 *in, gsize in_size,
    guint8 *out, gsize capacity, gsize *size, MngBudget *budget)
{
  z_stream *stream = start_stream (inflater, in, &budget->problem);
  guint8 excess[1024];
  int code = Z_OK;

  if (!stream)
    return FALSE;
  for (*size = 0; code == Z_OK; *size = stream->total_out) {
    if (!mng_budget_spend (budget, 0))
      return FALSE;
    if (*size > capacity + MAX_EXCESS)
      return mng_problem_damaged (
          &budget->problem, "there is far more data than the image holds");
    if (*size < capacity)
      code =
          inflate_slice (stream, in + in_size, out + *size, capacity - *size);
    else
      code = inflate_slice (stream, in + in_size, excess, sizeof excess);
  }
  return code == Z_STREAM_END || report (code, &budget->problem);
}

gboolean
mng_inflate (MngInflater *inflater, const guint8 *in, gsize in_size,
    guint8 *out, gsize capacity, gsize *size, MngBudget *budget)
{
  if (!mng_budget_spend (
          budget, ((guint64) capacity + in_size) * MNG_COST_INFLATE_BYTE))
    return FALSE;
#ifdef HAVE_LIBDEFLATE
  if (!inflater->fast)
    inflater->fast = libdeflate_alloc_decompressor ();
  /* If libdeflate fails, zlib tries again, so that builds with and without
   * libdeflate accept the same files. */
  if (inflater->fast && MAX (capacity, in_size) <= MAX_IN_ONE_GO &&
      libdeflate_zlib_decompress (inflater->fast, in, in_size, out, capacity,
          size) == LIBDEFLATE_SUCCESS)
    return TRUE;
#endif
  return inflate_in_slices (
             inflater, in, in_size, out, capacity, size, budget) &&
      mng_budget_spend (
          budget, (*size - MIN (*size, capacity)) * MNG_COST_INFLATE_BYTE);
}

GBytes *
mng_inflate_bytes (const guint8 *in, gsize in_size, MngLimit limit,
    guint64 spent, MngProblem *problem)
{
  MngInflater inflater = { 0 };
  z_stream *stream = start_stream (&inflater, in, problem);
  guint8 *out = NULL;
  gsize size = 0, capacity = 0;
  int code = Z_OK;
  gboolean ok = stream != NULL;

  while (ok && code == Z_OK) {
    if (size == capacity) {
      guint8 *larger;

      capacity = capacity * 2 + 1024;
      if (!(larger = g_try_realloc (out, capacity))) {
        code = Z_MEM_ERROR;
        break;
      }
      out = larger;
    }
    code = inflate_slice (stream, in + in_size, out + size, capacity - size);
    size = stream->total_out;
    ok = mng_limit_check (limit, spent + size, problem);
  }
  mng_inflater_clear (&inflater);
  if (ok && (code == Z_STREAM_END || report (code, problem)))
    return g_bytes_new_take (out, size);
  g_free (out);
  return NULL;
}
