/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <string.h>

#include "check/image.h"
#include "check/syntax.h"

#define SECTION "PNG 5.6"
#define JNG_SECTION "MNG 0.91 5.1"
#define MAX_KINDS 64
#define BOTH_DEPTHS 20
#define JPEG_ALPHA 8

typedef struct
{
  MngImageCheck *check;
  MngChunk header;
  MngContext context;
  MngFormat format;
  gboolean has_format;
  /* The known chunks that have come, each once. */
  const MngSyntax *seen[MAX_KINDS];
  guint n_seen;
  MngOrder orders; /* of all of them */
  gboolean has_data, is_in_data, is_introduced;
  gboolean has_jdat_after_jsep;
} Order;

void
mng_palette_facts_take (MngPaletteFacts *palette, const MngChunk *chunk)
{
  if (chunk->type == MNG_PLTE) {
    *palette = (MngPaletteFacts){ .n_colors = chunk->length / 3 };
    return;
  }
  palette->n_alphas = MIN (chunk->length, sizeof palette->alphas);
  memcpy (palette->alphas, chunk->data, palette->n_alphas);
}

static gboolean
has_seen (const Order *order, guint32 type)
{
  for (guint i = 0; i < order->n_seen; i++) {
    if (mng_read_u32 ((const guint8 *) order->seen[i]->type) == type)
      return TRUE;
  }
  return FALSE;
}

static gboolean
is_data (guint32 type)
{
  return type == MNG_IDAT || type == MNG_JDAT || type == MNG_JDAA ||
      type == MNG_JdAA || type == MNG_JSEP;
}

static void
report (const Order *order, MngCode code, const MngChunk *chunk,
    const char *section, const char *text)
{
  mng_findings_add (order->check->findings, code, chunk, section, "%s", text);
}

static const char *
find_order_fault (const Order *order, guint32 type, MngOrder rules)
{
  if (is_data (type) && order->has_data && !order->is_in_data)
    return "no other chunk may stand between those of the image's data";
  if (rules & MNG_ORDER_BEFORE_DATA && order->has_data)
    return "the chunk has to come before the image's data";
  if (rules & MNG_ORDER_BEFORE_PLTE && has_seen (order, MNG_PLTE))
    return "the chunk has to come before PLTE";
  if (type == MNG_PLTE && order->orders & MNG_ORDER_AFTER_PLTE)
    return "PLTE has to come before tRNS, bKGD and hIST";
  return NULL;
}

static void
take_palette (Order *order, const MngChunk *chunk)
{
  MngImageCheck *check = order->check;

  if (chunk->type == MNG_tRNS || chunk->length > 0)
    mng_palette_facts_take (&check->palette, chunk);
  else if (check->palette.n_colors == 0)
    report (order, MNG_CODE_MISSING_CHUNK, chunk,
        check->is_embedded ? "MNG-LC 4.2.3" : "PNG 11.2.3",
        "the palette is empty, and there is no global one");
}

static void
check_in_jng (Order *order, const MngChunk *chunk)
{
  const guint8 *jhdr = order->header.data;
  gboolean is_alpha = chunk->type == MNG_IDAT || chunk->type == MNG_JDAA;

  order->has_jdat_after_jsep |=
      chunk->type == MNG_JDAT && has_seen (order, MNG_JSEP);
  if (is_alpha && has_seen (order, MNG_JSEP))
    report (order, MNG_CODE_BAD_ORDER, chunk, JNG_SECTION,
        "the alpha has to come before JSEP");
  if (is_alpha && !has_seen (order, chunk->type) &&
      (!(jhdr[8] & MNG_TYPE_ALPHA) ||
          (jhdr[13] == JPEG_ALPHA) != (chunk->type == MNG_JDAA)))
    report (order, MNG_CODE_MISPLACED_CHUNK, chunk, JNG_SECTION,
        "JHDR announces no alpha of this kind");
  if (chunk->type == MNG_JSEP &&
      (jhdr[9] != BOTH_DEPTHS || !has_seen (order, MNG_JDAT)))
    report (order, MNG_CODE_MISPLACED_CHUNK, chunk, JNG_SECTION,
        "JSEP has to stand between the two images of a JNG of depth 20");
}

/* A delta's own chunks come first, and then those of a PNG or a JNG. */
static void
check_in_delta (Order *order, const MngChunk *chunk)
{
  guint32 type = chunk->type;
  guint image_type = order->header.data[2];
  gboolean introduces = type == MNG_IHDR || type == MNG_IPNG ||
      type == MNG_JHDR || type == MNG_IJNG;

  if (type == MNG_DHDR || type == MNG_DROP || type == MNG_DBYK ||
      type == MNG_ORDR || type == MNG_IEND)
    return;
  if (order->is_introduced && (introduces || type == MNG_PROM))
    report (order, MNG_CODE_BAD_ORDER, chunk, "MNG 0.91 6.1.3",
        "the chunk has to come before those of the delta's image");
  if (is_data (type) && order->header.data[3] == MNG_DELTA_NO_PIXELS)
    report (order, MNG_CODE_MISPLACED_CHUNK, chunk, "MNG 0.91 6.1.1",
        "a delta of type 7 has no data");
  if (type == MNG_PROM)
    return;
  if (!order->is_introduced && !introduces &&
      !(image_type == 1 &&
          (type == MNG_PLTE || type == MNG_PPLT || type == MNG_IDAT)) &&
      !(image_type == 2 && type == MNG_JDAT))
    report (order, MNG_CODE_MISSING_CHUNK, chunk, "MNG 0.91 6.1.5",
        "IHDR, IPNG, JHDR or IJNG has to come before this chunk");
  order->is_introduced = TRUE;
}

static void
check_place (Order *order, const MngChunk *chunk, const MngSyntax *syntax)
{
  gboolean is_repeat = has_seen (order, chunk->type);
  const char *fault = find_order_fault (order, chunk->type, syntax->order);

  /* A BASI may hold several, for a delta to choose from. */
  if (is_repeat && syntax->order & MNG_ORDER_ONCE &&
      (order->header.type != MNG_BASI || mng_chunk_is_critical (chunk->type)))
    report (order, MNG_CODE_DUPLICATE_CHUNK, chunk, SECTION,
        "an image may have only one");
  else if (fault)
    report (order, MNG_CODE_BAD_ORDER, chunk, SECTION, fault);
  if (order->header.type != MNG_BASI &&
      ((chunk->type == MNG_sRGB && has_seen (order, MNG_iCCP)) ||
          (chunk->type == MNG_iCCP && has_seen (order, MNG_sRGB))))
    report (order, MNG_CODE_DUPLICATE_CHUNK, chunk, SECTION,
        "an image should not have both sRGB and iCCP");
  if (order->context == MNG_IN_JNG && order->has_format)
    check_in_jng (order, chunk);
  else if (order->context == MNG_IN_DELTA && order->header.length >= 4)
    check_in_delta (order, chunk);
  if (!is_repeat && order->n_seen < MAX_KINDS)
    order->seen[order->n_seen++] = syntax;
  order->orders |= syntax->order;
}

static void
take (Order *order, const MngChunk *chunk)
{
  MngImageCheck *check = order->check;
  gboolean knows_palette =
      order->context == MNG_IN_PNG && has_seen (order, MNG_PLTE);
  MngSubject subject = { check->findings, chunk, NULL, order->context,
    order->has_format ? &order->format : NULL,
    knows_palette ? check->palette.n_colors : 0 };

  if (mng_syntax_check (&subject) &&
      (chunk->type == MNG_PLTE || chunk->type == MNG_tRNS))
    take_palette (order, chunk);
  if (subject.syntax && subject.syntax->contexts & order->context)
    check_place (order, chunk, subject.syntax);
  order->is_in_data = is_data (chunk->type);
  order->has_data |= order->is_in_data;
  if (chunk->type == MNG_JDAA)
    mng_profile_check_need (
        check->profile, MNG_PROFILE_BIT_SEMITRANSPARENCY, chunk);
  if (chunk->type == MNG_TYPE ('a', 'c', 'T', 'L'))
    report (order, MNG_CODE_UNCHECKED, chunk, NULL,
        "the further frames of an APNG are not decoded");
}

static const char *
find_missing (const Order *order)
{
  const MngFormat *format = &order->format;

  if (order->header.type == MNG_IHDR)
    return format->color_type == MNG_INDEXED && !has_seen (order, MNG_PLTE)
        ? "the indexed image has no PLTE"
        : NULL;
  if (order->header.type != MNG_JHDR)
    return NULL;
  if (order->header.data[9] == BOTH_DEPTHS && !order->has_jdat_after_jsep)
    return "JHDR announces a 12-bit image after JSEP, and there is none";
  return format->color_type & MNG_TYPE_ALPHA && !has_seen (order, MNG_IDAT) &&
          !has_seen (order, MNG_JDAA)
      ? "JHDR announces alpha, and there is neither IDAT nor JDAA"
      : NULL;
}

void
mng_image_check_chunks (MngImageCheck *check)
{
  Order order = { .check = check, .context = MNG_IN_PNG };
  MngChunkIter chunks = check->chunks;
  const char *missing;
  MngImage image;
  MngChunk chunk;

  mng_chunk_iter_next (&chunks, &order.header);
  mng_image_begin (&image, &order.header);
  if (image.type == MNG_JHDR || image.type == MNG_DHDR)
    order.context = image.type == MNG_JHDR ? MNG_IN_JNG : MNG_IN_DELTA;
  order.format = image.format;
  order.has_format = image.type != MNG_DHDR && !mng_image_is_damaged (&image);
  take (&order, &order.header);
  if (!check->is_embedded && order.format.filter == MNG_FILTER_INTRAPIXEL)
    report (&order, MNG_CODE_BAD_VALUE, &order.header, "MNG-LC 4.2.3",
        "filter method 64 is allowed only inside an MNG");
  while (mng_chunk_iter_next (&chunks, &chunk)) {
    if (check->is_intact || mng_chunk_is_intact (&chunk))
      take (&order, &chunk);
  }
  if (check->is_intact && order.has_format && (missing = find_missing (&order)))
    report (&order, MNG_CODE_MISSING_CHUNK, &order.header,
        order.context == MNG_IN_JNG ? JNG_SECTION : "PNG 11.2.3", missing);
}
